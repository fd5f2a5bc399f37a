package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"
)

// Published marginals have six decimals. Those of a BIF file depend, at about the seventh, on
// which of its rows that miss 1 are taken to sum to 1.
const marginalsAllowance = 6e-7

func (c *config) askGeosat(ctx context.Context, q question) (outcome, error) {
	if q.kind == "wmc" {
		return c.countWeighted(ctx, q, "float")
	}
	argv := map[string][]string{"PR": {"count"}, "MAR": {"marginals", "--format", "csv"}, "MPE": {"optimize"}}[q.ask]
	if q.kind == q.ask {
		argv = append(argv, "--evidence", q.evidence)
	} else {
		argv = append(argv, "--assume", q.evidence)
	}
	if q.target != "" {
		argv = append(argv, "--only", q.target)
	}
	out, o, err := c.runGeosat(ctx, q, argv...)
	switch log := number(after(out, "log10-estimate ")); {
	case err != nil || o.verdict != "":
		if !math.IsNaN(log) {
			o.remark = fmt.Sprintf("(%.9g; expected %s)", log, q.answer)
		}
	case q.kind == "complex":
		o.verdict, o.remark = judgeComplex(after(out, "c s exact arb frac "), q.answer)
	case q.ask == "MAR":
		var got []float64
		for _, line := range strings.Split(strings.TrimSpace(out), "\n")[1:] {
			got = append(got, number(line[strings.LastIndex(line, ",")+1:]))
		}
		var want []string
		want, err = q.posteriors()
		o.verdict, o.remark = judge(got, want, marginalsAllowance)
	case q.kind == "BIF" && q.ask == "PR":
		o.verdict, o.remark = judge([]float64{number(after(out, "prec-sci "))}, []string{q.answer}, 0)
	case strings.Contains(out, "s UNSATISFIABLE"):
		o.verdict, o.remark = judgeLog(math.Inf(-1), q.answer, 0)
	default:
		o.verdict, o.remark = judgeLog(log, q.answer, 0)
	}
	return o, err
}

// runGeosat leaves the verdict empty if the run has finished.
func (c *config) runGeosat(ctx context.Context, q question, argv ...string) (string, outcome, error) {
	out, usage, err := c.output(ctx, append([]string{c.geosat}, append(argv, c.plain[q.path], "--threads", "1", "--timeout", c.timeout.String(), "--memory", c.memory)...)...)
	o := outcome{seconds: usage.Seconds}
	if usage.Failed {
		o.verdict = unfinished
	}
	return out, o, err
}

// countWeighted holds a count of a formula to the expected one: exactly, or within the bound that it prints.
func (c *config) countWeighted(ctx context.Context, q question, numbers string) (outcome, error) {
	out, o, err := c.runGeosat(ctx, q, "count", "--numbers", numbers)
	if err != nil || o.verdict != "" {
		return o, err
	}
	o.verdict = right
	want, known := new(big.Rat).SetString(q.answer)
	got, printed := new(big.Rat).SetString(after(out, "prec-sci ") + after(out, "arb frac "))
	bound, _ := new(big.Rat).SetString("0" + after(out, "error-bound "))
	if !known {
		o.remark = "(unchecked)"
	} else if !printed || !near(got, want, bound.Mul(bound, want)) {
		o.verdict = wrong
	}
	return o, nil
}

func near(got, want, distance *big.Rat) bool {
	gap := new(big.Rat).Sub(got, want)
	return gap.Abs(gap).Cmp(new(big.Rat).Abs(distance)) <= 0
}

// judgeComplex compares each part exactly, or to the decimals that are given.
func judgeComplex(got, want string) (verdict, remark string) {
	parts := regexp.MustCompile(`^(-?[\d./]+)(?:([-+][\d./]+)i)?$`)
	ours, theirs := parts.FindStringSubmatch(got), parts.FindStringSubmatch(want)
	if ours == nil || theirs == nil {
		return wrong, "(no number)"
	}
	for i := 1; i <= 2; i++ {
		a, _ := new(big.Rat).SetString(cmp.Or(ours[i], "0"))
		b, _ := new(big.Rat).SetString(cmp.Or(theirs[i], "0"))
		unit := new(big.Rat)
		if _, decimals, rounded := strings.Cut(theirs[i], "."); rounded {
			unit.SetString(fmt.Sprintf("1e-%d", len(decimals)))
		}
		if !near(a, b, unit) {
			distance, _ := a.Sub(a, b).Float64()
			return wrong, fmt.Sprintf("(off by %.1g)", distance)
		}
	}
	return right, ""
}
