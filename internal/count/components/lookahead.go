package components

import (
	"math"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Where tables finish the search, its time follows the clauses that each branch leaves. So
// well above the tables, it pays to try the likely variables before choosing one.
const (
	lookAheadLoops = 40  // by which a part's independent cycles must exceed those of the parts with tables
	candidateShare = 0.7 // of the best score, from which a variable is tried
	// The logarithm of a part's time grows by these for each clause of two literals, and of more.
	pairCost, clauseCost = 0.04, 0.1
)

// judgeTables notes whether tables have done the bulk of the work since the last report, with
// little help from the cache. An order that makes parts recur is then worth nothing.
func (w *worker) judgeTables(ticks int64) {
	const leastTicks = 1 << 16 // from which anything can be told
	if ticks >= leastTicks {
		w.narrow.Tabling = !w.guided && 4*w.narrow.TableTicks > ticks && 8*w.stats.CacheHits < w.stats.Decisions
	}
	w.narrow.TableTicks = 0
}

// looksAhead reports whether a part is far too tangled for the tables that others have had.
func (w *worker) looksAhead(p *part) bool {
	if !w.narrow.Tabling || w.Off.Has(LookAhead) {
		return false
	}
	loops := 1 - len(p.vars) - len(p.pairs) - len(p.triples) - len(p.longs)
	for _, v := range p.vars {
		loops += int(w.finder.cells[v].frequency)
	}
	return loops > w.narrow.UsualLoops()+lookAheadLoops
}

// lookAhead returns the shown variable whose two branches leave least.
func (w *worker) lookAhead(p *part) (best sat.Var) {
	cells := w.finder.cells
	w.stressPairs(p)
	most := uint32(0)
	for _, v := range p.vars {
		if !w.formula.hidden[v] {
			most = max(most, cells[v].frequency)
		}
	}
	least, level := math.Inf(1), w.solver.Level()
	for _, v := range p.vars {
		if w.formula.hidden[v] || float32(cells[v].frequency) < candidateShare*float32(most) {
			continue
		}
		var costs [2]float64
		for i := range costs {
			if costs[i] = math.Inf(-1); w.solver.Probe(sat.Pos(v) | sat.Lit(i)) {
				costs[i] = w.logCost(p)
			}
			w.solver.Backtrack(level)
		}
		cost := max(costs[0], costs[1])
		if low := min(costs[0], costs[1]); !math.IsInf(low, -1) {
			cost += math.Log2(1 + math.Exp2(low-cost))
		}
		if cost < least {
			best, least = v, cost
		}
	}
	return best
}

// stressPairs makes the clauses with two unset literals count three times in the frequencies.
func (w *worker) stressPairs(p *part) {
	cells, value := w.finder.cells, w.finder.value
	for _, c := range p.pairs {
		cells[c.a.Var()].frequency += 2
		cells[c.b.Var()].frequency += 2
	}
	for _, c := range p.triples {
		if value[c.a]&value[c.b]&value[c.c] != sat.Unset {
			for _, l := range [...]sat.Lit{c.a, c.b, c.c} {
				cells[l.Var()].frequency += 2 * uint32(value[l])
			}
		}
	}
}

// logCost weighs what the trail leaves of a part.
func (w *worker) logCost(p *part) float64 {
	value := w.finder.value
	var left [4]int // clauses, by their unset literals
	for _, c := range p.pairs {
		left[2] += int(value[c.a] & value[c.b] & sat.Unset)
	}
	for _, c := range p.triples {
		if a, b, c := value[c.a], value[c.b], value[c.c]; (a|b|c)&sat.True == 0 {
			left[(a+b+c)%4]++
		}
	}
	for _, c := range p.longs {
		var all sat.Value
		unset := 0
		for _, l := range w.formula.literals[c.start:c.end] {
			all, unset = all|value[l], unset+int(value[l]&sat.Unset)
		}
		if all&sat.True == 0 {
			left[min(unset, 3)]++
		}
	}
	w.solver.Work.Spend(p.size()/4 + len(p.longs))
	return pairCost*float64(left[2]) + clauseCost*float64(left[3])
}
