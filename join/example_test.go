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

func plan(text string, rows [][]string, o join.Options) *join.Plan {
	query, err := join.Parse(text)
	if err != nil {
		log.Fatal(err)
	}
	table, err := join.NewTable(nil, rows)
	if err != nil {
		log.Fatal(err)
	}
	p, err := join.Prepare(context.Background(), query, map[string]*join.Table{"T": table}, o)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func Example_aggregates() {
	sales := [][]string{{"1", "north", "0.10"}, {"2", "north", "0.20"}, {"3", "south", "5"}}
	for row, err := range plan("Q(shop, count(), sum(x)) :- T(id, shop, x)", sales, join.Options{}).Rows(context.Background()) {
		fmt.Println(row, err)
	}
	// Output:
	// [north 2 0.3] <nil>
	// [south 1 5] <nil>
}

func Example_probabilities() {
	links := [][]string{{"a", "b", "0.5"}, {"b", "d", "0.5"}, {"a", "c", "0.5"}, {"c", "d", "0.5"}}
	options := join.Options{Probabilities: map[string]string{"T": "3"}}
	for row, err := range plan("Q(x, z) :- T(x, y), T(y, z)", links, options).Rows(context.Background()) {
		fmt.Println(row, err)
	}
	// Output: [a d 0.4375] <nil>
}

func ExamplePlan_Sample() {
	const draws, seed = 3, 1
	for row, err := range plan("T(a), T(b), a < b", [][]string{{"1"}, {"2"}, {"3"}}, join.Options{}).Sample(context.Background(), draws, seed) {
		fmt.Println(len(row), row[0] < row[1], err)
	}
	// Output:
	// 2 true <nil>
	// 2 true <nil>
	// 2 true <nil>
}
