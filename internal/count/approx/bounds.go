package approx

import (
	"fmt"
	"math"
)

// Tolerance asks for a factor of at most 1+Epsilon, with probability at least 1-Delta.
type Tolerance struct{ Epsilon, Delta float64 }

// Check reports a tolerance outside the range in which the bounds are computed.
func (t Tolerance) Check() error {
	if !(0.001 <= t.Epsilon && t.Epsilon <= 1e6) {
		return fmt.Errorf("epsilon is %v; want 0.001 to 1000000", t.Epsilon)
	}
	if !(1e-30 <= t.Delta && t.Delta < 1) {
		return fmt.Errorf("delta is %v; want at least 1e-30 and less than 1", t.Delta)
	}
	return nil
}

// share returns what each of n factors may have: their errors multiply, and their
// risks at most add up.
func (t Tolerance) share(n int) Tolerance {
	if n <= 1 {
		return t
	}
	return Tolerance{math.Expm1(math.Log1p(t.Epsilon) / float64(n)), t.Delta / float64(n)}
}

// plan is how to meet a tolerance. A round finds the fewest XORs that leave at
// most threshold models, and takes their number to be from least to most.
type plan struct {
	epsilon                float64
	threshold, least, most int
	rounds                 int
}

// risk bounds the probabilities that one round's estimate is too low and too high.
type risk struct{ low, high float64 }

// published returns Yang and Meel's threshold and rounding, with their bound.
func published(epsilon float64) (plan, risk) {
	pivot := 9.84 * (1 + 1/epsilon) * (1 + 1/epsilon)
	p := plan{epsilon: epsilon, threshold: int(1 + pivot*(1+epsilon/(1+epsilon)))}
	atLeast := func(cell float64) plan { p.least, p.most = int(math.Round(cell)), p.threshold; return p }
	exactly := func(cell float64) plan { p.least, p.most = int(math.Round(cell)), int(math.Round(cell)); return p }
	switch {
	case epsilon < math.Sqrt2-1:
		return atLeast(pivot * math.Sqrt(1+2*epsilon) / 2), risk{0.262, 0.169}
	case epsilon < 1:
		return atLeast(pivot / math.Sqrt2), risk{0.157, 0.169}
	case epsilon < 3:
		return atLeast(pivot), risk{0.085, 0.169}
	case epsilon < 4*math.Sqrt2-1:
		return exactly(pivot), risk{0.055, 0.044}
	}
	return exactly(math.Sqrt2 * pivot), risk{0.023, 0.044}
}

// newPlan takes the fewest rounds whose median is good enough whatever the count.
// With sharp unset it assumes no less risk than the published bound.
func newPlan(t Tolerance, sharp bool) plan {
	p, floor := published(t.Epsilon)
	if sharp {
		floor = risk{}
	}
	p.rounds = 1
	for _, r := range p.risks() {
		low, high := max(r.low, floor.low), max(r.high, floor.high)
		for !(majority(p.rounds, low)+majority(p.rounds, high) <= t.Delta) {
			p.rounds += 2
		}
	}
	return p
}

// Rounds returns the rounds that a problem in one part takes.
func (o *Options) Rounds() int { return newPlan(o.Tolerance, !o.Off.Has(SharpBounds)).rounds }

// majority returns the probability that most of n independent events happen.
func majority(n int, p float64) (sum float64) {
	logFactorial := func(k int) float64 {
		log, _ := math.Lgamma(float64(k + 1))
		return log
	}
	for k := n/2 + 1; k <= n; k++ {
		sum += math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k) + float64(k)*math.Log(p) + float64(n-k)*math.Log1p(-p))
	}
	return sum
}

// cantelli bounds the probability that a number whose variance is at most its
// mean lies at least gap to one given side of that mean.
func cantelli(mean, gap float64) float64 {
	if gap <= 0 {
		return 1
	}
	return mean / (mean + gap*gap)
}

// risks returns bounds of which one holds for any count. Each XOR halves the mean
// size of a cell, so the means are x·2^i for one x from 1 to 2. That range is cut
// into slices, and each term is taken at its worse end.
func (p plan) risks() []risk {
	list := make([]risk, 128+int(32/p.epsilon)) // A slice must be narrow beside epsilon.
	slices := float64(len(list))
	for i := range list {
		list[i] = p.risk(1+float64(i)/slices, 1+float64(i+1)/slices)
	}
	return list
}

// risk bounds a round for x from a to b. A round that is too low either stops at
// or before some level, or stops at a later one whose cell is too small. One that
// is too high either passes some level, or stops no later at a cell that is too
// large. Any such level gives a bound, and the best is taken.
func (p plan) risk(a, b float64) risk {
	const levels = 50 // Beyond these, least and most leave no room for the error in question.
	factor, threshold, least, most := 1+p.epsilon, float64(p.threshold), float64(p.least), float64(p.most)
	best, sum := risk{1, 1}, risk{}
	for i := -levels; i <= levels; i++ {
		from, to := math.Ldexp(a, i), math.Ldexp(b, i)
		best.low = min(best.low, sum.low+cantelli(from, from-threshold))
		if to > most*factor && most < threshold {
			sum.low++
		} else if to > least*factor {
			sum.low += cantelli(from, from-from/factor)
		}
	}
	for i := levels; i >= -levels; i-- {
		from, to := math.Ldexp(a, i), math.Ldexp(b, i)
		if from*factor < least {
			sum.high++
		} else if from*factor < most {
			sum.high += cantelli(from, from*factor-from)
		}
		best.high = min(best.high, sum.high+cantelli(to, threshold+1-to))
	}
	return best
}
