package join_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/geosat-solver/geosat/join"
)

func Example() {
	ctx := context.Background()
	query, err := join.Parse(`Q(a,c) :- Flight(a,b), Flight(b,c), !Flight(a,c), a != c`)
	if err != nil {
		log.Fatal(err)
	}
	flights, err := join.ReadTable(ctx, strings.NewReader("from,to\nOSL,KEF\nKEF,BOS\nKEF,OSL\n"), join.TableOptions{Header: join.Yes})
	if err != nil {
		log.Fatal(err)
	}
	plan, err := join.Prepare(ctx, query, map[string]*join.Table{"Flight": flights}, join.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range plan.Rows(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row)
	}
	// Output: [OSL BOS]
}

func ExamplePlan_Explain() {
	query, _ := join.Parse("E(a,b), E(b,c), E(a,c)")
	edges, _ := join.NewTable(nil, [][]string{{"1", "2"}, {"2", "3"}, {"1", "3"}})
	plan, err := join.Prepare(context.Background(), query, map[string]*join.Table{"E": edges}, join.Options{})
	if err != nil {
		log.Fatal(err)
	}
	e := plan.Explain()
	fmt.Printf("%v %v %.1f\n", e.Order, e.Acyclic, e.FractionalHypertreeWidth.Value)
	// Output: [a b c] false 1.5
}
