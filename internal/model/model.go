package model

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/box/boxfile"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Model is what a file holds. Exactly one field is set.
type Model struct {
	Formula *cnf.Formula
	// Features stands beside Formula if that was made of a feature model.
	Features *feature.Model
	// Network is a Bayesian or Markov network, of which AsFormula makes clauses.
	Network *cnf.Network
	// Circuit is the text of a d-DNNF. It has a meaning only together with its
	// variables, which the caller gives to dpll.ReadCircuit.
	Circuit io.Reader
	// Boxes is the text of a box file, for the commands that run Tetris on one.
	Boxes io.Reader
}

// A reader makes a model of plain text. One that gives a formula obeys all the options.
type reader func(context.Context, *bufio.Reader, cnf.ReadOptions) (Model, error)

type format struct {
	begins func(head []byte) bool
	read   reader
}

// formats are tried in order. DIMACS needs no header, so it takes what is left.
var formats = slices.Concat(networkFormats, featureFormats, []format{
	{nnf.Detect, circuit},
	{boxfile.Begins, boxes},
	{func([]byte) bool { return true }, formula(cnf.Read)},
})

func circuit(_ context.Context, text *bufio.Reader, _ cnf.ReadOptions) (Model, error) {
	head, _ := text.Peek(text.Buffered()) // That much is there.
	return Model{Circuit: text}, ReserveForCircuit(largestVariable(head))
}

func boxes(_ context.Context, text *bufio.Reader, _ cnf.ReadOptions) (Model, error) {
	return Model{Boxes: text}, nil
}

func formula(read func(context.Context, io.Reader, cnf.ReadOptions) (*cnf.Formula, error)) reader {
	return func(ctx context.Context, text *bufio.Reader, opts cnf.ReadOptions) (Model, error) {
		f, err := read(ctx, text, opts)
		if err != nil {
			return Model{}, err
		}
		return Model{Formula: f}, reserveFor(f)
	}
}

// Read returns the model in r, which may be compressed. If r is in a well-known
// format that geosat does not read, the error names it.
func Read(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (Model, error) {
	opts.Name = cmp.Or(opts.Name, "input")
	text, head, err := textio.Peek(ctx, r, opts.Name)
	if err != nil {
		return Model{}, err
	}
	if err := refuseEvidence(opts.Name, head); err != nil {
		return Model{}, err
	}
	start := openingOf(head)
	m, err := formats[slices.IndexFunc(formats, func(f format) bool { return f.begins(head) })].read(ctx, text, opts)
	// Asking only after a failure costs a sound file nothing, and can never refuse one.
	if _, malformed := errors.AsType[*cnf.ParseError](err); malformed {
		err = cmp.Or(start.foreign(opts.Name), err)
	}
	return m, err
}

// ReadFormula is [Read] for a caller that needs clauses.
func ReadFormula(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*cnf.Formula, error) {
	m, err := Read(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	return m.AsFormula(cmp.Or(opts.Name, "input"))
}

// AsFormula returns the formula, or says what the named file holds in place of one.
func (m Model) AsFormula(name string) (*cnf.Formula, error) {
	switch {
	case m.Network != nil:
		return m.Network.Formula()
	case m.Circuit != nil:
		return nil, fmt.Errorf("%s: this is a d-DNNF circuit, and a formula is needed here; give the one that it was compiled from", name)
	case m.Boxes != nil:
		return nil, fmt.Errorf(`%s: this is a box file, not a formula; "geosat cover FILE" lists the points it leaves uncovered, and --count counts them`, name)
	}
	return m.Formula, nil
}
