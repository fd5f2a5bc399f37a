package geores_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geosat-solver/geosat/geores"
)

func ExampleTetris_Points() {
	problem := geores.Problem{Space: geores.Space{2, 2}}
	for _, text := range []string{"* 0", "00 *", "* 11", "10 1"} {
		box, _ := geores.ParseBox(text)
		problem.Boxes = append(problem.Boxes, box)
	}
	tetris, err := geores.New(problem, geores.Options{Load: geores.Reloaded})
	if err != nil {
		log.Fatal(err)
	}
	for point, err := range tetris.Points(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(point)
	}
	// Output:
	// [1 2]
	// [3 2]
}

func ExampleResolve() {
	w1, _ := geores.ParseBox("* 00")
	w2, _ := geores.ParseBox("10 01")
	fmt.Println(geores.Resolve(w1, w2))
	// Output: 10 0 true
}

func ExampleSplitRange() {
	fmt.Println(geores.SplitRange(6, 10, 4))
	// Output: [011 100 1010]
}
