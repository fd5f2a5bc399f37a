package wordsized

import "math/bits"

// propagate pushes the clauses that stay unsatisfied. It returns the variables
// that stay open, those set true, and the open ones in such a clause,
// or false on a conflict.
func (c *Counter) propagate(vars uint64, from int, set literals) (open, trues, inClauses uint64, ok bool) {
	top := len(c.clauses)
	c.clauses = append(c.clauses, c.clauses[from:]...)
	live := c.clauses[top:]
	for open = vars; ; {
		for fresh := (set.pos | set.neg) & open; fresh != 0; fresh = (set.pos | set.neg) & open {
			if set.pos&set.neg != 0 {
				return 0, 0, 0, false
			}
			for open &^= fresh; fresh != 0; fresh &= fresh - 1 {
				v := bits.TrailingZeros64(fresh) & 63
				implied := &c.implies[set.pos>>v&1][v]
				set.pos |= implied.pos & vars
				set.neg |= implied.neg & vars
			}
		}
		if set.pos&set.neg != 0 {
			return 0, 0, 0, false
		}
		// The pass has no branch that depends on a clause. An unsatisfied clause
		// left with one literal adds it to units; one left with none adds Lost.
		var units literals
		n := 0
		inClauses = 0
		for _, cl := range live {
			var unsatisfied, short uint64
			if cl.pos&set.pos|cl.neg&set.neg == 0 {
				unsatisfied = 1
			}
			rest := (cl.pos | cl.neg) & open
			if rest&(rest-1) == 0 {
				short = unsatisfied
			}
			units.pos |= (cl.pos&rest | (rest-1)&Lost) & -short
			units.neg |= cl.neg & rest & -short
			inClauses |= rest & -unsatisfied
			live[n] = cl
			n += int(unsatisfied)
		}
		c.Work.Spend(len(live) / 2)
		live = live[:n]
		if hidden := open &^ c.shown; hidden != 0 && units.pos|units.neg == 0 && c.Pure {
			units = c.pure(hidden, open, live)
		}
		if units.pos|units.neg == 0 {
			c.clauses = c.clauses[:top+n]
			return open, set.pos, inClauses, true
		}
		if units.pos&Lost != 0 {
			return 0, 0, 0, false
		}
		set.pos |= units.pos
		set.neg |= units.neg
	}
}

// pure returns the literals of hidden variables whose opposites no clause needs.
// Setting them loses no assignment of the shown variables, and cuts the formula.
func (c *Counter) pure(hidden, open uint64, live []clause) literals {
	var used literals
	for _, cl := range live {
		used.pos |= cl.pos
		used.neg |= cl.neg
	}
	for rest := hidden; rest != 0; rest &= rest - 1 {
		v := bits.TrailingZeros64(rest) & 63
		if ifFalse := &c.implies[0][v]; (ifFalse.pos|ifFalse.neg)&open != 0 {
			used.pos |= 1 << v
		}
		if ifTrue := &c.implies[1][v]; (ifTrue.pos|ifTrue.neg)&open != 0 {
			used.neg |= 1 << v
		}
	}
	return literals{used.pos &^ used.neg & hidden, used.neg &^ used.pos & hidden}
}
