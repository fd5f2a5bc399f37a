package planner

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
)

// sample stands for the ways to give some variables values that meet all the
// conditions among them. Each of its rows has a weight: how many ways it stands for.
type sample struct {
	vars    hypergraph.Set
	rows    [][]uint32 // each by variable
	weights []float64
	size    float64 // the sum of the weights
	// doubtful says that no way was found, and the rows are only near misses.
	doubtful bool

	steps    map[int]*step // by the next variable
	distinct map[hypergraph.Set]*sample
}

// step is what the rows of a sample meet at one more variable.
type step struct {
	lists []list
	// lengths[i] has the length of each list under row i, within the variable's comparisons.
	lengths [][]float64
	kept    float64         // the mean number of values that pass
	barren  bool            // hardly any row has one
	work    map[int]float64 // by the variable bound last; see searchCost
	next    *sample
}

// hit is a value for a row of a sample, and the ways that they stand for.
type hit struct {
	row    int
	code   uint32
	weight float64
}

// sampler draws samples a variable at a time, as a particle filter does: each row
// probes a few values of its shortest list, and those that pass are thinned out by weight.
type sampler struct {
	*indexes
	rows  int                        // that a sample keeps
	whole map[hypergraph.Set]*sample // of all the ways, by variables
	spent float64
}

const (
	// probesPerRow is how many values each row of a full sample tries.
	probesPerRow = 8
	// barrenShare is the share of rows with a value under which a step is mostly dead ends.
	barrenShare = 0.15
)

func newSampler(x *indexes, rows int) *sampler {
	empty := &sample{rows: [][]uint32{make([]uint32, x.join.Vars)}, weights: []float64{1}, size: 1}
	return &sampler{indexes: x, rows: rows, whole: map[hypergraph.Set]*sample{0: empty}}
}

// of returns the sample of all the ways for some variables, or nil if that needs an index that is too dear.
func (s *sampler) of(vars hypergraph.Set, order []int) *sample {
	if s.whole[vars] != nil {
		return s.whole[vars]
	}
	from := s.whole[0]
	for _, v := range order {
		if !vars.Has(v) {
			continue
		}
		st := s.step(from, v, order)
		if st == nil {
			return nil
		}
		from = st.next
	}
	return from
}

// deadEnds reports an order in which hardly any way to some variable goes on.
func (s *sampler) deadEnds(order []int) bool {
	from := s.whole[0]
	for _, v := range order {
		st := s.step(from, v, order)
		if st == nil || st.barren {
			return st != nil
		}
		from = st.next
	}
	return false
}

// step extends a sample by a variable. It returns nil if that needs an index that is too dear.
func (s *sampler) step(from *sample, v int, order []int) *step {
	if st := from.steps[v]; st != nil {
		return st
	}
	p := s.newProbe(from.vars, v, order)
	if p == nil {
		return nil
	}
	var (
		hits, misses   []hit
		total, fertile float64
	)
	st := &step{lists: p.lists, work: map[int]float64{}}
	probes := probesPerRow * max(s.rows/max(len(from.rows), 1), 1)
	for i, row := range from.rows {
		before := len(hits)
		st.lengths = append(st.lengths, p.find(row))
		s.spent += rowCost + probeCost*p.try(row, probes, phase(i), func(code uint32, share float64, passes bool) {
			if h := (hit{i, code, share * from.weights[i]}); passes {
				hits, total = append(hits, h), total+h.weight
			} else if len(hits) == 0 && h.weight > 1 {
				misses = append(misses, h)
			}
		})
		if len(hits) > before {
			fertile += from.weights[i]
		}
	}
	doubtful := from.doubtful || len(hits) == 0
	if st.barren = doubtful || fertile < barrenShare*from.size; len(hits) == 0 {
		// Values that were not tried may pass, and what follows them must not seem free.
		// So the misses go on, and together stand for half of one hit.
		for _, h := range misses {
			h.weight /= 2 * float64(len(misses))
			hits, total = append(hits, h), total+h.weight
		}
	}
	if from.size > 0 {
		st.kept = total / from.size
	}
	if from.steps == nil {
		from.steps = map[int]*step{}
	}
	from.steps[v] = st
	vars, isWhole := from.vars|1<<v, s.whole[from.vars] == from
	if st.next = s.whole[vars]; isWhole && st.next != nil && len(st.next.rows) >= min(len(hits), s.rows/2) {
		return st
	}
	st.next = &sample{vars: vars, size: total, doubtful: doubtful}
	// A hit gets the weight of the evenly spaced marks that fall on it.
	gap := total / float64(s.rows)
	mark := gap / 2
	for _, h := range hits {
		if len(hits) > s.rows {
			marks := max(math.Ceil((h.weight-mark)/gap), 0)
			mark, h.weight = mark+marks*gap-h.weight, marks*gap
		}
		if h.weight > 0 {
			row := slices.Clone(from.rows[h.row])
			row[v] = h.code
			st.next.rows, st.next.weights = append(st.next.rows, row), append(st.next.weights, h.weight)
		}
	}
	if isWhole {
		s.whole[vars] = st.next
	}
	return st
}

// phase spreads the rows' first probes evenly over the unit interval.
func phase(row int) float64 {
	_, fraction := math.Modf(0.5 + float64(row)*math.Phi)
	return fraction
}

// onto returns a sample of the distinct values that some of a sample's variables take,
// or a few more. A row counts for less if other values of a dropped variable would do as well.
func (s *sampler) onto(from *sample, kept hypergraph.Set, order []int) *sample {
	if known := from.distinct[kept]; known != nil {
		return known
	}
	twins := slices.Repeat([]float64{1}, len(from.rows))
	for u := range (from.vars &^ kept).All() {
		p := s.newProbe(from.vars&^(1<<u), u, order)
		for i := 0; p != nil && i < len(twins); i++ {
			row, others := from.rows[i], 1.0
			p.find(row)
			s.spent += rowCost + probeCost*p.try(row, 4*probesPerRow, phase(i), func(code uint32, share float64, passes bool) {
				if passes && code != row[u] {
					others += share
				}
			})
			twins[i] = max(twins[i], others)
		}
	}
	fewer := &sample{vars: kept, rows: from.rows}
	for i, weight := range from.weights {
		fewer.weights, fewer.size = append(fewer.weights, weight/twins[i]), fewer.size+weight/twins[i]
	}
	if from.distinct == nil {
		from.distinct = map[hypergraph.Set]*sample{}
	}
	from.distinct[kept] = fewer
	return fewer
}
