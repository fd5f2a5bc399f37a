package join

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/sat/modelcheck"
)

// Repeats says what a [Decoder] does with a model whose row an earlier one had.
type Repeats uint8

const (
	// AutoRepeats gives a row for each model, so that samples keep their frequencies. Only
	// models that set variables outside the head are merged, into one for each row.
	AutoRepeats = Repeats(legend.MergeHidden)
	// KeepRepeats gives a row for each model.
	KeepRepeats = Repeats(legend.KeepRepeats)
	// DropRepeats gives each row once.
	DropRepeats = Repeats(legend.DropRepeats)
)

// Decoder turns the models of an exported query back into rows.
type Decoder struct {
	// Warn, unless nil, hears from Rows of doubtful input, such as an empty one.
	Warn func(message string)
	// NoCheck has Rows take the models on trust, and not check them against the clauses.
	NoCheck bool
	Repeats Repeats

	export *legend.Export
}

// ReadDecoder reads a CNF that [Plan.Export] wrote. name is for messages.
func ReadDecoder(ctx context.Context, exported io.Reader, name string) (*Decoder, error) {
	export, err := legend.Read(ctx, exported, name)
	if err != nil {
		return nil, err
	}
	if export.DNF {
		return nil, fmt.Errorf("%s: this is a DNF of gaps, whose models are not answers; export a CNF", name)
	}
	return &Decoder{export: export}, nil
}

// Columns returns the names of a row's cells.
func (d *Decoder) Columns() []string {
	names := make([]string, len(d.export.Columns))
	for i, field := range d.export.Columns {
		names[i] = field.Name
	}
	return names
}

// Rows reads a solver's output, whose models are lines such as "v 1 -2 3 0", and
// yields their rows as [Plan.Rows] does. A model that the clauses rule out ends
// the rows with an error. name is for messages.
func (d *Decoder) Rows(ctx context.Context, models io.Reader, name string) iter.Seq2[[]string, error] {
	warn := d.Warn
	if warn == nil {
		warn = func(string) {}
	}
	export := *d.export
	if d.NoCheck {
		export = legend.Export{Legend: export.Legend}
	}
	export.Repeats = legend.Repeats(d.Repeats)
	newChecker := func(f *cnf.Formula) legend.Checker { return modelcheck.New(ctx, f) }
	return rowsThenError(func(yield func([]string) bool) error {
		return export.Decode(ctx, models, name, newChecker, warn, yield)
	})
}
