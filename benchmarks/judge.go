package main

import (
	"math"
	"math/big"
)

type verdict string

const (
	right       verdict = "right"       // equal to an exact count
	near        verdict = "near"        // within a tolerance, with no exact comparison to be had
	unconfirmed verdict = "unconfirmed" // nothing is known to compare it with
	published   verdict = "published"   // solved by somebody else's account, with no count to check
	estimated   verdict = "estimate"    // within its tolerance, or with nothing to compare it with
	off         verdict = "off"         // an estimate outside its tolerance, as a few may be
	wrong       verdict = "WRONG"
	timedOut    verdict = "timeout"
	failed      verdict = "failed"
	spared      verdict = "spared" // not run
)

// Tolerances, as differences of decimal logarithms. Two exact counts get none.
const (
	roundedTolerance   = 1e-7 // for a count that was printed as a float
	publishedTolerance = 2e-3 // as loosely as competition entrants publish them: 0.46%
)

// judge gives each outcome of one instance its verdict.
func judge(in instance, row []outcome) {
	for k := range row {
		switch o := &row[k]; {
		case o.verdict == spared, o.verdict == published:
		case o.TimedOut:
			o.verdict = timedOut
		case o.estimate != nil:
			o.judgeEstimate(in, row)
		case o.count == nil:
			o.verdict = failed
		case in.count != nil:
			o.verdict = o.against(&outcome{count: in.count, exact: true})
		case !in.allows(o.count):
			o.verdict = wrong
		default:
			o.verdict = in.amongPeers(row, k)
		}
	}
}

// allows reports that a count fits the published logarithm, if there is one.
func (in *instance) allows(count *big.Rat) bool {
	log := log10(count)
	return math.IsNaN(in.log10) || count.Sign() >= 0 && (log == in.log10 || math.Abs(log-in.log10) <= publishedTolerance)
}

// amongPeers judges row[k] by the other counts that the instance allows: by the
// exact ones if there are any, and else by the rounded ones. One that agrees is enough.
func (in *instance) amongPeers(row []outcome, k int) verdict {
	for _, exact := range []bool{true, false} {
		var found verdict
		for j := range row {
			if peer := &row[j]; j != k && peer.count != nil && peer.exact == exact && in.allows(peer.count) {
				if found = row[k].against(peer); found != wrong {
					return found
				}
			}
		}
		if found == wrong {
			return wrong
		}
	}
	if math.IsNaN(in.log10) {
		return unconfirmed
	}
	return near
}

func (o *outcome) against(other *outcome) verdict {
	exact := o.exact && other.exact
	switch {
	case exact && o.count.Cmp(other.count) == 0:
		return right
	case exact || o.count.Sign() != other.count.Sign():
		return wrong
	case o.count.Sign() == 0 || math.Abs(log10(o.count)-log10(other.count)) < roundedTolerance:
		return near
	}
	return wrong
}

func log10(x *big.Rat) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetRat(x).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log10(math.Abs(m)) + float64(exponent)*math.Log10(2)
}
