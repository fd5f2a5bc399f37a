package problem

import (
	"maps"
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/base/unionfind"
)

// maxIsland is the most variables of a connected part that is counted from its truth table.
const maxIsland = 10

// WithoutIslands counts the satisfiable connected parts of a few variables. It returns
// the product of their counts, and p with their variables hidden and their clauses gone.
// That spares an engine its few hundred bytes for each of their variables.
func (p *Problem) WithoutIslands() (rest *Problem, factor *big.Int) {
	part, sizes := p.parts()
	// Each island's clauses form a list.
	first, next := make([]int32, len(sizes)), make([]int32, p.Clauses.Len()+1)
	for c := range p.Clauses.Len() {
		if clause := p.Clauses.At(c); len(clause) > 0 && sizes[part[clause[0].Var()]] <= maxIsland {
			head := &first[part[clause[0].Var()]]
			next[c+1], *head = *head, int32(c+1)
		}
	}
	var factors []*big.Int
	var clauses [][]cnf.Lit
	counted, small := make([]bool, len(sizes)), uint64(1)
	for i, head := range first {
		for clauses = clauses[:0]; head != 0; head = next[head] {
			clauses = append(clauses, p.Clauses.At(int(head-1)))
		}
		if len(clauses) == 0 {
			continue
		}
		var count *big.Int
		switch count, counted[i] = p.countIsland(clauses); {
		case !counted[i]:
		case count.IsUint64() && count.BitLen()+bits.Len64(small) <= 64:
			small *= count.Uint64()
		default:
			factors, small = append(factors, count.Mul(count, new(big.Int).SetUint64(small))), 1
		}
	}
	if !slices.Contains(counted, true) {
		return p, big.NewInt(1)
	}
	return p.without(func(v int) bool { return counted[part[v]] }), bignum.Product(append(factors, new(big.Int).SetUint64(small)))
}

// parts numbers the connected parts, and returns each variable's and their sizes.
func (p *Problem) parts() (part, sizes []int32) {
	sets := unionfind.New(p.Vars + 1)
	for clause := range p.Clauses.All() {
		for _, l := range clause {
			sets.Join(clause[0].Var(), l.Var())
		}
	}
	part, n := sets.Labels()
	sizes = make([]int32, n)
	for _, label := range part {
		sizes[label]++
	}
	return part, sizes
}

// without hides the variables of whole connected parts, and drops their clauses and
// all implied ones.
func (p *Problem) without(gone func(v int) bool) *Problem {
	q := &Problem{Vars: p.Vars, Hidden: make([]bool, p.Vars+1), Weights: maps.Clone(p.Weights)}
	maps.DeleteFunc(q.Weights, func(v int, _ Weight) bool { return gone(v) })
	for v := 1; v <= p.Vars; v++ {
		q.Hidden[v] = gone(v) || !p.Shown(v)
	}
	for clause := range p.Clauses.All() {
		if len(clause) == 0 || !gone(clause[0].Var()) {
			q.Clauses.Add(clause...)
		}
	}
	return q
}

// countIsland returns the count of some clauses over their own variables, and whether
// they have a model.
func (p *Problem) countIsland(clauses [][]cnf.Lit) (count *big.Int, satisfiable bool) {
	vars, shown := make([]int, 0, maxIsland), 0 // The shown ones come first.
	for _, clause := range clauses {
		for _, l := range clause {
			if v := l.Var(); !slices.Contains(vars, v) {
				if vars = append(vars, v); p.Shown(v) {
					vars[len(vars)-1], vars[shown] = vars[shown], v
					shown++
				}
			}
		}
	}
	var projections [1 << maxIsland / 64]uint64
	for block := range 1 << max(len(vars)-truthtable.Vars, 0) {
		models := ^uint64(0) >> max(64-1<<len(vars), 0)
		for _, clause := range clauses {
			falsifying := ^uint64(0)
			for _, l := range clause {
				if column := slices.Index(vars, l.Var()); column < truthtable.Vars {
					falsifying &= truthtable.Falsifying(column, l < 0)
				} else if (block>>(column-truthtable.Vars)&1 == 1) == (l > 0) {
					falsifying = 0
				}
			}
			models &^= falsifying
		}
		for ; models != 0; models &= models - 1 {
			point := (64*block + bits.TrailingZeros64(models)) & (1<<shown - 1)
			projections[point/64] |= 1 << (point % 64)
			satisfiable = true
		}
	}
	return p.weighPoints(projections[:], vars[:shown], 0), satisfiable
}

// weighPoints sums the weights, over vars, of a set's points from first on. Bit i of
// a point is vars[i].
func (p *Problem) weighPoints(set []uint64, vars []int, first int) *big.Int {
	n := len(vars)
	if n <= truthtable.Vars && !slices.ContainsFunc(vars, func(v int) bool { _, ok := p.Weights[v]; return ok }) {
		return big.NewInt(int64(bits.OnesCount64(set[first/64] >> (first % 64) << (64 - 1<<n))))
	}
	low, high := p.weighPoints(set, vars[:n-1], first), p.weighPoints(set, vars[:n-1], first+1<<(n-1))
	if w, ok := p.Weights[vars[n-1]]; ok {
		low.Mul(low, w[0])
		high.Mul(high, w[1])
	}
	return low.Add(low, high)
}
