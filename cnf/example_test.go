package cnf_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
)

func ExampleRead() {
	const text = "p cnf 3 2\nc p show 1 2 0\n1 -3 0\n2 3 0\n"
	f, err := cnf.Read(context.Background(), strings.NewReader(text), cnf.ReadOptions{Name: "small.cnf"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Task, f.Shown, f.Clauses.At(0))
	// Output: pmc [1 2] [1 -3]
}

func ExampleWrite() {
	var f cnf.Formula
	f.Add(1, -2)
	f.Add(2, 3)
	if err := cnf.Write(os.Stdout, &f); err != nil {
		log.Fatal(err)
	}
	// Output:
	// p cnf 3 2
	// 1 -2 0
	// 2 3 0
}
