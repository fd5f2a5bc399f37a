package tetris

import (
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
)

// frontier is one thread's Knowledge of a formula. Each variable is a step of one
// bit, and the live nodes of the clauses' trie are carried from each to the next.
type frontier struct {
	*space
	search  *Search
	learned learned
	memo    memo
	derived [][]cnf.Lit // every resolvent, when checking

	// words holds by node the points that it covers from wordLevel on, or 0 until
	// that is needed.
	words []uint64

	path   []uint8  // by level: the value taken
	nodes  []uint32 // the live input nodes of each level on the path, stacked
	starts []uint32 // those of a level are nodes[starts[level]:starts[level+1]]

	cube    []cnf.Lit // by level: the path's literal, or 0 where it is free
	emitted []cnf.Lit
}

func (sp *space) newFrontier(s *Search, memory int64) *frontier {
	levels := len(sp.order)
	f := &frontier{space: sp, search: s, path: make([]uint8, levels), starts: make([]uint32, levels+2)}
	if sp.input.root != 0 {
		f.nodes, f.starts[1] = []uint32{sp.input.root}, 1
	}
	if int(sp.wordLevel) < levels {
		f.words = make([]uint64, len(sp.input.nodes))
	}
	if sp.yield != nil {
		f.cube = make([]cnf.Lit, levels)
	}
	// Slices double as they grow, so each store is given a quarter.
	f.learned.maxBytes = min(memory/4, leaf)
	if !sp.opts.NoMemo {
		f.memo = memo{counts: map[string]memoCount{}, levels: make([]memoLevel, levels), maxBytes: memory / 4}
	}
	return f
}

func (f *frontier) live(level uint32) []uint32 { return f.nodes[f.starts[level]:f.starts[level+1]] }

// Open looks for the boxes that end at the step's level.
func (f *frontier) Open(st *Step) (cells uint64, alike bool) {
	level, nodes := st.Level, f.input.nodes
	var zero, one uint32
	for _, at := range f.live(level) {
		if n := &nodes[at]; n.level == level {
			zero, one = zero|n.child[0], one|n.child[1]
		}
	}
	closed := uint64(zero/leaf | one/leaf<<1)
	if int(level) < f.learned.reach {
		closed |= f.learned.closed(level)
	} else if int(level) < len(f.learned.levels) {
		f.learned.levels[level].ending = [2]*Witness{}
	}
	alike = zero|one == 0
	if f.yield != nil {
		alike = alike && !f.opts.NoCubes
		if f.cube[level] = 0; !alike {
			f.cube[level] = cnf.Lit(f.order[level])
		}
	}
	return 3 &^ closed, alike
}

// Enter pushes the next level's live nodes.
func (f *frontier) Enter(st *Step, cell uint) {
	level, nodes := st.Level, f.input.nodes
	next := f.nodes[:f.starts[level+1]]
	for _, at := range f.live(level) {
		n := &nodes[at]
		if n.level != level {
			next = append(next, at)
			continue
		}
		if edge := n.child[cell&1]; edge != 0 {
			next = append(next, edge)
		}
		if n.open != 0 {
			next = append(next, n.open)
		}
	}
	f.nodes, f.starts[level+2], f.path[level] = next, uint32(len(next)), uint8(cell)
	if int(level) < f.learned.reach {
		f.learned.advance(level, cell)
	}
}

// Resolve takes one witness for each half, and stores their resolvent if it is worth storing.
func (f *frontier) Resolve(st *Step, pieces []Piece, rest uint64) {
	var halves [2]Witness
	for i := range pieces {
		halves[pieces[i].Cells>>1] = pieces[i].Witness
	}
	for ; rest != 0; rest &= rest - 1 {
		cell := bits.TrailingZeros64(rest) & 1
		f.closer(st.Level, cell, &halves[cell])
	}
	s, w := f.search, &f.search.Witness
	s.Stats.Resolutions++
	*w = halves[0]
	w.Meet(&halves[1])
	w.Cut(st.Level)
	if f.stepwise {
		f.certify(&halves[0], &halves[1])
	}
	if f.opts.Store.keeps(w) {
		s.Stats.Learned++
		if f.learned.add(w, f.path) {
			s.Stats.Flushes++
		}
	}
}

// closer sets w to the first of the boxes that closed a half.
func (f *frontier) closer(level uint32, cell int, w *Witness) {
	var candidate Witness
	found := false
	for _, at := range f.live(level) {
		if n := &f.input.nodes[at]; n.level == level && n.child[cell] >= leaf {
			if f.input.witness(&candidate, n.child[cell]-leaf); !found || candidate.foundFirst(w) {
				*w, found = candidate, true
			}
		}
	}
	if int(level) < len(f.learned.levels) {
		if box := f.learned.levels[level].ending[cell]; box != nil && (!found || box.foundFirst(w)) {
			*w = *box
		}
	}
}

// Recall answers a target that no box meets, the last levels, and a frontier met before.
func (f *frontier) Recall(st *Step) (count *bignum.Int, known bool) {
	level, live := st.Level, f.live(st.Level)
	if len(live) == 0 && (int(level) == len(f.order) || !f.opts.NoCubes) {
		return f.wholeCube(level), true
	}
	if level == f.wordLevel {
		if count, known = f.lastWord(live); known {
			return count, true
		}
	}
	if st.Shared || !f.remembers(level) || !f.memo.wanted(level) {
		return nil, false
	}
	if count = f.memo.get(level, live, &f.search.Pool); count != nil {
		f.search.Stats.MemoHits++
	}
	return count, count != nil
}

// Remember fills the memo, or lists the path once the hidden levels have a model.
func (f *frontier) Remember(st *Step, count *bignum.Int) {
	if level := st.Level; f.yield != nil && level == f.shown {
		f.emit(level)
	} else if f.remembers(level) && f.memo.levels[level].asked {
		f.memo.put(level, f.live(level), count)
	}
}

func (f *frontier) remembers(level uint32) bool {
	return f.memo.counts != nil && (f.yield == nil || level > f.shown)
}

// wholeCube counts a target that no box meets.
func (f *frontier) wholeCube(level uint32) *bignum.Int {
	if f.yield != nil && level <= f.shown {
		f.emit(level)
	}
	count := f.search.Pool.Get(1)
	for ; level < f.plain; level++ {
		weigh(count, f.steps[level].Weights, 0, true)
	}
	if level < f.shown {
		count.Shift(int(f.shown - level))
	}
	return count
}

// lastWord answers the last levels at once. It declines a covered target where
// the witness has to be derived step by step.
func (f *frontier) lastWord(live []uint32) (count *bignum.Int, known bool) {
	const full = ^uint64(0)
	s, last := f.search, uint32(len(f.order)-1)
	var covered uint64
	for _, at := range live {
		if f.words[at] == 0 {
			f.words[at] = f.input.covered(at, last)
		}
		covered |= f.words[at]
	}
	if covered != full {
		if f.wordLevel >= f.shown {
			return s.Pool.Get(1), true
		}
		unused := truthtable.Vars - (last + 1 - f.wordLevel)
		return s.Pool.Get(uint64(bits.OnesCount64(^covered)) >> unused), true
	}
	if f.stepwise {
		return nil, false
	}
	// The witness is where the prefixes of the nodes that were needed meet.
	s.Witness, covered = Witness{}, 0
	var prefix Witness
	for _, at := range live {
		if f.words[at]&^covered != 0 {
			covered |= f.words[at]
			f.input.witness(&prefix, f.input.sample[at])
			s.Witness.Meet(&prefix)
		}
	}
	s.Witness.Cut(f.wordLevel)
	return nil, true
}

// emit yields the cube that the path fixes before level.
func (f *frontier) emit(level uint32) {
	f.emitted = f.emitted[:0]
	for i, l := range f.cube[:level] {
		if l != 0 {
			f.emitted = append(f.emitted, l*cnf.Lit(2*int(f.path[i])-1))
		}
	}
	if !f.yield(f.emitted) {
		f.search.Stop(errDone)
	}
}
