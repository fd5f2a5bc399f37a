package dpll_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// A positive test makes a rare illness likelier, but health is still the best explanation.
func ExamplePosteriors() {
	n := &cnf.Network{
		Bayesian:  true,
		Variables: []cnf.Variable{{Name: "Ill", States: []string{"no", "yes"}}, {Name: "Test", States: []string{"negative", "positive"}}},
		Tables: []cnf.Table{
			{Scope: []int{0}, Entries: []float64{0.99, 0.01}},
			{Scope: []int{0, 1}, Entries: []float64{0.95, 0.05, 0.1, 0.9}},
		},
	}
	positive, err := n.State("Test", "positive")
	if err != nil {
		log.Fatal(err)
	}
	ctx, names := context.Background(), n.Task().Names
	opts := dpll.Options{Assume: []cnf.Lit{positive}, Numbers: dpll.Exact}
	evidence, posteriors, err := dpll.Posteriors(ctx, n, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("evidence:", evidence.Value.FloatString(4))
	for _, p := range posteriors[:2] {
		fmt.Println(names[p.State.Var()], p.Probability)
	}
	best, err := dpll.OptimizeNetwork(ctx, n, dpll.Goal{}, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("explanation:", names[best[0].Model[0].Var()])
	// Output:
	// evidence: 0.0585
	// Ill=no 11/13
	// Ill=yes 2/13
	// explanation: Ill=no
}
