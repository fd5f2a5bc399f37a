package main

import (
	"context"
	_ "embed"
	"math"
	"strings"
)

//go:embed agrum.py
var agrumScript string

// What the rivals print has few digits.
const rivalAllowance = 2e-3

func (c *config) askRival(ctx context.Context, q question) (outcome, error) {
	switch {
	case q.kind == "wmc":
		return c.countWeighted(ctx, q, "exact")
	case (q.kind == "PR" || q.kind == "MPE") && c.toulbar2 != "":
		return c.askToulbar2(ctx, q)
	case (q.kind == "MAR" || q.kind == "BIF" && q.ask != "MPE") && c.python != "":
		return c.askAgrum(ctx, q)
	}
	return outcome{verdict: notRun}, nil
}

func (c *config) askToulbar2(ctx context.Context, q question) (outcome, error) {
	argv := []string{c.toulbar2, c.plain[q.path], q.evidence}
	if q.kind == "PR" {
		argv = append(argv, "-logz")
	}
	out, usage, err := c.output(ctx, argv...)
	o, log := outcome{verdict: unfinished, seconds: usage.Seconds}, number(after(out, "Log10(Z) <= "))
	if _, optimum, found := strings.Cut(out, "\nOptimum: "); q.kind == "MPE" && found {
		log = -number(after(optimum, "energy: ")) / math.Ln10
	} else if strings.Contains(out, "No solution") {
		log = math.Inf(-1)
	}
	if !math.IsNaN(log) && !usage.TimedOut {
		o.verdict, o.remark = judgeLog(log, q.answer, rivalAllowance)
	}
	return o, err
}

// askAgrum takes the script's own time, which leaves out the start of Python.
func (c *config) askAgrum(ctx context.Context, q question) (outcome, error) {
	out, usage, err := c.output(ctx, c.python, "-c", agrumScript, strings.TrimSuffix(c.memory, "GiB"), c.plain[q.path], q.evidence, q.target)
	words := strings.Fields(out)
	if err != nil || usage.Failed || len(words) < 2 {
		return outcome{verdict: unfinished, seconds: usage.Seconds}, err
	}
	o, want := outcome{seconds: number(words[0])}, []string{q.answer}
	if q.ask == "MAR" {
		want, err = q.posteriors()
	}
	var got []float64
	for _, word := range words[1:] {
		got = append(got, number(word))
	}
	o.verdict, o.remark = judge(got, want, rivalAllowance)
	return o, err
}
