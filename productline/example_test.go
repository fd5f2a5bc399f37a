package productline_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/productline"
)

func camper() *productline.Model {
	m, err := productline.Open(context.Background(), "../examples/camper.uvl")
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func ExampleRead() {
	const text = `features
    Phone
        optional
            Camera {Price 40}
            Flash
constraints
    Flash => Camera`
	ctx := context.Background()
	m, err := productline.Read(ctx, strings.NewReader(text), cnf.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := dpll.Count(ctx, m.Formula, dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	prices, err := m.Attribute("Price")
	fmt.Println(result.Value.RatString(), m.Formula.Names[2], prices[2].RatString(), err)
	// Output: 3 Camera 40 <nil>
}

func ExampleModel_Why() {
	m := camper()
	choices, err := m.Choices(`Solar,"Roof tent"`)
	if err != nil {
		log.Fatal(err)
	}
	conflict, err := m.Why(context.Background(), choices...)
	if err != nil {
		log.Fatal(err)
	}
	for _, reason := range conflict.Reasons {
		fmt.Println(reason.Line, reason.Text)
	}
	fmt.Println(len(conflict.TakeBack), "choice to take back")
	// Output:
	// 23 Solar => !"Roof tent"
	// 1 choice to take back
}

func ExampleModel_Analyze() {
	m := camper()
	report, err := m.Analyze(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range report.Dead {
		fmt.Println(m.Formula.Names[v], "is dead")
	}
	// Output: Sauna is dead
}

func ExampleModel_Suite() {
	m := camper()
	suite, err := m.Suite(context.Background(), productline.SuiteOptions{Only: m.Leaves()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(suite.Configurations), "configurations cover", suite.Covered, "pairs; at least", suite.LowerBound, "are needed")
	// Output: 6 configurations cover 103 pairs; at least 6 are needed
}
