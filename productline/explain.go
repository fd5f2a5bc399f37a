package productline

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/explain"
)

// Reason is a constraint as the file has it, or a rule of the tree as a sentence.
type Reason struct {
	File string
	Line int
	Text string
}

// Conflict says why choices are impossible.
type Conflict struct {
	// Choices and Reasons contradict each other, and would not without any one of them.
	// There are no Choices if the model has no configuration at all.
	Choices []cnf.Lit
	Reasons []Reason
	// TakeBack is a smallest set of all the choices without which the rest are possible.
	TakeBack []cnf.Lit
}

// Why returns nil if some configuration has all the choices.
func (m *Model) Why(ctx context.Context, choices ...cnf.Lit) (*Conflict, error) {
	e, err := explain.New(m.Formula, m.features)
	if err != nil {
		return nil, err
	}
	found, err := e.Why(ctx, choices)
	if found == nil {
		return nil, err
	}
	c := &Conflict{Choices: found.Choices, TakeBack: found.TakeBack}
	for _, r := range found.Reasons {
		c.Reasons = append(c.Reasons, Reason(r))
	}
	return c, nil
}

// Report describes the configurations that have some choices. It lists variables, ascending.
type Report struct {
	// Core features are in every one, and Dead ones in none.
	Core, Dead []int
	// FalseOptional features are wherever their parent is, although the tree leaves them
	// open. They are listed only if there are no choices.
	FalseOptional []int
	// Together holds the sets of two or more other features that are selected only together.
	Together [][]int
}

// Analyze returns nil if no configuration has all the choices.
func (m *Model) Analyze(ctx context.Context, choices ...cnf.Lit) (*Report, error) {
	e, err := explain.New(m.Formula, m.features)
	if err != nil {
		return nil, err
	}
	report, err := e.Analyze(ctx, choices)
	return (*Report)(report), err
}
