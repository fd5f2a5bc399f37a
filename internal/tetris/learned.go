package tetris

// learned stores resolvents in a ternary trie with a node at every level: edges
// 0 and 1 fix the level and edge 2 leaves it open. It is apart from the input's
// trie so that it can be emptied, and so that the input's frontier alone
// identifies a subproblem.
type learned struct {
	nodes [][3]uint32 // node 1 is the root
	boxes []witness
	// live[level] holds the nodes at that level whose prefix the path matches.
	live [][]uint32
	// reach is one past the last level with a node.
	reach int
	// bytes is an estimate of the memory in use.
	bytes, maxBytes int64
}

const (
	openEdge  = 2
	nodeBytes = 12
	boxBytes  = 40
)

func (s *learned) reset() {
	s.nodes, s.boxes, s.bytes = append(s.nodes[:0], [3]uint32{}, [3]uint32{}), s.boxes[:0], 0
	for level := range s.live {
		s.live[level] = s.live[level][:0]
	}
	s.reach = 0
}

// add stores a box that fixes at least one level, and reports whether the store
// had to be emptied for it. The box contains the path, so each node that it
// adds is live at once.
func (s *learned) add(w *witness, path []uint8) (emptied bool) {
	if emptied = s.bytes > s.maxBytes; emptied || s.reach == 0 {
		s.reset()
	}
	length := w.length()
	for len(s.live) <= length {
		s.live = append(s.live, nil)
	}
	if s.reach == 0 {
		s.live[0] = append(s.live[0], 1)
	}
	s.reach = max(s.reach, length)
	at, high := uint32(1), w.high
	for level := range length {
		edge := uint8(openEdge)
		if level < 64 && w.low>>level&1 != 0 {
			edge = path[level]
		} else if level >= 64 && int(high[0]) == level {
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
			s.live[level+1] = append(s.live[level+1], next)
			s.bytes += nodeBytes
		}
		s.nodes[at][edge], at = next, next
	}
	return emptied
}

// advance carries the live nodes past level, which is below reach, and returns
// the first stored box that ends there with that value, or nil.
func (s *learned) advance(level uint32, value uint8) *witness {
	var found *witness
	next := s.live[level+1][:0]
	for _, at := range s.live[level] {
		n := &s.nodes[at]
		if edge := n[value]; edge >= leaf {
			if box := &s.boxes[edge-leaf]; found == nil || box.before(found) {
				found = box
			}
		} else if edge != 0 {
			next = append(next, edge)
		}
		if edge := n[openEdge]; edge != 0 {
			next = append(next, edge)
		}
	}
	s.live[level+1] = next
	return found
}
