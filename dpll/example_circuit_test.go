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

// One compilation answers a configurator's questions about a feature model.
func ExampleCompile() {
	const phone, camera, flash, fax = 1, 2, 3, 4
	f := cnf.Formula{Names: map[int]string{phone: "Phone", camera: "Camera", flash: "Flash", fax: "Fax"}}
	f.Add(phone)
	f.Add(-flash, camera)
	f.Add(-fax, -phone)

	ctx := context.Background()
	circuit, err := dpll.Compile(ctx, &f, dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	total, marginals, err := circuit.Marginals(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range marginals {
		fmt.Println(f.Names[m.Var], new(big.Rat).Quo(m.Value, total.Value), m.Core, m.Dead)
	}
	result, err := circuit.Count(ctx, camera, -flash)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count, "with a camera and no flash")
	// Output:
	// Phone 1/1 true false
	// Camera 2/3 false false
	// Flash 1/3 false false
	// Fax 0/1 false true
	// 1 with a camera and no flash
}

// Variable 1 is true in two of the three models.
func ExampleCircuit_Samples() {
	var f cnf.Formula
	f.Add(1, 2)
	ctx := context.Background()
	circuit, err := dpll.Compile(ctx, &f, dpll.Options{})
	if err != nil {
		log.Fatal(err)
	}
	draws, hits := 0.0, 0.0
	for model, err := range circuit.Samples(ctx, 42) {
		if err != nil {
			log.Fatal(err)
		}
		if model[0] > 0 {
			hits++
		}
		if draws++; draws == 10_000 {
			break
		}
	}
	fmt.Printf("%.1f\n", hits/draws)
	// Output: 0.7
}

// Another compiler's circuit for (1 or 2) gets weights, and another format.
func ExampleReadCircuit() {
	ctx := context.Background()
	file := strings.NewReader("o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n")
	circuit, err := dpll.ReadCircuit(ctx, file, dpll.CircuitOptions{Vars: 2})
	if err != nil {
		log.Fatal(err)
	}
	task := circuit.Task()
	task.Task = cnf.WMC
	task.Weights[1] = cnf.Weight{Pos: big.NewRat(1, 5), Neg: big.NewRat(4, 5)}
	task.Weights[2] = cnf.Weight{Pos: big.NewRat(1, 2), Neg: big.NewRat(1, 2)}
	if circuit, err = circuit.WithTask(ctx, task, dpll.Options{}); err != nil {
		log.Fatal(err)
	}
	result, err := circuit.Count(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Value)
	var text strings.Builder
	if err := circuit.Write(&text, dpll.C2D); err != nil {
		log.Fatal(err)
	}
	_, nodes, _ := strings.Cut(text.String(), "\n") // After the header,
	nodes, _, _ = strings.Cut(nodes, "A 0")         // and before the seal.
	fmt.Print(nodes)
	// Output:
	// 3/5
	// L 1
	// L 2
	// L -2
	// O 2 2 1 2
	// A 2 0 3
	// L -1
	// A 2 5 1
	// O 1 2 4 6
}
