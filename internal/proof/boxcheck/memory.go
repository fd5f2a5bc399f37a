package boxcheck

import "slices"

// leastWork is the fewest steps whose result is worth remembering.
const leastWork = 16

// newMemory returns a table for what holds of a variable's subtree under some prefixes of
// its ancestors' codes. It is nil if those are the whole path, which never comes again.
func newMemory[V any](c *cover, v *variable, lengths []uint8) *table[V] {
	var path []*variable
	for up := v.parent; up != c.root; up = up.parent {
		path = append(path, up)
	}
	var scope *variable
	lengths = slices.Clone(lengths)
	for _, up := range slices.Backward(path) {
		if up.attr < len(lengths) && lengths[up.attr] == c.width {
			scope, lengths[up.attr] = up, 0
		} else if c.remember {
			t := newTable[V](lengths, c.width)
			t.scope = scope
			return t
		}
	}
	return nil
}

// region holds the prefixes, all of the same lengths, under which a subtree was found
// covered, and the steps that each took. A look at it costs one of its credit, which
// comes from the steps that it has seen or spared: so the looks never outweigh the sweeps.
type region struct {
	*table[uint64]
	reason []uint8
	credit uint64
}

// noteCovered remembers a variable's reason.
func (c *cover) noteCovered(v *variable, work uint64) {
	if work < leastWork {
		return
	}
	r := v.covered[string(v.reason)]
	if r == nil {
		r = &region{table: newMemory[uint64](c, v, v.reason), reason: slices.Clone(v.reason)}
		v.covered[string(v.reason)] = r
	}
	if r.table == nil {
		return
	}
	if r.remember(c.point, work); r.credit == 0 {
		v.hopeful = append(v.hopeful, r)
	}
	r.credit += work
}

// recallCovered reports that a subtree is known to be covered at a point, and then sets the reason.
func (v *variable) recallCovered(point []span) bool {
	for i, r := range slices.Backward(v.hopeful) {
		if work, ok := r.get(point); ok {
			r.credit += work
			copy(v.reason, r.reason)
			return true
		}
		if r.credit--; r.credit == 0 {
			v.hopeful = slices.Delete(v.hopeful, i, i+1)
		}
	}
	return false
}
