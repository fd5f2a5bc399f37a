package peersolver

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
)

const (
	// maxLine bounds the part of one line that is kept; it fits a model of
	// several million variables.
	maxLine = 64 << 20
	// maxQuoted bounds the solver's own words in an error.
	maxQuoted = 160
)

// ErrWrongModel reports a model that falsifies a clause.
var ErrWrongModel = errors.New("its model falsifies a clause")

// output reads one of a solver's streams as it is written.
type output struct {
	vars int
	line []byte

	answer    Answer // the first one given
	found     int64  // how often it said satisfiable
	exhausted bool   // it said unsatisfiable after that
	total     *int64 // a number of models that it stated
	conflicts *int64
	values    []int8 // by variable; nil if no model was printed
	last      string // the last line that is not part of the protocol
}

func (o *output) Write(p []byte) (int, error) {
	for part := range bytes.Lines(p) {
		o.line = append(o.line, part[:min(len(part), maxLine-len(o.line))]...)
		if part[len(part)-1] == '\n' {
			o.finish()
		}
	}
	return len(p), nil
}

// finish interprets the line gathered so far.
func (o *output) finish() {
	line := strings.TrimSpace(string(o.line))
	o.line = o.line[:0]
	if literals, ok := strings.CutPrefix(line, "v "); ok {
		o.addValues(literals)
		return
	}
	line = line[:min(len(line), maxQuoted)]
	words := strings.FieldsFunc(strings.ToLower(line), func(c rune) bool { return c == ' ' || c == '\t' || c == ':' })
	if len(words) > 0 && words[0] != "c" {
		o.last = line
	}
	if len(words) > 1 && words[0] == "s" {
		words = words[1:]
	} else if len(words) > 2 && words[0] == "c" {
		words = words[1:]
	}
	switch {
	case len(words) == 1 && (words[0] == "satisfiable" || words[0] == "sat"):
		o.found++
		o.say(Satisfiable)
	case len(words) == 1 && (words[0] == "unsatisfiable" || words[0] == "unsat"):
		o.exhausted = o.found > 0
		o.say(Unsatisfiable)
	case len(words) > 1:
		o.statistic(words[0], words[1])
		if len(words) == 2 {
			o.statistic(words[1], words[0])
		}
	}
}

func (o *output) say(a Answer) {
	if o.answer == "" {
		o.answer = a
	}
}

// statistic takes note of "conflicts: 12", "12 conflicts" and the like. The
// last one stands, since solvers print their totals at the end.
func (o *output) statistic(name, value string) {
	n, err := strconv.ParseInt(value, 10, 64)
	if err != nil || n < 0 {
		return
	}
	switch name {
	case "conflicts":
		o.conflicts = &n
	case "models", "solutions":
		if o.total = &n; n > 0 {
			o.say(Satisfiable)
		}
	}
}

// models returns the outcome of a complete enumeration, or nil.
func (o *output) models() *int64 {
	if o.exhausted {
		return &o.found
	}
	return o.total
}

func (o *output) addValues(literals string) {
	for word := range strings.FieldsSeq(literals) {
		n, err := strconv.Atoi(word)
		if err != nil || n > o.vars || n < -o.vars {
			continue // The model is checked as a whole.
		}
		if o.values == nil {
			o.values = make([]int8, o.vars+1)
		}
		o.values[max(n, -n)] = int8(max(-1, min(n, 1)))
	}
}

// readModel takes the values from a result file such as MiniSat writes.
func (o *output) readModel(path string) error {
	text, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	o.addValues(string(text))
	return err
}

// model completes the printed values with false and checks them against f.
func (o *output) model(f *cnf.Formula) ([]cnf.Lit, error) {
	if o.values == nil {
		return nil, nil
	}
	model := make([]cnf.Lit, f.Vars)
	for i := range model {
		if model[i] = cnf.Lit(i + 1); o.values[i+1] <= 0 {
			model[i] = -model[i]
		}
	}
	for i := range f.Clauses.Len() {
		if !slices.ContainsFunc(f.Clauses.At(i), func(l cnf.Lit) bool { return model[l.Var()-1] == l }) {
			return nil, fmt.Errorf("%w (number %d)", ErrWrongModel, i+1)
		}
	}
	return model, nil
}
