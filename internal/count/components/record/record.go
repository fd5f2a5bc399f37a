// Package record lets the component search build circuit nodes where it would
// multiply and add counts.
//
// A node travels as a word, just as a small count does, and so goes through the
// same cache and between the same threads. The words 0 and 1 mean the same either
// way: no model, and a product of nothing.
package record

import (
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// The constant nodes.
const (
	False = uint64(ddnnf.None)
	True  = False + 1
)

// Sheet holds the nodes that the threads of a search have built.
type Sheet struct {
	mu       sync.Mutex
	builder  *ddnnf.Builder
	maxBytes int64
	full     atomic.Bool
}

// NewSheet returns a sheet for about maxBytes of nodes.
func NewSheet(maxBytes int64) *Sheet {
	s := &Sheet{builder: ddnnf.NewBuilder(), maxBytes: min(maxBytes, ddnnf.MaxBytes)}
	s.builder.Product(nil, nil, nil) // True
	return s
}

// Full reports that the nodes have outgrown their bytes, and the search must stop.
func (s *Sheet) Full() bool { return s.full.Load() }

// Circuit returns the nodes that root reaches.
func (s *Sheet) Circuit(root uint64) *ddnnf.Circuit {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.builder.Finish(ddnnf.Node(root))
}

// Pen is one thread's way onto a sheet. It stacks the products that are under way.
type Pen struct {
	sheet               *Sheet
	set, free, children []int32
}

// Mark is where a product begins on a pen's stacks.
type Mark struct{ set, free, children int32 }

// Pen returns a new pen.
func (s *Sheet) Pen() *Pen { return &Pen{sheet: s} }

// Begin starts a product, which must end before the one that it is inside.
func (p *Pen) Begin() Mark {
	return Mark{int32(len(p.set)), int32(len(p.free)), int32(len(p.children))}
}

// Set adds a DIMACS literal to the innermost product.
func (p *Pen) Set(l int32) { p.set = append(p.set, l) }

// Free adds a variable that can take either value.
func (p *Pen) Free(v int32) { p.free = append(p.free, v) }

// Join adds a node.
func (p *Pen) Join(node uint64) {
	if node != True {
		p.children = append(p.children, ddnnf.Node(node))
	}
}

// Product ends the product that began at the mark, and returns its node.
func (p *Pen) Product(m Mark) uint64 {
	set, free, children := p.set[m.set:], p.free[m.free:], p.children[m.children:]
	p.set, p.free, p.children = p.set[:m.set], p.free[:m.free], p.children[:m.children]
	if len(set)+len(free)+len(children) == 0 {
		return True
	}
	s := p.sheet
	s.mu.Lock()
	node := s.builder.Product(set, free, children)
	if s.builder.Bytes() > s.maxBytes {
		s.full.Store(true)
	}
	s.mu.Unlock()
	return uint64(node)
}

// Sum returns the node of a decision between two branches.
func (p *Pen) Sum(a, b uint64) uint64 {
	s := p.sheet
	s.mu.Lock()
	node := s.builder.Sum(ddnnf.Node(a), ddnnf.Node(b))
	s.mu.Unlock()
	return uint64(node)
}

// Clause returns the node of a clause of DIMACS literals: a chain of decisions,
// in which the first true literal leaves the later ones free.
func (p *Pen) Clause(lits []int32) uint64 {
	const listed = 8 // free variables in one node; longer lists share their ends
	satisfied, beyond, end := False, True, len(lits)
	freeFrom := func(i int) {
		for _, l := range lits[i:end] {
			p.Free(max(l, -l))
		}
		p.Join(beyond)
	}
	for i := len(lits) - 1; i >= 0; i-- {
		m := p.Begin()
		if end-i > listed {
			freeFrom(i + 1)
			beyond, end = p.Product(m), i+1
		}
		p.Set(lits[i])
		freeFrom(i + 1)
		here := p.Product(m)
		p.Set(-lits[i])
		p.Join(satisfied)
		satisfied = p.Sum(here, p.Product(m))
	}
	return satisfied
}
