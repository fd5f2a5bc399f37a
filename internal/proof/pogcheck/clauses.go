package pogcheck

import (
	"errors"
	"fmt"
)

// kind says what is known of a clause.
type kind uint8

const (
	absent     kind = iota
	definition      // of a node
	structural      // follows from the definitions
	derived         // follows from the formula and the definitions
	// owed clauses, with the definitions, imply the formula: at first they are the
	// formula, and one that is deleted hands its debt on to its hints. The root must
	// entail those that remain.
	owed
)

// place finds a list of literals: a chunk's number, then 32 bits for where in the
// chunk its length stands.
type place uint64

// entry is a clause's place, then three bits for its kind.
type entry uint64

func (e entry) kind() kind        { return kind(e & 7) }
func (e entry) place() place      { return place(e >> 3) }
func (e entry) with(k kind) entry { return e&^7 | entry(k) }

// clauses holds the clauses by number, and checks hinted steps.
type clauses struct {
	table []entry
	lists
	holds   []bool // by index of a literal, during a step
	trail   []int32
	scratch []int32
}

func index(l int32) int { return 2*int(abs(l)) + int(uint32(l)>>31) }

// lists holds lists of literals in chunks, so that growth needs no second copy.
type lists struct{ chunks [][]int32 }

func (c *lists) store(lits []int32) place {
	last := len(c.chunks) - 1
	if last < 0 || cap(c.chunks[last])-len(c.chunks[last]) <= len(lits) {
		last++
		c.chunks = append(c.chunks, make([]int32, 0, max(256<<min(last, 12), len(lits)+1)))
	}
	p := place(last)<<32 | place(len(c.chunks[last]))
	c.chunks[last] = append(append(c.chunks[last], int32(len(lits))), lits...)
	return p
}

func (c *lists) at(p place) []int32 {
	rest := c.chunks[p>>32][uint32(p):]
	return rest[1 : 1+rest[0]]
}

// push adds a clause under the next number.
func (c *clauses) push(k kind, lits ...int32) {
	c.table = append(c.table, entry(c.store(lits)<<3).with(k))
}

func (c *clauses) find(id int64) entry {
	if id < 0 || id >= int64(len(c.table)) {
		return 0
	}
	return c.table[id]
}

func (c *clauses) set(l int32) {
	c.holds[index(l)] = true
	c.trail = append(c.trail, l)
}

// implied checks that once a clause is false, each hint in turn sets one literal,
// until one is false too.
func (c *clauses) implied(clause []int32, hints []int64, byDefinitions bool) error {
	for _, l := range c.trail {
		c.holds[index(l)] = false
	}
	c.trail = c.trail[:0]
	for _, l := range clause {
		if c.holds[index(l)] {
			return nil // A tautology.
		}
		c.set(-l)
	}
	for _, hint := range hints {
		e := c.find(hint)
		if e.kind() == absent {
			return fmt.Errorf("hint %d is no clause, or a deleted one", hint)
		}
		if byDefinitions && e.kind() > structural {
			return fmt.Errorf("hint %d rests on the formula, where only definitions may serve", hint)
		}
		var unit int32
		for _, l := range c.at(e.place()) {
			switch {
			case c.holds[index(l)^1] || l == unit:
			case c.holds[index(l)]:
				return fmt.Errorf("hint %d is satisfied by %d", hint, l)
			case unit != 0:
				return fmt.Errorf("hint %d is not unit: both %d and %d are open", hint, unit, l)
			default:
				unit = l
			}
		}
		if unit == 0 {
			return nil
		}
		c.set(unit)
	}
	return errors.New("the hints end without a conflict")
}

// deleteImplied deletes a clause that the others imply.
func (c *clauses) deleteImplied(id int64, hints []int64) error {
	e := c.find(id)
	if e.kind() <= definition {
		return fmt.Errorf("clause %d cannot be deleted: it is absent or defines a node", id)
	}
	c.table[id] = 0
	if err := c.implied(c.at(e.place()), hints, false); err != nil {
		return err
	}
	for _, hint := range hints {
		if e.kind() == owed && c.find(hint).kind() == derived {
			c.table[hint] = c.table[hint].with(owed)
		}
	}
	return nil
}

// forget deletes clauses that nothing is owed on.
func (c *clauses) forget(ids []int64) error {
	for _, id := range ids {
		if k := c.find(id).kind(); k != derived && k != structural {
			return fmt.Errorf("clause %d cannot be dropped: it is absent, defines a node or stands for the formula", id)
		}
		c.table[id] = 0
	}
	return nil
}
