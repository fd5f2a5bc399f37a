package gapsearch

import (
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// knowledge is one thread's tetris.Knowledge of a join.
type knowledge struct {
	options Options
	search  *tetris.Search
	ledger  *Ledger
	yield   func([]uint32) bool

	forest   *hypergraph.Forest
	width    uint8      // of every attribute
	levels   []uint32   // by variable: its first
	stages   [][]*stage // by variable
	stageAt  []*stage   // by level
	roles    []role     // by step
	deciders []*tetris.Step

	path
	tree
}

// path is the values that the search has taken.
type path struct {
	// values has a code for each variable, of which the bits taken so far are good,
	// and then the filters' constants.
	values []uint32
	epochs []uint64 // by variable: the clock when its last digit was taken
	clock  uint64
	room   int64 // the bytes by which tables may still grow
}

func newKnowledge(p Problem, o Options, s *tetris.Search, yield func([]uint32) bool) *knowledge {
	j, memory := p.Join, o.Memory/int64(o.Threads)
	k := &knowledge{
		options: o, search: s, ledger: o.Ledger, yield: yield,
		forest: j.Graph().Forest(p.Order, j.Head), width: uint8(j.Width()),
		levels: make([]uint32, j.Vars), stages: make([][]*stage, j.Vars), deciders: make([]*tetris.Step, j.Vars),
		path: path{values: make([]uint32, j.Vars), epochs: make([]uint64, j.Vars), clock: always, room: memory / 4},
		tree: tree{nodes: make([]node, 1), maxNodes: int(min(memory/4/nodeBytes, 1<<30)), tops: map[*relation.Trie]uint32{}},
	}
	k.addStages()
	k.addSources(p)
	if k.ledger != nil {
		s.Passed = k.passed
	}
	return k
}

// Open asks each source for the cells that it closes, until none is left.
func (k *knowledge) Open(st *tetris.Step) (cells uint64, alike bool) {
	sg := k.roles[st.ID].stage
	cells = sg.cells
	for _, src := range sg.sources {
		switch src.kind {
		case sorted:
			k.follow(&src.cursor)
			src.closed = ^src.open
		case compared:
			src.closed = k.failing(sg, src)
		case resolved:
			src.closed, _ = src.store.get(&k.path)
		case interleaved:
			src.closed = src.probe.closed(k.values)
		case negated:
			k.follow(&src.cursor)
			src.closed = src.open
		case tracking:
			k.follow(&src.cursor)
		}
		if k.ledger != nil {
			k.load(sg, src)
		}
		if cells &^= src.closed; cells == 0 {
			break
		}
	}
	return cells, false
}

// Enter takes a digit. The sources below find their places when they are asked.
func (k *knowledge) Enter(st *tetris.Step, cell uint) {
	sg := k.roles[st.ID].stage
	sg.cell = cell
	value := &k.values[sg.v]
	*value = (*value>>(sg.after&31)>>(sg.bits&31)<<(sg.bits&31) | uint32(cell)) << (sg.after & 31)
	if sg.after == 0 {
		k.clock++
		k.epochs[sg.v] = k.clock
	}
}

// Resolve meets the pieces with the most general boxes that close the rest.
func (k *knowledge) Resolve(st *tetris.Step, pieces []tetris.Piece, rest uint64) {
	sg, w := k.roles[st.ID].stage, &k.search.Witness
	*w = tetris.Witness{}
	for i := range pieces {
		w.Meet(&pieces[i].Witness)
	}
	asked := sg.blame(rest)
	for _, src := range asked {
		switch {
		case src.blamed == 0:
		case src.kind == compared:
			k.explainFailing(sg, src, w)
		case src.kind == interleaved:
			src.probe.explain(k.values, src.blamed, w)
		default:
			w.Meet(&src.witness)
		}
	}
	w.Cut(sg.level)
	if k.ledger != nil {
		k.search.Stats.Resolutions += int64(len(pieces) + k.use(sg, asked, rest) - 1)
	}
	// What one look at the sources gives within an attribute is as quick to find again.
	if !k.options.NoStore && (len(pieces) > 0 || sg.before == 0) {
		k.learn(w)
	}
}

// blame divides closed cells among the first sources, and returns those. A source
// gets a share only if the more general ones leave one of the cells open.
func (sg *stage) blame(cells uint64) []*source {
	n := 0
	for general := uint64(0); cells&^general != 0; n++ {
		src := sg.sources[n]
		src.general, general = general, general|src.closed
	}
	for i := n - 1; i >= 0; i-- {
		src := sg.sources[i]
		if src.blamed = cells &^ src.general; src.blamed != 0 && src.kind != compared && src.kind != interleaved {
			src.blamed = cells & src.closed // All its boxes have one witness.
		}
		cells &^= src.blamed
	}
	return sg.sources[:n]
}

// Recall looks in the step's memo, and reports a complete row.
func (k *knowledge) Recall(st *tetris.Step) (count *bignum.Int, known bool) {
	r := &k.roles[st.ID]
	if r.memo != nil {
		if n, ok := r.memo.get(&k.path); ok {
			k.search.Stats.MemoHits++
			count = k.search.Pool.Get(0)
			count.SetNat(n)
			return count, true
		}
	}
	if r.stage != nil {
		return nil, false
	}
	if r.once {
		r.memo.put(&k.path, bignum.Nat{})
	}
	if k.yield != nil && !k.yield(k.values) {
		k.search.Stop(errDone)
	}
	return k.search.Pool.Get(1), true
}

// Remember fills the step's memo. Covered targets are the store's to remember.
func (k *knowledge) Remember(st *tetris.Step, count *bignum.Int) {
	if r := &k.roles[st.ID]; r.once {
		r.memo.put(&k.path, bignum.Nat{})
	} else {
		r.memo.put(&k.path, count.Nat())
	}
}
