package output

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// Best is the report of the optimize command.
type Best struct {
	Models []dpll.Ranked
	Format *ModelFormat
	// Weights says that the values are weights and not costs, and Rounded that they are to be printed as floats.
	Weights, Rounded bool
}

// Status says what is known, after a search that has or has not finished.
func (b *Best) Status(finished bool) string {
	switch {
	case finished && len(b.Models) == 0:
		return "UNSATISFIABLE"
	case finished:
		return "OPTIMUM FOUND"
	case len(b.Models) == 0:
		return Unknown
	}
	return "SATISFIABLE"
}

// Value returns the text of a model's value. A cost is a decimal where that is exact.
func (b *Best) Value(model dpll.Ranked) string {
	switch {
	case !b.Weights:
		return ratio.Format(model.Value)
	case b.Rounded:
		return scientific(model.Value)
	}
	return model.Value.RatString()
}

// Print writes the status and the models: as lines, or as a JSON object for each model.
func (b *Best) Print(w io.Writer, finished, asJSON bool) error {
	out, status := bufio.NewWriter(w), b.Status(finished)
	if !asJSON {
		fmt.Fprintln(out, "s", status)
	} else if len(b.Models) == 0 {
		fmt.Fprintf(out, "{\"status\":%q}\n", status)
	}
	for _, model := range b.Models {
		log, line := "-inf", b.Format.Spell(model.Model)
		if b.Weights && model.Value.Sign() != 0 {
			log = strconv.FormatFloat(log10(model.Value), 'g', 15, 64)
		}
		if asJSON {
			if log == "-inf" {
				log = "null"
			}
			fmt.Fprintf(out, `{"status":%q,"proved":%t,"value":%q,"log10":%s,%s`, status, model.Proved, b.Value(model), log, line[1:])
			continue
		}
		if !model.Proved {
			fmt.Fprintln(out, "c o this is the best model that was found, and it is not proved best")
		}
		if b.Weights {
			fmt.Fprintln(out, "c s log10-estimate", log)
		}
		fmt.Fprintf(out, "o %s\n%s", b.Value(model), line)
	}
	return out.Flush()
}
