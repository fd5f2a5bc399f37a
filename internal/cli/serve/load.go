package serve

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/productline/explain"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Source names a file, and says how to read it as the flags of count do.
type Source struct {
	Path                   string
	Mode, Dialect, Numbers string
	Show                   []string
	// Formula and Vars describe a circuit.
	Formula string
	Vars    int
}

// Model is what a file holds.
type Model struct {
	// Formula has no clauses if there is a circuit or a network, but only the variables and the task.
	Formula  *cnf.Formula
	Features *feature.Model // nil for a circuit or a network
	Circuit  *dpll.Circuit
	Network  *cnf.Network
	Warnings []string
}

// bytesPerVariable is the least that a variable costs a server.
const bytesPerVariable = 64

// loaded is a model that is ready for questions.
type loaded struct {
	*Model
	engine
	vocabulary
	rounded   bool
	models    *output.ModelFormat
	explainer *explain.Explainer // nil until it is needed
}

// Load takes a file's model, as a load request does, and returns the warnings about it.
func (s *Server) Load(ctx context.Context, from Source) ([]string, error) {
	m, err := s.Read(ctx, from)
	if err != nil {
		return nil, err
	}
	return m.Warnings, s.adopt(ctx, m, from.Numbers, nil)
}

func (s *Server) load(ctx context.Context, q *request, r *reply) (err error) {
	var m *Model
	switch {
	case (q.Path == "") == (q.clauses == nil):
		return errors.New(`load needs either "path" or "clauses"`)
	case q.clauses == nil && (q.names != nil || q.weights != nil):
		return errors.New(`"names" and "weights" go with "clauses"; a file has its own`)
	case q.clauses != nil && q.Mode+q.Dialect+q.Formula != "":
		return errors.New(`"mode", "dialect" and "formula" go with "path"`)
	case q.clauses != nil:
		m, err = q.model()
	default:
		m, err = s.readFile(ctx, q)
	}
	if err != nil && classify(err).code == badRequest {
		return &failure{badInput, err.Error()}
	} else if err != nil {
		return err
	}
	if err := s.adopt(ctx, m, q.Numbers, q.compile); err != nil {
		return err
	}
	return s.info(ctx, q, r)
}

func (s *Server) readFile(ctx context.Context, q *request) (*Model, error) {
	// Standard input has the requests, and the wait for a pipe's writer could not be cancelled.
	for _, path := range []string{q.Path, q.Formula} {
		if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is not a regular file", path)
		}
	}
	if q.show != nil && len(q.show) == 0 {
		return nil, errors.New(`"show" needs variables or features`)
	}
	for _, item := range q.show {
		word, err := asWord(item)
		if err != nil {
			return nil, fmt.Errorf(`"show": %w`, err)
		}
		q.Show = append(q.Show, word)
	}
	return s.Read(ctx, q.Source)
}

// adopt replaces the server's model, unless it fails. compile says whether to wait for a circuit, or to do without.
func (s *Server) adopt(ctx context.Context, m *Model, numbers string, compile *bool) error {
	opts := dpll.Options{Threads: s.Threads, Disable: s.Disable}
	if s.Memory > 0 {
		// A circuit under way, the counter and one other question each get a share, and the rest is for garbage.
		opts.Memory = int64(s.Memory / 5)
	}
	switch {
	case numbers == "exact" || numbers == "" && m.Network == nil:
		opts.Numbers = dpll.Exact
	case numbers == "float" || numbers == "":
		opts.Numbers = dpll.Float
	default:
		return fmt.Errorf("the numbers are exact or float, not %.60q", numbers)
	}
	if err := memory.Reserve(bytesPerVariable * memory.Size(m.Formula.Vars)); err != nil {
		return err
	}
	l := &loaded{Model: m, vocabulary: newVocabulary(m.Formula, m.Network), rounded: opts.Numbers == dpll.Float, models: output.NewModelFormat(m.Formula, true, true)}
	switch {
	case m.Network != nil:
		l.engine = &networkEngine{m.Network, afresh{opts}}
	case m.Formula.Imaginary != nil:
		l.engine = &complexEngine{m.Formula, afresh{opts}}
	default:
		e := newFormulaEngine(m, opts)
		if err := e.prepare(ctx, compile); err != nil {
			e.forget()
			return err
		}
		l.engine = e
	}
	s.unload()
	s.loaded = l
	return nil
}

func (s *Server) unload() {
	if s.loaded != nil {
		s.loaded.forget()
	}
	s.loaded = nil
}

// info describes the server and its model.
func (s *Server) info(_ context.Context, _ *request, r *reply) error {
	r.integer("protocol", Protocol)
	put(r, "version", s.Version)
	l := s.loaded
	if l == nil {
		return nil
	}
	kind, f := "formula", l.Formula
	numbers := dpll.Exact
	if l.rounded {
		numbers = dpll.Float
	}
	switch {
	case l.Network != nil:
		kind = "network"
	case l.Circuit != nil:
		kind = "circuit"
	}
	put(r, "kind", kind)
	put(r, "type", f.Task.String())
	put(r, "numbers", string(numbers))
	r.integer("vars", f.Own())
	r.flag("compiled", l.compiled())
	r.open("names", '[')
	for v := 1; len(f.Names) > 0 && v <= f.Own(); v++ {
		if name := l.quoted(v); name != nil {
			r.raw("", name)
		} else {
			r.raw("", []byte("null"))
		}
	}
	r.close(']')
	put(r, "warnings", append([]string{}, l.Warnings...))
	return nil
}

// model makes a formula of a load request's clauses. An explanation gives a clause's place for its line.
func (q *request) model() (*Model, error) {
	f := &cnf.Formula{Vars: max(q.Vars, len(q.names)), Names: map[int]string{}}
	lines := make([]int, len(q.clauses))
	for i, clause := range q.clauses {
		for _, l := range clause {
			switch {
			case l == 0 || l < -cnf.MaxVars || l > cnf.MaxVars:
				return nil, fmt.Errorf("clause %d has %d, which is no literal; a clause needs no 0 at its end", i+1, l)
			case q.Vars > 0 && l.Var() > q.Vars:
				return nil, fmt.Errorf("clause %d has the literal %d, but there are %d variables", i+1, l, q.Vars)
			}
			f.Vars = max(f.Vars, l.Var())
		}
		f.Clauses.Add(clause...)
		lines[i] = i + 1
	}
	if q.Vars > 0 && len(q.names) > q.Vars {
		return nil, fmt.Errorf("there are %d names for %d variables", len(q.names), q.Vars)
	}
	for i, name := range q.names {
		if name != "" {
			f.Names[i+1] = name
		}
	}
	words := newVocabulary(f, nil)
	if q.show != nil {
		shown, err := words.variables("show", q.show)
		if err != nil {
			return nil, err
		}
		f.Project(slices.Compact(slices.Sorted(slices.Values(shown)))...)
	}
	if q.weights != nil {
		if err := weigh(f, words, q.weights); err != nil {
			return nil, fmt.Errorf(`"weights": %w`, err)
		}
	}
	if err := f.Validate(); err != nil {
		return nil, err
	}
	return &Model{Formula: f, Features: feature.OfRows(f, "clauses", lines, nil)}, nil
}

// weigh gives literals their weights. As in a file, a lone weight from 0 to 1 leaves the rest of 1 to the negation.
func weigh(f *cnf.Formula, words vocabulary, text json.RawMessage) error {
	weights, err := words.numbers(text)
	if err != nil {
		return err
	}
	for l, w := range weights {
		other := weights[-l]
		switch _, shown := slices.BinarySearch(f.Shown, l.Var()); {
		case f.Task.Projected() && !shown:
			return fmt.Errorf("variable %d is hidden, so it cannot have a weight", l.Var())
		case other != nil:
		case w.Sign() < 0 || w.Cmp(big.NewRat(1, 1)) > 0:
			return fmt.Errorf("the weight of %d is no probability, so %d needs one of its own", l, -l)
		default:
			other = ratio.Complement(w)
		}
		if l < 0 {
			w, other = other, w
		}
		f.Weigh(l.Var(), w, other)
	}
	return nil
}
