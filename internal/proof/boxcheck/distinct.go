package boxcheck

// stage is one variable of a listing.
type stage struct {
	*variable
	// seen, unless nil, has the codes so far that the head or a later stage needs.
	seen *table[struct{}]
}

// stages lists a variable and those below it that lead to the head, parents first.
func (c *cover) stages(top *variable) (stages []stage) {
	var descend func(v *variable)
	descend = func(v *variable) {
		stages = append(stages, stage{variable: v})
		for _, child := range v.children {
			if child.leads {
				descend(child)
			}
		}
	}
	descend(top)
	var needed uint64
	for i := range stages {
		needed |= 1 << stages[i].attr
		var later uint64
		for k, s := range stages {
			if k > i {
				later |= s.needs
			} else if s.kept {
				later |= 1 << s.attr
			}
		}
		if needed&^later != 0 {
			needed &= later
			stages[i].seen = newTable[struct{}](c.wholeCodes(needed), c.width)
		}
	}
	return stages
}

// countDistinct counts the values that the head takes below a variable that it leaves
// out, by listing them. The subtree's points have been tested.
func (c *cover) countDistinct(top *variable) (count number) {
	if top.stages == nil {
		top.stages = c.stages(top)
	}
	var list func(stages []stage)
	list = func(stages []stage) {
		if len(stages) == 0 {
			count.small++
			return
		}
		s := stages[0]
		c.sweep(s.variable, finding, func(outcome) bool {
			if s.seen != nil {
				if _, again := s.seen.get(c.point); again {
					return true
				}
				s.seen.put(c.point, struct{}{})
			}
			list(stages[1:])
			return true
		})
	}
	list(top.stages)
	for _, s := range top.stages {
		if s.seen != nil {
			s.seen.empty()
		}
	}
	return count
}
