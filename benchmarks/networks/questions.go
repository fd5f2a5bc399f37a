package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// question is a row of a table of expected answers.
type question struct {
	kind, path string
	ask        string // PR, MAR or MPE: for a formula, PR
	evidence   string // a list of literals, or for a UAI file its path
	target     string // the variable whose posteriors a BIF file is asked for
	answer     string
}

func (q question) name() string { return filepath.Base(q.path) }

func (q question) extension() string { return filepath.Ext(strings.TrimSuffix(q.path, ".xz")) }

func (c *config) questions() (all []question, err error) {
	corpus, err := filepath.Abs(c.corpus)
	if err != nil {
		return nil, err
	}
	for _, folder := range []string{"networks", "complex", "."} {
		text, err := os.ReadFile(filepath.Join(corpus, folder, "expected.tsv"))
		if err != nil {
			return nil, err
		}
		for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
			switch cells := strings.Split(line, "\t"); {
			case len(cells) < 3:
				return nil, fmt.Errorf("%s: the row %.40q is too short", folder, line)
			case folder != ".":
				all = append(all, parseQuestion(filepath.Join(corpus, folder, cells[0]), cells[1], cells[2]))
			case cells[0] == "wmc":
				all = append(all, question{kind: "wmc", ask: "PR", path: filepath.Join(corpus, cells[1]), answer: cells[len(cells)-1]})
			}
		}
	}
	return all, nil
}

func parseQuestion(path, text, answer string) question {
	q := question{kind: "BIF", ask: "PR", path: path, answer: answer}
	switch {
	case q.extension() == ".uai":
		q.ask, _, _ = strings.Cut(text, ":")
		q.kind, q.evidence = q.ask, strings.TrimSuffix(path, ".xz")+".evid"
	case q.extension() == ".cnf":
		_, q.evidence, _ = strings.Cut(text, "assuming ")
		q.kind = "complex"
	case strings.HasPrefix(text, "MPE"):
		_, q.evidence, _ = strings.Cut(text, " with ")
		q.ask = "MPE"
	default:
		q.evidence = strings.TrimSuffix(strings.TrimPrefix(text, "P("), ")")
		if target, evidence, conditional := strings.Cut(q.evidence, " | "); conditional {
			q.ask, q.target, q.evidence = "MAR", target, evidence
		}
	}
	return q
}

// posteriors returns the expected ones in the order of the states.
func (q question) posteriors() (all []string, err error) {
	file, inFile := strings.CutPrefix(q.answer, "in ")
	if !inFile {
		for item := range strings.SplitSeq(q.answer, ",") {
			all = append(all, item[strings.LastIndex(item, "=")+1:])
		}
		return all, nil
	}
	text, err := os.ReadFile(filepath.Join(filepath.Dir(q.path), file))
	words := strings.Fields(string(text))
	for at := 2; at < len(words) && err == nil; {
		var states int
		if states, err = strconv.Atoi(words[at]); err == nil && (states < 1 || at+states >= len(words)) {
			err = fmt.Errorf("%s is cut short", file)
		} else if err == nil {
			all, at = append(all, words[at+1:at+1+states]...), at+1+states
		}
	}
	return all, err
}

// gap returns how far a number is from an expected one, and the unit of that one's last digit.
// An expected number is taken to have six digits at least, since its zeros at the end are left out.
func gap(got float64, want string) (distance, unit float64) {
	expected, err := strconv.ParseFloat(want, 64)
	if err != nil || math.IsNaN(got) {
		return math.Inf(1), 0
	} else if got == expected {
		return 0, 0
	}
	mantissa, _, _ := strings.Cut(want, "e")
	digits := max(len(strings.TrimLeft(strings.ReplaceAll(mantissa, ".", ""), "-0")), 6)
	return math.Abs(got - expected), max(math.Pow(10, math.Floor(math.Log10(math.Abs(expected)))+1-float64(digits)), 1e-12)
}

// number reads a word, or returns no number.
func number(word string) float64 {
	if x, err := strconv.ParseFloat(word, 64); err == nil {
		return x
	}
	return math.NaN()
}

// judge compares numbers with the expected ones. They are right if each agrees to the digits given,
// or else is within the allowance, in which case the remark says how near they are.
func judge(got []float64, want []string, allowance float64) (verdict, remark string) {
	if len(got) != len(want) {
		return wrong, fmt.Sprintf("%d numbers, not %d", len(got), len(want))
	}
	worst := 0.0
	for i := range got {
		if distance, unit := gap(got[i], want[i]); !(distance <= 0.51*unit) || math.IsInf(distance, 0) {
			worst = max(worst, distance)
		}
	}
	if worst > 0 {
		remark = fmt.Sprintf("(off by %.1g)", worst)
	}
	if worst > allowance {
		return wrong, remark
	}
	return right, remark
}

// judgeLog is judge for one logarithm, which may be expected only as a lower bound.
func judgeLog(got float64, want string, allowance float64) (verdict, remark string) {
	if bound, isBound := strings.CutPrefix(want, ">= "); isBound && got > number(bound)+1e-8 {
		return right, fmt.Sprintf("(%.12g passes the bound)", got)
	} else if isBound {
		want = bound
	}
	return judge([]float64{got}, []string{want}, allowance)
}
