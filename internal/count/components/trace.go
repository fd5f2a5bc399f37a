package components

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components/cache"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/sat"
)

// tracer is the search that records a circuit in place of counts. It keeps the
// parts that it has finished, so it can go on after its budget has ended.
type tracer struct {
	*worker
	circuit *ddnnf.Circuit
	known   map[cache.Key]ddnnf.Node
	room    int64
}

// Trace works on a circuit of the whole problem, within the ticks and on one
// thread. It returns the circuit and its root once that is complete, and
// otherwise nil. After a circuit has outgrown its bytes, calls return at once.
func (c *Counter) Trace(ctx context.Context, ticks, bytes int64) (*ddnnf.Circuit, ddnnf.Node) {
	w := c.start(budget.New(ctx, ticks))
	c.crew.idle.Store(0)
	c.crew.reportEvery.Store(1 << 20)
	if c.tracer == nil {
		c.tracer = &tracer{worker: w, circuit: ddnnf.New(c.problem), known: map[cache.Key]ddnnf.Node{}, room: min(bytes, 1<<32)}
	}
	t, root := c.tracer, ddnnf.None
	if t.circuit == nil {
		return nil, root
	}
	defer w.report()
	if w.entered(w.assume(nil)) {
		root = t.product(&w.own)
	}
	if !w.stopped {
		return t.circuit, root
	}
	if t.circuit.Bytes() > t.room {
		t.circuit, t.known = nil, nil
	}
	return nil, root
}

// decide records a connected part that has a shown variable.
func (t *tracer) decide(p part) ddnnf.Node {
	t.stats.Decisions++
	first := t.firstLiteral(&p)
	var sides [2]ddnnf.Node
	for i, l := range [2]sat.Lit{first, first.Not()} {
		level := t.solver.Level()
		if t.stopped = t.stopped || t.solver.Work.Over() || t.circuit.Bytes() > t.room; t.enter(&p, l) {
			sides[i] = t.product(&p)
		}
		t.solver.Backtrack(level)
	}
	if t.stopped {
		return ddnnf.None
	}
	t.stats.CacheStores++
	t.known[p.key] = t.circuit.Sum(sides[0], sides[1])
	return t.known[p.key]
}

// product records a part under the trail.
func (t *tracer) product(p *part) ddnnf.Node {
	live := t.filter(p)
	var set, free, children []int32
	for _, v := range p.vars[len(live.vars):] {
		if !t.formula.hidden[v] {
			set = append(set, int32(v)*(int32(t.finder.value[sat.Pos(v)])-1))
		}
	}
	for _, v := range t.finder.connect(&live) {
		if !t.formula.hidden[v] {
			free = append(free, int32(v))
		}
	}
	wanted := false
	for i := range t.finder.groups {
		g := &t.finder.groups[i]
		t.stats.CacheLookups++
		if node, ok := t.known[g.key]; ok {
			t.stats.CacheHits++
			children = append(children, node)
		} else if g.shown {
			g.wanted, wanted = true, true
		}
	}
	if wanted {
		for _, child := range t.finder.gather(&live, nil) {
			children = append(children, t.decide(child))
		}
	}
	if t.stopped {
		return ddnnf.None
	}
	return t.circuit.Product(set, free, children)
}
