package treedecomp

import (
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/base/budget"
)

// cutter finds vertex separators of growing balance by the FlowCutter method
// (Hamann and Strasser, JEA 2018): keep a maximum set of disjoint paths between
// two terminal sets, and let the smaller side take in one vertex of its cut at
// a time, preferring those that open no new path.
//
// Seen from either side, a vertex has a near end and a far end joined by an arc
// of capacity one. The two sides mirror each other, so one code serves both.
type cutter struct {
	adj   [][]int32
	work  *budget.Budget
	sides [2]side
	flow  int
	owner []int8 // by vertex: one more than the side that it is a terminal of
}

type side struct {
	// back[v] is the neighbour towards this side on the path through v, or -1.
	back     []int32
	distance []int32 // from this side's first terminal
	// from[2v] and from[2v+1] say how v's near and far ends were reached, or -1.
	from    []int32
	queue   []int32 // the ends reached; those before scanned are expanded
	scanned int
	settled int     // queue[:settled] lies within the terminals for good
	border  []int32 // vertices whose near end was reached; those whose far end was not are the cut
	size    int     // vertices whose far end was reached
	seeds   []int32 // terminals that may have a neighbour outside
}

// separator is the best cut so far: the least size for the side that it cuts off.
type separator struct {
	vertices []int32
	score    float64
}

const isTerminal = -2 // in from

func newCutter(adj [][]int32, work *budget.Budget) *cutter {
	n := len(adj)
	c := &cutter{adj: adj, work: work, owner: make([]int8, n)}
	for i := range c.sides {
		c.sides[i] = side{back: filled(n, -1), from: filled(2*n, -1)}
	}
	return c
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func (c *cutter) distances(start int32) []int32 {
	distance, queue := filled(len(c.adj), -1), []int32{start}
	distance[start] = 0
	for i := 0; i < len(queue); i++ {
		c.work.Spend(len(c.adj[queue[i]]) / 2)
		for _, u := range c.adj[queue[i]] {
			if distance[u] < 0 {
				distance[u], queue = distance[queue[i]]+1, append(queue, u)
			}
		}
	}
	return distance
}

// run grows cuts between two random vertices and records the best whose smaller
// side has at least the share balance of the vertices.
func (c *cutter) run(random *rand.Rand, balance float64, best *separator) {
	n := len(c.adj)
	source, target := int32(random.IntN(n)), int32(random.IntN(n))
	c.sides[0].distance = c.distances(source)
	for range 3 {
		if other := int32(random.IntN(n)); c.sides[0].distance[other] > c.sides[0].distance[target] {
			target = other
		}
	}
	if c.sides[0].distance[target] < 2 {
		return
	}
	c.sides[1].distance = c.distances(target)
	c.claim(0, source)
	c.claim(1, target)
	for turn := 0; !c.work.Over(); {
		c.saturate(turn)
		if turn = 0; c.sides[1].size < c.sides[0].size {
			turn = 1
		}
		s := &c.sides[turn]
		next := c.pierce(turn)
		smaller := min(s.size, n-s.size-len(s.border))
		score := float64(len(s.border)) / float64(smaller)
		if float64(smaller) >= balance*float64(n) && (best.vertices == nil || score < best.score) {
			best.vertices, best.score = append(best.vertices[:0], s.border...), score
		}
		if next < 0 || 2*s.size+c.flow >= n || best.vertices != nil && 2*float64(c.flow) > best.score*float64(n) {
			return
		}
		for _, end := range s.queue[s.settled:] {
			if end&1 == 1 && c.owner[end/2] == 0 {
				c.owner[end/2], s.from[end] = int8(turn+1), isTerminal
				s.seeds = append(s.seeds, end/2)
			}
		}
		s.settled = len(s.queue)
		c.claim(turn, next)
	}
}

// claim makes v a terminal of a side.
func (c *cutter) claim(turn int, v int32) {
	s := &c.sides[turn]
	c.owner[v], s.seeds = int8(turn+1), append(s.seeds, v)
	s.reach(2*v+1, isTerminal)
}

func (s *side) reach(end, from int32) {
	s.from[end], s.queue = from, append(s.queue, end)
	if end&1 == 1 {
		s.size++
	} else {
		s.border = append(s.border, end/2)
	}
}

// saturate adds paths until none is left, and leaves both sides fully explored.
func (c *cutter) saturate(turn int) {
	for !c.work.Over() {
		end := c.explore(turn)
		if end < 0 {
			c.explore(1 - turn)
			return
		}
		c.augment(turn, end)
		c.forget(0)
		c.forget(1)
	}
}

// explore extends a side's reach and returns a far end next to the other side's
// terminals, or -1.
func (c *cutter) explore(turn int) int32 {
	s := &c.sides[turn]
	own, other := int8(turn+1), int8(2-turn)
	for ; s.scanned < len(s.queue); s.scanned++ {
		end := s.queue[s.scanned]
		v := end / 2
		if end&1 == 0 {
			onward := v // Through v if it is free, or else back along its path.
			if s.back[v] >= 0 {
				onward = s.back[v]
			}
			if s.from[2*onward+1] == -1 && c.owner[onward] == 0 {
				s.reach(2*onward+1, end)
			}
			continue
		}
		if c.owner[v] == 0 && s.from[2*v] == -1 {
			s.reach(2*v, end)
		}
		c.work.Spend(2 + len(c.adj[v])/2)
		for _, u := range c.adj[v] {
			if owner := c.owner[u]; owner == other {
				return end
			} else if owner != own && s.from[2*u] == -1 {
				s.reach(2*u, end)
			}
		}
	}
	return -1
}

// augment reroutes the paths along the way by which a far end was reached.
func (c *cutter) augment(turn int, end int32) {
	s, mirror := &c.sides[turn], &c.sides[1-turn]
	c.flow++
	var ahead int32
	for _, u := range c.adj[end/2] {
		if c.owner[u] == int8(2-turn) {
			ahead = u
		}
	}
	for {
		v := end / 2 // A far end, whose path now goes on to ahead.
		if s.from[end] == isTerminal {
			s.back[ahead] = v
			return
		}
		if ahead == v { // The path through v is cancelled.
			s.back[v], mirror.back[v] = -1, -1
		} else {
			s.back[ahead], mirror.back[v] = v, ahead
		}
		ahead, end = s.from[end]/2, s.from[s.from[end]]
	}
}

// forget shrinks a side's reach to its terminals.
func (c *cutter) forget(turn int) {
	s := &c.sides[turn]
	for _, end := range s.queue {
		if end&1 == 0 || c.owner[end/2] == 0 {
			s.from[end] = -1
			s.size -= int(end & 1)
		}
	}
	c.work.Spend(len(s.queue))
	s.queue, s.border, s.scanned, s.settled = s.queue[:0], s.border[:0], 0, 0
	seeds := s.seeds[:0]
	for _, v := range s.seeds {
		for _, u := range c.adj[v] {
			if c.owner[u] != int8(turn+1) {
				seeds, s.queue = append(seeds, v), append(s.queue, 2*v+1)
				break
			}
		}
	}
	s.seeds = seeds
}

// pierce trims a side's border to its cut and returns the vertex of it to take
// in next, or -1 if all touch the other side's terminals.
func (c *cutter) pierce(turn int) int32 {
	s, mirror := &c.sides[turn], &c.sides[1-turn]
	cut := s.border[:0]
	next, bestScore := int32(-1), int32(0)
	for _, v := range s.border {
		if s.from[2*v+1] != -1 {
			continue
		}
		cut = append(cut, v)
		score := mirror.distance[v] - s.distance[v]
		if mirror.from[2*v] == -1 {
			score += 1 << 28 // It opens no new path.
		}
		if (next < 0 || score > bestScore) && (mirror.from[2*v] == -1 || !c.touches(v, int8(2-turn))) {
			next, bestScore = v, score
		}
	}
	c.work.Spend(len(s.border))
	s.border = cut
	return next
}

func (c *cutter) touches(v int32, owner int8) bool {
	c.work.Spend(len(c.adj[v]) / 2)
	for _, u := range c.adj[v] {
		if c.owner[u] == owner {
			return true
		}
	}
	return false
}
