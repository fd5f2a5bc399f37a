package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
)

// Engine is a refuter that comes with geosat.
type Engine string

// The engines.
const (
	Tree     Engine = "tree"     // Tetris without caching
	Ordered  Engine = "ordered"  // Tetris-Preloaded
	Balanced Engine = "balanced" // Tetris-Preloaded with load balancing
	// General is Tetris on the bits, free to take them out of their order. Its
	// resolvents are clauses but no longer dyadic boxes.
	General Engine = "general"
	// Gophersat is an independent CDCL solver. It runs in a child process; see
	// [Options.Geosat].
	Gophersat Engine = peersolver.Gophersat
)

func engines() []Engine { return []Engine{Tree, Ordered, Balanced, General, Gophersat} }

// Solver is another program that reads DIMACS and answers with an s line or
// with exit status 10 or 20.
type Solver struct {
	// Name labels its rows. cadical, clasp, cryptominisat, gini, kissat, minisat
	// and picosat are presets, which know their arguments.
	Name string
	// Path is the program. If empty, it is looked up by Name.
	Path string
	// Args go before the preset's arguments, or before the formula's path. An
	// argument that holds {cnf}, the formula's path, or {proof}, where to write
	// RUP or LRAT, turns the preset off. No shell reads them.
	Args []string
}

// Experiment is the members of a family with one n and each k from MinK to MaxK.
type Experiment struct {
	Family     Family
	N          int
	MinK, MaxK int
}

// Defaults returns the experiments that show each separation of the paper.
func Defaults() []Experiment {
	return []Experiment{
		{ParityPath, 4, 2, 4},
		{OrderedHard, 3, 4, 8},
		{OrderedHard, 4, 2, 6},
		{TreewidthHard, 2, 2, 5},
		{PigeonClique, 3, 3, 5},
		{PigeonClique, 4, 2, 4},
	}
}

// Experiments returns sizes of the family that take seconds: for the given n, or
// for the usual ones if n is 0.
func (f Family) Experiments(n int) []Experiment {
	usual := slices.DeleteFunc(Defaults(), func(e Experiment) bool { return e.Family != f || n != 0 && e.N != n })
	if len(usual) > 0 {
		return usual
	}
	// The hardest engine's work grows about 2^n times with each k.
	n = cmp.Or(n, 1)
	largest := min(max(2, 14/n), 12)
	return []Experiment{{f, n, max(1, largest-4), largest}}
}

// engines returns those that the family tells apart.
func (f Family) engines() []Engine {
	switch f {
	case ParityPath:
		return []Engine{Tree, Ordered, Gophersat}
	case OrderedHard:
		return []Engine{Ordered, Balanced, Gophersat}
	case PigeonClique:
		return []Engine{Ordered, Balanced, General, Gophersat}
	}
	return []Engine{Ordered, Gophersat}
}

// Instance is a problem of the caller's own: set either Boxes or Formula. Of a
// formula only the clauses matter, and it may have no XOR rows or DNF terms.
type Instance struct {
	Name    string
	Boxes   *geores.Problem
	Formula *cnf.Formula
}

// DefaultRunTimeout is the time that one run may take unless told otherwise.
const DefaultRunTimeout = 10 * time.Second

// Options say what [Run] measures.
type Options struct {
	Experiments []Experiment
	Instances   []Instance
	// Engines, if nil, are those that each family tells apart, and all of them
	// on an instance.
	Engines []Engine
	Solvers []Solver

	// AllOrders has Tree and Ordered try every attribute order and report the
	// one with the fewest resolutions. Past seven attributes they keep the given
	// order, and the point's note says so; of TreewidthHard they permute the
	// primary attributes, since its bound is for orders of least width.
	AllOrders bool
	// RunTimeout bounds one run of one engine or solver, and ten times as much
	// bounds the check of its proof. Zero is DefaultRunTimeout.
	RunTimeout time.Duration
	// ProofDir, unless empty, receives each proof that checked, with its formula.
	ProofDir string
	// Geosat is the path of the geosat command, which hosts Gophersat. If empty,
	// it is looked up by name.
	Geosat string
	// Progress, unless nil, is told of each run before it starts.
	Progress func(run string)
}

// Validate reports the first thing in o that [Run] would refuse.
func (o *Options) Validate() error {
	for _, e := range o.Experiments {
		if e.MinK > e.MaxK {
			return fmt.Errorf("k cannot run from %d to %d", e.MinK, e.MaxK)
		}
		if err := cmp.Or(e.Family.validate(e.N, e.MinK), e.Family.validate(e.N, e.MaxK)); err != nil {
			return err
		}
	}
	for i, e := range o.Engines {
		if !slices.Contains(engines(), e) {
			return fmt.Errorf("no engine is named %q: the engines are %s, %s, %s, %s and %s", string(e), Tree, Ordered, Balanced, General, Gophersat)
		}
		if slices.Contains(o.Engines[:i], e) {
			return fmt.Errorf("the engine %s is named twice", e)
		}
	}
	for i, s := range o.Solvers {
		switch {
		case s.Name == "":
			return errors.New("a solver needs a name")
		case slices.Contains(engines(), Engine(s.Name)):
			return fmt.Errorf("%s is the name of a built-in engine; give the solver another", s.Name)
		case slices.ContainsFunc(o.Solvers[:i], func(t Solver) bool { return t.Name == s.Name }):
			return fmt.Errorf("two solvers are named %q", s.Name)
		}
	}
	if o.RunTimeout < 0 {
		return errors.New("the time for a run cannot be negative")
	}
	return nil
}
