package approx

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/sat"
)

// tally collects the rounds of all parts. Each round has its own random stream and
// its outcome depends on that alone, so threads and hints change only the time.
type tally struct {
	plan  plan
	known *big.Int // the factor that is not estimated

	mu        sync.Mutex
	estimates [][]*big.Int // by part, ascending
	done, all int
	taken     int // rounds of the present part
	hint      int // the last round's XORs, or 0
}

// estimate returns each part's count within the tolerance, and whether all are exact.
func (r *run) estimate(parts []*part, each Tolerance, known *big.Int) (counts []*big.Int, exact bool, err error) {
	t := &tally{plan: newPlan(each, !r.opts.Off.Has(SharpBounds)), known: known, estimates: make([][]*big.Int, len(parts))}
	t.all, exact = len(parts)*t.plan.rounds, true
	for i, p := range parts {
		r.report(t.progress())
		models, err := r.own(p).list(nil, t.plan.threshold+1)
		if err != nil {
			return nil, false, err
		}
		if len(models) <= t.plan.threshold {
			t.estimates[i], t.done = []*big.Int{big.NewInt(int64(len(models)))}, t.done+t.plan.rounds
		} else if exact = false; !r.runRounds(t, i, p) {
			return nil, false, context.Cause(r.ctx)
		}
		counts = append(counts, median(t.estimates[i]))
	}
	return counts, exact, nil
}

func median(sorted []*big.Int) *big.Int { return sorted[len(sorted)/2] }

func (t *tally) progress() Progress {
	p := Progress{Phase: "estimating", Done: t.done, Rounds: t.all, SoFar: new(big.Int).Set(t.known)}
	for _, estimates := range t.estimates {
		if estimates == nil {
			p.SoFar = nil
			break
		}
		p.SoFar.Mul(p.SoFar, median(estimates))
	}
	return p
}

// runRounds runs the rounds of part i, and reports false if the context ends first.
func (r *run) runRounds(t *tally, i int, p *part) bool {
	t.taken, t.hint = 0, 0
	work := func(c *cells) {
		t.mu.Lock()
		defer t.mu.Unlock()
		for t.taken < t.plan.rounds {
			h, hint := &hash{random: r.random(i, t.taken), support: len(p.support)}, t.hint
			t.taken++
			t.mu.Unlock()
			xors, size, err := c.round(h, t.plan.threshold, hint)
			if t.mu.Lock(); err != nil {
				return
			}
			estimate := t.plan.value(xors, size, len(p.support))
			at, _ := slices.BinarySearchFunc(t.estimates[i], estimate, (*big.Int).Cmp)
			t.estimates[i], t.done = slices.Insert(t.estimates[i], at, estimate), t.done+1
			if !r.opts.Off.Has(Reuse) {
				t.hint = xors
			}
			r.report(t.progress())
		}
	}
	// Each thread has a kernel, with its own copy of the clauses.
	threads := min(int64(r.opts.Threads), int64(t.plan.rounds), r.opts.Memory/sat.Bytes(p.Rest.Vars, &p.Rest.Clauses))
	var running sync.WaitGroup
	for range threads - 1 {
		opts := r.opts
		opts.Memory /= threads
		running.Go(func() { work(newCells(newRun(r.ctx, opts), p)) })
	}
	work(r.own(p))
	running.Wait()
	return len(t.estimates[i]) == t.plan.rounds
}

// value returns a round's estimate. Moving it into the range in which the count is
// known to lie can only bring it nearer.
func (p plan) value(xors, size, support int) *big.Int {
	estimate := big.NewInt(int64(min(max(size, p.least), p.most)))
	if estimate.Lsh(estimate, uint(xors)).BitLen() > support {
		return estimate.Lsh(big.NewInt(1), uint(support))
	}
	if least := big.NewInt(int64(p.threshold + 1)); estimate.Cmp(least) < 0 {
		return least
	}
	return estimate
}

// round returns the fewest rows of h that leave at most threshold models, and how
// many they leave. The part must have more. hint is a guess at the rows, or 0.
//
// It starts below the answer and adds up sibling cells, so no model is found twice
// and the largest cell need not be exhausted.
func (c *cells) round(h *hash, threshold, hint int) (xors, size int, err error) {
	if xors = hint + 1; hint == 0 {
		if xors, err = c.depth(h); err != nil {
			return 0, 0, err
		}
		xors = max(xors-bits.Len(uint(threshold))+4, 1)
	}
	models, err := c.list(h.first(xors), threshold+1)
	if len(models) > threshold {
		for err == nil && len(models) > threshold {
			xors++
			models, err = c.list(h.first(xors), threshold+1)
		}
		return xors, len(models), err
	}
	for size = len(models); err == nil && xors > 1; xors, size = xors-1, size+len(models) {
		if models, err = c.list(h.sibling(xors), threshold+1-size); size+len(models) > threshold {
			break
		}
	}
	return xors, size, err
}

// depth returns about the most rows of h that leave a model, by doubling and then
// bisecting. That is near the logarithm of the count.
func (c *cells) depth(h *hash) (int, error) {
	some, none := 0, h.support+2
	for none-some > 2 {
		xors := min(2*some+8, (some+none)/2)
		models, err := c.list(h.first(xors), 1)
		if err != nil {
			return 0, err
		}
		if len(models) == 0 {
			none = xors
		} else {
			some = xors
		}
	}
	return some, nil
}
