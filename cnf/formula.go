package cnf

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"
)

// Limits on one formula. Input past them is refused before memory is spent on it.
const (
	MaxVars     = 1 << 26 // variables
	MaxClauses  = 1 << 28 // clauses, terms and XOR rows together
	MaxLiterals = 1 << 30 // literals in all rows together
	MaxExponent = 10_000  // magnitude of the decimal exponent of a weight or multiplier
)

// Lit is a literal as DIMACS writes it: v says that variable v is true, -v that
// it is false. Variables start at 1.
type Lit int32

// Var returns the literal's variable.
func (l Lit) Var() int {
	if l < 0 {
		return -int(l)
	}
	return int(l)
}

// Rows is a list of clauses, terms or XOR constraints in flat storage. The zero
// value is empty.
type Rows struct {
	lits []Lit
	ends []uint32 // ends[i] is one past row i's last literal
}

// Add appends a row, copying lits.
func (r *Rows) Add(lits ...Lit) {
	r.lits = append(r.lits, lits...)
	r.ends = append(r.ends, uint32(len(r.lits)))
}

// Len returns the number of rows.
func (r *Rows) Len() int { return len(r.ends) }

// Literals returns the number of literals in all rows.
func (r *Rows) Literals() int { return len(r.lits) }

// At returns row i, from 0. The slice shares the list's storage.
func (r *Rows) At(i int) []Lit {
	start := uint32(0)
	if i > 0 {
		start = r.ends[i-1]
	}
	return r.lits[start:r.ends[i]:r.ends[i]]
}

// All yields the rows in order. The slices share the list's storage.
func (r *Rows) All() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		for i := range r.ends {
			if !yield(r.At(i)) {
				return
			}
		}
	}
}

// Task says what is to be counted.
type Task uint8

// The tasks of the Model Counting Competition.
const (
	MC   Task = iota // models
	PMC              // assignments of the shown variables that extend to a model
	WMC              // the sum of the models' weights
	PWMC             // the sum of the weights of the assignments that PMC counts
)

// Projected reports whether the task counts over the shown variables only.
func (t Task) Projected() bool { return t == PMC || t == PWMC }

// Weighted reports whether the task sums weights.
func (t Task) Weighted() bool { return t == WMC || t == PWMC }

// String returns the competition's name for the task.
func (t Task) String() string {
	if t > PWMC {
		return fmt.Sprintf("Task(%d)", uint8(t))
	}
	return [...]string{"mc", "pmc", "wmc", "pwmc"}[t]
}

// ParseTask reads a task's name, in either case.
func ParseTask(name string) (Task, error) {
	switch strings.ToLower(name) {
	case "mc":
		return MC, nil
	case "pmc":
		return PMC, nil
	case "wmc":
		return WMC, nil
	case "pwmc", "wpmc":
		return PWMC, nil
	}
	return MC, fmt.Errorf("task %q is not supported: the tasks are mc, pmc, wmc and pwmc, with rational weights", name)
}

// Weight holds the weights of a variable's two literals.
type Weight struct{ Pos, Neg *big.Rat }

// Imaginary holds the imaginary parts of a weighted formula's numbers. Those that it lacks are 0.
type Imaginary struct {
	Weights    map[int]Weight
	Multiplier *big.Rat
}

// Formula is a counting problem. The zero value has no variables and one model.
type Formula struct {
	// Vars is the number of variables. Each counts, whether or not a row uses it.
	Vars int
	// Clauses must all hold; if DNF is set they are terms, and one must hold.
	Clauses Rows
	DNF     bool
	// XORs must all hold: each has an odd number of true literals.
	XORs Rows

	// Task says whether Shown and Weights apply. Project and Weigh set it with them.
	Task Task
	// Shown lists the variables of a projected task.
	Shown []int
	// Weights holds the weights of a weighted task by variable. A variable
	// without an entry weighs 1 either way.
	Weights map[int]Weight
	// Multiplier, unless nil, multiplies the count.
	Multiplier *big.Rat
	// Imaginary, unless nil, makes the weights complex.
	Imaginary *Imaginary
	// Auxiliary says that so many of the last variables are defined by the others. They
	// add no model, and are left out of models, samples and marginals.
	Auxiliary int

	// Names holds the feature names of the variables that have one.
	Names map[int]string
	// Aliases holds the other names of the variables that have several.
	Aliases map[int][]string
	// Helpers marks the named variables that stand for no feature. They count
	// like any other variable.
	Helpers map[int]bool
}

// Own returns the last variable that is not auxiliary.
func (f *Formula) Own() int { return f.Vars - f.Auxiliary }

// Add appends a clause (a term, if DNF is set) and raises Vars to cover it.
func (f *Formula) Add(lits ...Lit) {
	for _, l := range lits {
		f.Vars = max(f.Vars, l.Var())
	}
	f.Clauses.Add(lits...)
}

// Project makes the task count the assignments of these variables, in place of any that
// were shown. Setting Shown alone does nothing unless Task is a projected one.
func (f *Formula) Project(shown ...int) {
	if f.Shown = slices.Clone(shown); f.Task.Weighted() {
		f.Task = PWMC
	} else {
		f.Task = PMC
	}
}

// Weigh gives a variable its weights when true and when false, and makes the task a
// weighted one. Setting Weights alone does nothing unless it is.
func (f *Formula) Weigh(v int, pos, neg *big.Rat) {
	if f.Weights == nil {
		f.Weights = map[int]Weight{}
	}
	if f.Weights[v] = (Weight{pos, neg}); f.Task.Projected() {
		f.Task = PWMC
	} else {
		f.Task = WMC
	}
}

// Validate reports the first thing that makes a formula built in code
// meaningless or too large. Formulas from Read always pass.
func (f *Formula) Validate() error {
	switch {
	case f.Vars < 0 || f.Vars > MaxVars:
		return fmt.Errorf("%d variables: the range is 0 to %d", f.Vars, MaxVars)
	case f.Clauses.Len()+f.XORs.Len() > MaxClauses:
		return fmt.Errorf("more than %d clauses", MaxClauses)
	case f.Clauses.Literals()+f.XORs.Literals() > MaxLiterals:
		return fmt.Errorf("more than %d literals", MaxLiterals)
	case f.Auxiliary < 0 || f.Auxiliary > f.Vars:
		return fmt.Errorf("%d auxiliary variables: the range is 0 to %d", f.Auxiliary, f.Vars)
	case f.Task > PWMC:
		return fmt.Errorf("unknown task %d", f.Task)
	}
	for _, rows := range []*Rows{&f.Clauses, &f.XORs} {
		for _, l := range rows.lits {
			if uint(l.Var()-1) >= uint(f.Vars) {
				return fmt.Errorf("literal %d is outside the variables 1 to %d", l, f.Vars)
			}
		}
	}
	for _, v := range f.Shown {
		if v < 1 || v > f.Vars {
			return fmt.Errorf("shown variable %d is outside 1 to %d", v, f.Vars)
		}
	}
	if f.Imaginary != nil {
		if err := f.validateWeights(f.Imaginary.Weights); err != nil {
			return err
		}
	}
	return f.validateWeights(f.Weights)
}

func (f *Formula) validateWeights(weights map[int]Weight) error {
	for v, w := range weights {
		if v < 1 || v > f.Vars {
			return fmt.Errorf("weighted variable %d is outside 1 to %d", v, f.Vars)
		}
		if w.Pos == nil || w.Neg == nil {
			return fmt.Errorf("variable %d needs a weight for both literals", v)
		}
	}
	return nil
}
