package tetris

// learned stores resolvents in a ternary trie with a node at every level: edges
// 0 and 1 fix the level and edge 2 leaves it open. It is apart from the input's
// trie so that it can be emptied, and so that the input's frontier alone
// identifies a subproblem.
type learned struct {
	nodes  [][3]uint32 // node 1 is the root
	boxes  []Witness
	levels []learnedLevel
	// reach is one past the last level with a node.
	reach int
	// bytes is an estimate of the memory in use.
	bytes, maxBytes int64
}

// learnedLevel is the store's part of the frontier.
type learnedLevel struct {
	live []uint32 // the nodes whose prefix the path matches
	// ending holds, for each value, the first box that closed that half. It outlasts
	// an emptying of the store.
	ending [2]*Witness
}

const (
	openEdge  = 2
	nodeBytes = 12
	boxBytes  = 64
)

func (s *learned) reset() {
	s.nodes, s.boxes, s.bytes = append(s.nodes[:0], [3]uint32{}, [3]uint32{}), nil, 0
	for level := range s.levels {
		s.levels[level].live = s.levels[level].live[:0]
	}
	s.reach = 0
}

// add stores a box that fixes at least one level, and reports whether the store
// had to be emptied for it. The box contains the path, so each node that it
// adds is live at once.
func (s *learned) add(w *Witness, path []uint8) (emptied bool) {
	if emptied = s.bytes > s.maxBytes; emptied || s.reach == 0 {
		s.reset()
	}
	length := w.Length()
	for len(s.levels) <= length {
		s.levels = append(s.levels, learnedLevel{})
	}
	if s.reach == 0 {
		s.levels[0].live = append(s.levels[0].live, 1)
	}
	s.reach = max(s.reach, length)
	at, high := uint32(1), w.high
	for level := range length {
		edge := uint8(openEdge)
		if level < lowLevels && w.low[level/64]>>(level%64)&1 != 0 {
			edge = path[level]
		} else if level >= lowLevels && int(high[0]) == level {
			edge, high = path[level], high[1:]
		}
		next := s.nodes[at][edge]
		switch {
		case next >= leaf:
			return emptied
		case level == length-1:
			next = leaf | uint32(len(s.boxes))
			s.boxes = append(s.boxes, *w)
			s.bytes += boxBytes + 4*int64(len(w.high))
		case next == 0:
			next = uint32(len(s.nodes))
			s.nodes = append(s.nodes, [3]uint32{})
			s.levels[level+1].live = append(s.levels[level+1].live, next)
			s.bytes += nodeBytes
		}
		s.nodes[at][edge], at = next, next
	}
	return emptied
}

// closed returns the halves that stored boxes contain at level, which is below reach.
func (s *learned) closed(level uint32) (cells uint64) {
	l := &s.levels[level]
	l.ending = [2]*Witness{}
	for _, at := range l.live {
		for value, edge := range s.nodes[at][:openEdge] {
			if edge < leaf {
				continue
			}
			if box := &s.boxes[edge-leaf]; l.ending[value] == nil || box.foundFirst(l.ending[value]) {
				l.ending[value], cells = box, cells|1<<value
			}
		}
	}
	return cells
}

// advance carries the live nodes past level, which is below reach, into an open half.
func (s *learned) advance(level uint32, value uint) {
	next := s.levels[level+1].live[:0]
	for _, at := range s.levels[level].live {
		n := &s.nodes[at]
		if edge := n[value&1]; edge != 0 {
			next = append(next, edge)
		}
		if edge := n[openEdge]; edge != 0 {
			next = append(next, edge)
		}
	}
	s.levels[level+1].live = next
}
