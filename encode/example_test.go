package encode_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
)

func ExampleCNF() {
	box, _ := geores.ParseBox("10 0")
	f, err := encode.CNF(geores.Space{2, 2}, []geores.Box{box})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Vars, f.Clauses.At(0))
	// Output: 4 [-1 2 3]
}

// The gaps of the even numbers are the odd ones: four dyadic boxes, or one literal.
func ExampleMerge() {
	f, err := encode.GapDNF(geores.Space{3}, [][]uint64{{0}, {2}, {4}, {6}})
	if err != nil {
		log.Fatal(err)
	}
	merged, err := encode.Merge(context.Background(), &f.Clauses)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Collect(f.Clauses.All()))
	fmt.Println(slices.Collect(merged.All()))
	// Output:
	// [[-1 -2 3] [-1 2 3] [1 -2 3] [1 2 3]]
	// [[3]]
}
