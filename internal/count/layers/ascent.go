package layers

import (
	"math/big"
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/sat"
)

// shelf keeps the values of a layer's states, packed.
type shelf struct {
	values []packed
	limbs  []big.Word
}

type packed struct {
	word  uint64 // the value, or where its limbs begin
	limbs int32  // none for a word, and negative for a negative value
	holds bool   // there is a model, whatever it weighs
}

func (s *shelf) size() int64 { return 16*int64(cap(s.values)) + 8*int64(cap(s.limbs)) }

// put uses the value up. It is nil for a state without models.
func (s *shelf) put(pen algebra.Pen, x *algebra.Value) {
	p := packed{holds: x != nil}
	if x != nil {
		if word, small := x.Word(); small {
			p.word = word
		} else if n := x.Big(); n.Sign() != 0 {
			p.word, p.limbs = uint64(len(s.limbs)), int32(len(n.Bits())*n.Sign())
			if len(s.limbs)+len(n.Bits()) > cap(s.limbs) { // The states to come are likely to be as long.
				s.limbs = append(make([]big.Word, 0, len(s.limbs)*5/4+len(n.Bits())*(cap(s.values)-len(s.values))), s.limbs...)
			}
			s.limbs = append(s.limbs, n.Bits()...)
		}
		pen.Drop(x)
	}
	s.values = append(s.values, p)
}

func (s *shelf) get(pen algebra.Pen, p packed) *algebra.Value {
	x := pen.Zero()
	if p.limbs == 0 {
		x.SetWord(p.word)
	} else {
		x.SetBits(s.limbs[p.word:][:max(p.limbs, -p.limbs)], p.limbs < 0)
	}
	return x
}

// ascent gives values to the layers of a complete descent, from the leaves up.
type ascent struct {
	*descent
	pen     algebra.Pen
	factors []*algebra.Value
	work    *budget.Budget
}

// rise goes on with the last layer that is done, until that has its values or the budget ends.
func (a *ascent) rise(work *budget.Budget) {
	l := a.done[len(a.done)-1]
	a.work = work
	if l.values == nil {
		if l.values = make([]packed, 0, l.len); a.telling != nil {
			a.weighLiterals(l.parts[0])
		}
		a.bytes += l.size()
	}
	before := l.size()
	for i := len(l.values) / lanes; len(l.values) < l.len; i++ {
		if a.weigh(l, &l.steps[i]); a.work.Over() {
			break
		}
	}
	if a.bytes += l.size() - before; len(l.values) == l.len {
		for _, part := range l.parts {
			a.bytes -= part.size()
		}
		l.parts, l.steps, a.done = nil, nil, a.done[:len(a.done)-1]
	}
}

// weighLiterals gives values to a layer whose states are sets of literals.
func (a *ascent) weighLiterals(l *layer) {
	columns := a.batches[0].made
	l.values = make([]packed, 0, l.len)
	var sets [lanes][]cnf.Lit
	for batch := range l.batches() {
		used := l.load(batch, columns)
		for column := range l.columns {
			for in := columns[column] & used; in != 0; in &= in - 1 {
				set := &sets[bits.TrailingZeros64(in)]
				*set = append(*set, sat.Lit(column).DIMACS())
			}
		}
		for i, set := range sets[:bits.OnesCount64(used)] {
			l.put(a.pen, a.pen.Product(set, nil, nil))
			a.work.Spend(8 + 2*len(set))
			sets[i] = set[:0]
		}
	}
	a.bytes += l.size()
}

// weigh appends the values of a batch of the layer's states.
func (a *ascent) weigh(l *layer, s *step) {
	strides := [2]int{bits.OnesCount64(s.alive[0]), bits.OnesCount64(s.alive[1])}
	next := [2]int{0, strides[0] * len(l.parts)}
	lits := []cnf.Lit{-cnf.Lit(l.top), cnf.Lit(l.top)}
	for lane := range min(l.len-len(l.values), lanes) {
		var sum *algebra.Value
		open, low, high := s.open>>lane&1 == 1, s.alive[0]>>lane&1 == 1, s.alive[1]>>lane&1 == 1
		free := low && high
		for i := 0; i < len(l.parts) && free; i++ {
			free = s.edges[next[0]+i*strides[0]] == s.edges[next[1]+i*strides[1]]
		}
		switch {
		case free:
			sum = a.product(l, s.edges[next[0]:], strides[0], nil, lits[1:])
		case !open && low:
			sum = a.product(l, s.edges[next[0]:], strides[0], nil, nil)
		default:
			for branch, alive := range [2]bool{low, high} {
				if !alive {
					continue
				}
				if x := a.product(l, s.edges[next[branch]:], strides[branch], lits[branch:][:1], nil); sum == nil {
					sum = x
				} else if x != nil {
					sum = a.pen.Sum(sum, x)
				}
			}
		}
		l.put(a.pen, sum)
		if len(l.parts) > 0 { // Otherwise there are no edges.
			next[0], next[1] = next[0]+int(s.alive[0]>>lane&1), next[1]+int(s.alive[1]>>lane&1)
		}
	}
}

// product returns nil if one of the parts has no model.
func (a *ascent) product(l *layer, edges []int32, stride int, set, free []cnf.Lit) *algebra.Value {
	for i, part := range l.parts {
		if !part.values[edges[i*stride]].holds {
			return nil
		}
	}
	a.factors = a.factors[:0]
	ticks, limbs := 8, 0
	for i, part := range l.parts {
		if p := part.values[edges[i*stride]]; p.limbs != 0 || p.word != 1 {
			n := int(max(p.limbs, -p.limbs))
			a.factors, ticks, limbs = append(a.factors, part.get(a.pen, p)), ticks+3+n/2+n*limbs/8, limbs+n
		}
	}
	a.work.Spend(ticks)
	return a.pen.Product(set, free, a.factors)
}
