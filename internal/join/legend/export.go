package legend

import (
	"bytes"
	"context"
	"io"

	"github.com/geosat-solver/geosat/cnf"
)

// Repeats says what becomes of a model whose row an earlier one had.
type Repeats uint8

// The ways to treat a repeat.
const (
	// MergeHidden keeps it, unless the model sets a hidden variable: a solver that
	// ignores the projection lists a row once for each way to derive it.
	MergeHidden Repeats = iota
	KeepRepeats
	DropRepeats
)

// Export is an exported file.
type Export struct {
	*Legend
	// Formula is nil if the file is a DNF or has only the comments.
	Formula  *cnf.Formula
	Repeats  Repeats
	warnings []string // from reading Formula
}

// Read reads an exported file's legend and then, unless it is a DNF, its formula.
func Read(ctx context.Context, r io.Reader, name string) (*Export, error) {
	var head bytes.Buffer // r may be a pipe, and the formula's reader starts over.
	p, err := readComments(ctx, io.TeeReader(r, &head), name)
	if err != nil {
		return nil, err
	}
	e := &Export{Legend: p.Legend}
	if p.hasFormula && !e.DNF {
		warn := func(message string) { e.warnings = append(e.warnings, message) }
		e.Formula, err = cnf.Read(ctx, io.MultiReader(&head, r), cnf.ReadOptions{Name: name, Warn: warn})
	} else {
		e.warnings = []string{name + ": there are no clauses to check the models against"}
	}
	return e, err
}
