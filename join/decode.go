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

// Decoder turns the models of an exported query back into rows.
type Decoder struct {
	// Warn, unless nil, hears from Rows of doubtful input, such as an empty one.
	Warn func(message string)
	// NoCheck has Rows take the models on trust, and not check them against the clauses.
	NoCheck bool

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
// yields their rows as [Plan.Rows] does. Models that differ only outside the head
// give one row. A model that the clauses rule out ends the rows with an error.
// name is for messages.
func (d *Decoder) Rows(ctx context.Context, models io.Reader, name string) iter.Seq2[[]string, error] {
	warn := d.Warn
	if warn == nil {
		warn = func(string) {}
	}
	export := *d.export
	if d.NoCheck {
		export = legend.Export{Legend: export.Legend}
	}
	newChecker := func(f *cnf.Formula) legend.Checker { return modelcheck.New(ctx, f) }
	return rowsThenError(func(yield func([]string) bool) error {
		return export.Decode(ctx, models, name, newChecker, warn, yield)
	})
}
