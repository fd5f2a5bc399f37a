package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geosat-solver/geosat/compare"
)

func ExampleRun() {
	report, err := compare.Run(context.Background(), compare.Options{
		Experiments: []compare.Experiment{{Family: compare.PigeonClique, N: 3, MinK: 2, MaxK: 4}},
		Engines:     []compare.Engine{compare.Ordered, compare.General},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range report.Series {
		fmt.Printf("%s: exponent %.2f, proved %v: %s\n", s.Engine, *s.Exponent, s.Bound, s.Verdict)
	}
	// Output:
	// ordered: exponent 1.47, proved ≥ 1.5: matches
	// general: exponent 1.00, proved ≤ 1: matches
}

func ExampleFamily_Generate() {
	triangle, err := compare.PigeonClique.Generate(3, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, box := range triangle.Boxes {
		fmt.Println(box)
	}
	// Output:
	// 0 0 *
	// 1 1 *
	// 0 * 0
	// 1 * 1
	// * 0 0
	// * 1 1
}
