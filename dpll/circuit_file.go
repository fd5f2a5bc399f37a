package dpll

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/formats/nnf"
)

// CircuitFormat names a text format for circuits.
type CircuitFormat string

// The formats, named for the compilers that brought them in.
const (
	D4  = CircuitFormat(nnf.D4)
	C2D = CircuitFormat(nnf.C2D)
)

// Write writes the circuit for other tools and for [ReadCircuit], which gets back
// its projection and notices damage. The formats have no place for names, weights
// or a multiplier.
func (c *Circuit) Write(w io.Writer, format CircuitFormat) error {
	return nnf.File{Circuit: c.nodes, Vars: c.task.Vars, Projected: c.task.Task.Projected(), Source: c.source}.Write(w, nnf.Format(format))
}

// CircuitOptions adjusts [ReadCircuit].
type CircuitOptions struct {
	// Name is what errors and warnings call the input.
	Name string
	// Vars, unless 0, is the number of variables, which d4's format does not state.
	Vars int
	// Warn, unless nil, receives each warning, led by the name.
	Warn func(message string)
	// Formula, unless nil, is what the circuit is said to be of. It gives Vars, and Warn
	// is told if the circuit is found to have other models, or was compiled from other
	// clauses. That check is as thorough as is cheap, so silence proves nothing.
	Formula *cnf.Formula
	// Root, unless nil, is the id of the root in another compiler's file in d4's format.
	Root *int
}

// ReadCircuit reads a d-DNNF in either format, smooth or not, and perhaps
// compressed. A file that is cut, damaged, cyclic or not decomposable gives a
// [cnf.ParseError]. That the children of an OR have no model in common is trusted.
//
// In another compiler's file, the variables that are never mentioned are free.
// [Circuit.WithTask] hides them, and adds names and weights.
func ReadCircuit(ctx context.Context, r io.Reader, opts CircuitOptions) (*Circuit, error) {
	name := cmp.Or(opts.Name, "input")
	file, err := nnf.Read(ctx, r, name, opts.Root)
	if err != nil {
		return nil, err
	}
	task := &cnf.Formula{Vars: cmp.Or(opts.Vars, file.Vars)}
	if opts.Formula != nil {
		if err := opts.Formula.Validate(); err != nil {
			return nil, err
		}
		task.Vars, opts.Vars = opts.Formula.Vars, opts.Formula.Vars
	}
	if task.Vars < file.Vars {
		return nil, fmt.Errorf("%s: the circuit has %d variables, not %d", name, file.Vars, task.Vars)
	}
	if err := task.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if opts.Warn != nil {
		warnOfDoubts(file, name, opts.Vars, opts.Warn)
	}
	if opts.Warn != nil && opts.Formula != nil {
		if reason, err := file.Audit(ctx, opts.Formula); err != nil {
			return nil, err
		} else if reason != "" {
			opts.Warn(fmt.Sprintf("%s: the circuit does not seem to be the formula's, since %s; the answers are the circuit's", name, reason))
		}
	}
	var free []int32
	for v, use := range file.Circuit.Uses(task.Vars) {
		if use != ddnnf.Unused && file.Projected {
			task.Shown = append(task.Shown, v)
		} else if use == ddnnf.Unused && !file.Projected && v > 0 {
			free = append(free, int32(v))
		}
	}
	if file.Projected {
		task.Task = cnf.PMC
	} else if free != nil {
		file.Circuit = file.Circuit.Rescope(free, func(int32) bool { return false })
	}
	c := newCircuit(file.Circuit, task, Result{})
	c.source = file.Source
	return c, nil
}

func warnOfDoubts(file *nnf.Reading, name string, vars int, warn func(string)) {
	for _, doubt := range file.Doubts {
		warn(doubt)
	}
	stated := file.Sealed || file.Format == nnf.C2D
	switch {
	case file.Projected || file.Circuit.Root() == ddnnf.None:
	case vars == 0 && !stated:
		warn(fmt.Sprintf("%s: d4's format does not state the variables, so they are taken to be 1 to %d, with the %d that are never mentioned free; "+
			"give --vars or --formula, or --show if the circuit is projected", name, file.Vars, file.Absent))
	case vars == 0 && !file.Sealed && file.Absent > 0:
		warn(fmt.Sprintf("%s: %d of the %d variables are never mentioned, and are taken to be free; give --show or --formula if the circuit is projected",
			name, file.Absent, file.Vars))
	case vars > file.Vars && stated:
		warn(fmt.Sprintf("%s: the circuit was made for %d variables, so the other %d are free", name, file.Vars, vars-file.Vars))
	}
}
