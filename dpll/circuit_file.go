package dpll

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// CircuitFormat names a text format for circuits.
type CircuitFormat string

// The formats, named for the compilers that brought them in.
const (
	D4  = CircuitFormat(ddnnf.D4)
	C2D = CircuitFormat(ddnnf.C2D)
)

// Write writes the circuit for other tools and for [ReadCircuit], which gets back
// its projection. The formats have no place for names, weights or a multiplier.
func (c *Circuit) Write(w io.Writer, format CircuitFormat) error {
	return ddnnf.File{Circuit: c.nodes, Vars: c.task.Vars, Projected: c.task.Task.Projected()}.Write(w, ddnnf.Format(format))
}

// CircuitOptions adjusts [ReadCircuit].
type CircuitOptions struct {
	// Name is what errors and warnings call the input.
	Name string
	// Vars, unless 0, is the number of variables, which d4's format does not state.
	Vars int
	// Warn, unless nil, receives each warning, led by the name.
	Warn func(message string)
}

// ReadCircuit reads a d-DNNF in either format, smooth or not, and perhaps
// compressed. A file that is cut, cyclic or not decomposable gives a
// [cnf.ParseError]. That the children of an OR have no model in common is trusted.
//
// In another compiler's file, the variables that are never mentioned are free.
// [Circuit.WithTask] hides them, and adds names and weights.
func ReadCircuit(ctx context.Context, r io.Reader, opts CircuitOptions) (*Circuit, error) {
	name := cmp.Or(opts.Name, "input")
	file, err := ddnnf.Read(ctx, r, name)
	if err != nil {
		return nil, err
	}
	task := &cnf.Formula{Vars: cmp.Or(opts.Vars, file.Vars)}
	if task.Vars < file.Vars {
		return nil, fmt.Errorf("%s: the circuit has %d variables, not %d", name, file.Vars, task.Vars)
	}
	if err := task.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if opts.Warn != nil {
		warnOfDoubts(file, name, opts.Vars, opts.Warn)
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
	return newCircuit(file.Circuit, task, Result{}), nil
}

func warnOfDoubts(file *ddnnf.Reading, name string, vars int, warn func(string)) {
	if file.Trusted != 0 {
		warn(fmt.Sprintf("%s:%d: this OR does not plainly decide a variable; the answers are right only if no OR has two children with a model in common",
			name, file.Trusted))
	}
	stated := file.Sealed || file.Format == ddnnf.C2D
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
