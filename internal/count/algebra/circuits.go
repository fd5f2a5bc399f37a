package algebra

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Sheet is the algebra in which a value is a node of a circuit (Huang and Darwiche,
// IJCAI 2005). It leaves the weights aside.
//
// A value's low half is the node. Its high half is the leading bits of the number of
// the node's models as a float64, with those of 1.0 flipped so that true is the word 1.
type Sheet struct {
	scope
	lease, bytes atomic.Int64

	mu      sync.Mutex
	builder *ddnnf.Builder
}

// scope says which variables a circuit has, and what it calls them.
type scope struct {
	hidden []bool    // by variable; nil if none is
	names  []cnf.Lit // by variable; nil for its own number
}

const (
	trueNode = ddnnf.None + 1
	nodeBits = 1<<32 - 1
	oneBits  = 0x3ff << 52
)

// Circuits is the family of sheets.
func Circuits(p *problem.Problem, names []cnf.Lit) Algebra { return newSheet(scope{p.Hidden, names}) }

func newSheet(of scope) *Sheet {
	s := &Sheet{scope: of, builder: ddnnf.NewBuilder()}
	s.builder.Product(nil, nil, nil) // trueNode
	s.Lease(ddnnf.MaxBytes)
	return s
}

// Traits implements [Algebra].
func (s *Sheet) Traits() Traits { return Traits{Literals: true, Stores: true} }

// Pen implements [Algebra].
func (s *Sheet) Pen() Pen { return &sheetPen{sheet: s, scope: s.scope} }

// Fresh implements [Algebra].
func (s *Sheet) Fresh() Algebra { return newSheet(s.scope) }

// Lease implements [Algebra].
func (s *Sheet) Lease(bytes int64) { s.lease.Store(min(bytes, ddnnf.MaxBytes)) }

// Full implements [Algebra].
func (s *Sheet) Full() bool { return s.bytes.Load() > s.lease.Load() }

// Circuit returns the nodes that a value reaches, joined with other circuits, which must
// be over other variables.
func (s *Sheet) Circuit(root *Value, others ...*ddnnf.Circuit) *ddnnf.Circuit {
	s.mu.Lock()
	defer s.mu.Unlock()
	parts := []ddnnf.Node{node(root)}
	for _, c := range others {
		parts = append(parts, s.builder.Copy(c, s.builder.Product))
	}
	return s.builder.Finish(s.builder.Product(nil, nil, parts))
}

// unlock ends a change to the builder.
func (s *Sheet) unlock() {
	if bytes := s.builder.Bytes(); bytes != s.bytes.Load() {
		s.bytes.Store(bytes)
	}
	s.mu.Unlock()
}

func node(x *Value) ddnnf.Node {
	word, _ := x.Word()
	return ddnnf.Node(word & nodeBits)
}

type sheetPen struct {
	pool
	scope
	sheet               *Sheet
	set, free, children []int32
}

func (p *sheetPen) value(n ddnnf.Node, size float64) *Value {
	if n == ddnnf.None {
		return p.Zero()
	}
	return p.Get((math.Float64bits(size)^oneBits)&^nodeBits | uint64(n))
}

func (p *sheetPen) Size(x *Value) float64 {
	if word, _ := x.Word(); word != 0 {
		return math.Float64frombits(word&^nodeBits ^ oneBits)
	}
	return 0
}

// named lists the literals of shown variables by their names.
func (p *sheetPen) named(list []int32, lits []cnf.Lit) []int32 {
	for _, l := range lits {
		switch v := l.Var(); {
		case p.hidden != nil && p.hidden[v]:
		case p.names == nil:
			list = append(list, int32(l))
		default:
			list = append(list, int32(p.names[v]*(l>>31|1)))
		}
	}
	return list
}

func (p *sheetPen) Product(set, free []cnf.Lit, parts []*Value) *Value {
	size, children := 1.0, p.children[:0]
	for _, part := range parts {
		if n := node(part); n != trueNode {
			children = append(children, n)
		}
		size *= p.Size(part)
		p.Put(part)
	}
	if p.children = children; !(size > 0) { // Infinity times 0 is no number.
		return p.Zero()
	}
	if p.set, p.free = p.named(p.set[:0], set), p.named(p.free[:0], free); len(p.set)+len(p.free)+len(children) == 0 {
		return p.Get(1)
	}
	p.sheet.mu.Lock()
	n := p.sheet.builder.Product(p.set, p.free, children)
	p.sheet.unlock()
	return p.value(n, size*float64(uint64(1)<<min(len(p.free), 63)))
}

func (p *sheetPen) Sum(a, b *Value) *Value {
	if node(a) == ddnnf.None {
		a, b = b, a
	}
	if p.Put(b); node(b) == ddnnf.None {
		return a
	}
	p.sheet.mu.Lock()
	n := p.sheet.builder.Sum(node(a), node(b))
	p.sheet.unlock()
	size := p.Size(a) + p.Size(b)
	p.Put(a)
	return p.value(n, size)
}
