package dpll_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

func ExampleCountReader() {
	result, err := dpll.CountReader(context.Background(), strings.NewReader("p cnf 3 2\n1 2 0\n-2 3 0\n"), dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count)
	// Output: 4
}

// A configurator asks many questions of one feature model.
func ExampleCounter_featureModel() {
	const steel, carbon, motor, battery, rack cnf.Lit = 1, 2, 3, 4, 5
	var bicycle cnf.Formula
	bicycle.Add(steel, carbon)
	bicycle.Add(-steel, -carbon)
	bicycle.Add(-motor, battery)
	bicycle.Add(-rack, -carbon)

	counter, err := dpll.NewCounter(&bicycle, dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, query := range [][]cnf.Lit{nil, {motor}, {rack, -battery}} {
		result, err := counter.Count(context.Background(), query...)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(query, result.Count)
	}
	// Output:
	// [] 9
	// [3] 3
	// [5 -4] 1
}

// Rain makes the grass wet with probability 9/10, and so does a sprinkler with
// probability 1/2. How likely is rain, given wet grass?
func ExampleCount_bayesianNetwork() {
	const rain, sprinkler, rainWets, sprinklerWets = 1, 2, 3, 4
	chance := func(a, b int64) cnf.Weight { return cnf.Weight{Pos: big.NewRat(a, b), Neg: big.NewRat(b-a, b)} }
	wet := cnf.Formula{DNF: true, Task: cnf.WMC, Weights: map[int]cnf.Weight{
		rain: chance(1, 5), sprinkler: chance(1, 4), rainWets: chance(9, 10), sprinklerWets: chance(1, 2),
	}}
	wet.Add(rain, rainWets)
	wet.Add(sprinkler, sprinklerWets)

	probability := func(evidence ...cnf.Lit) *big.Rat {
		result, err := dpll.Count(context.Background(), &wet, dpll.Options{Assume: evidence})
		if err != nil {
			log.Fatal(err)
		}
		return result.Value
	}
	fmt.Println(new(big.Rat).Quo(probability(rain), probability()))
	// Output: 73/113
}

// The join R(a,b), S(b,c) over values of two bits. Each pair that a table lacks
// is a clause, and the models are the rows of the join.
func ExampleModels_join() {
	var f cnf.Formula
	differs := func(attribute, value int) []cnf.Lit {
		high := cnf.Lit(2*attribute + 1)
		return []cnf.Lit{high * cnf.Lit(1-value&2), (high + 1) * cnf.Lit(1-value&1*2)}
	}
	for first, table := range []map[[2]int]bool{{{0, 1}: true, {2, 3}: true}, {{1, 2}: true, {1, 3}: true}} {
		for pair := range 16 {
			if x, y := pair/4, pair%4; !table[[2]int{x, y}] {
				f.Add(append(differs(first, x), differs(first+1, y)...)...)
			}
		}
	}
	for model, err := range dpll.Models(context.Background(), &f, dpll.Options{NaturalOrder: true}) {
		if err != nil {
			log.Fatal(err)
		}
		var row [3]int
		for i, l := range model {
			if l > 0 {
				row[i/2] += 2 - i%2
			}
		}
		fmt.Println(row)
	}
	// Output:
	// [0 1 2]
	// [0 1 3]
}

// Which pairs of the first two variables extend to a model, and what do they weigh?
func Example_projectedAndWeighted() {
	var f cnf.Formula
	f.Add(1, 2)
	f.Add(-1, 3, 4)
	for _, change := range []func(){
		func() {},
		func() { f.Project(1, 2) },
		func() { f.Weigh(1, big.NewRat(1, 4), big.NewRat(3, 4)) },
	} {
		change()
		result, err := dpll.Count(context.Background(), &f, dpll.Options{})
		fmt.Println(f.Task, result.Value.RatString(), err)
	}
	// Output:
	// mc 10 <nil>
	// pmc 3 <nil>
	// pwmc 5/4 <nil>
}
