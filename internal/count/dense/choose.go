package dense

import (
	"math"
	"math/bits"
)

// choose returns the literal to branch on, or false if every clause is satisfied.
func (w *worker) choose(s *state) (literal, bool) {
	if w.choices {
		if l, ok := w.tightest(s); ok {
			return l, true
		}
	}
	return w.busiest(s)
}

// blame notes that a clause has lost all its literals.
func (w *worker) blame(clause uint16) {
	w.blames[clause]++
	w.leeway[clause] = 1 / float32(w.blames[clause]+1)
}

// tightest returns a literal of the clause with the fewest left for each time
// that it was blamed (Boussemart, Hemery, Lecoutre and Sais, ECAI 2004).
func (w *worker) tightest(s *state) (literal, bool) {
	best, least, steps := -1, float32(math.MaxFloat32), len(s.sizes)/4
	for first := 0; first < len(s.sizes); first += 8 {
		for live := s.live(first); live != 0; live &= live - 1 {
			i := first + bits.TrailingZeros64(live)/8
			if score := float32(s.sizes[i]) * w.leeway[i]; score < least {
				best, least = i, score
			}
			steps += 2
		}
	}
	if w.steps += steps; best >= 0 {
		for _, c := range w.clauses[best] {
			if open := c.bits & s.unset(c.word); open != 0 {
				return c.first(open), true
			}
		}
	}
	return 0, false
}

// urgency is what a clause of so many literals adds to the score of each.
var urgency = func() (table [256]float32) {
	for size := range table {
		table[size] = float32(math.Pow(4, -float64(min(max(size, 2), 10)-2)))
	}
	return table
}()

// busiest returns the variable that shortens the most short clauses in both of
// its branches (Freeman, 1995).
func (w *worker) busiest(s *state) (literal, bool) {
	scores, steps := w.scores, len(s.sizes)/4
	for first := 0; first < len(s.sizes); first += 8 {
		for live := s.live(first); live != 0; live &= live - 1 {
			i := first + bits.TrailingZeros64(live)/8
			score := urgency[s.sizes[i]]
			for _, l := range w.lists[i] {
				scores[l] += score
			}
			steps += 4 + len(w.lists[i])
		}
	}
	best, most := literal(0), float32(0)
	for word := uint32(0); int(word) < len(s.trues); word += 2 {
		for open := s.unset(word) & w.all[word]; open != 0; open &= open - 1 {
			l := chunk{word: word}.first(open)
			with, against := scores[l]+w.partners(s, l), scores[l^negated]+w.partners(s, l^negated)
			if score := 16*with*against + with + against; score > most {
				best, most = l, score
			}
			steps += 12 + len(w.effect(l).implies) + len(w.effect(l^negated).implies)
		}
	}
	clear(scores)
	w.steps += steps + len(scores)/16
	return best, most > 0
}

// partners counts the unsatisfied binary clauses of a literal.
func (w *worker) partners(s *state, l literal) float32 {
	n := 0
	for _, c := range w.effect(l ^ negated).implies {
		n += bits.OnesCount64(c.bits &^ s.trues[c.word])
	}
	return float32(n)
}
