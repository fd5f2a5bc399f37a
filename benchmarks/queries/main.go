// Command queries times assumption queries through one Counter beside fresh
// counts, and fails if any two answers differ. Each query selects one random
// variable and deselects another. Parsing is left out of both times.
//
//	go run ./benchmarks/queries FILE…
package main

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

func main() {
	queries := flag.Int("n", 100, "queries a file")
	timeout := flag.Duration("timeout", 5*time.Minute, "time for each file")
	flag.Parse()
	for _, path := range flag.Args() {
		if err := compare(path, *queries, *timeout); err != nil {
			fmt.Fprintf(os.Stderr, "queries: %s: %v\n", path, err)
			os.Exit(1)
		}
	}
}

func compare(path string, queries int, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	in, err := os.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	f, err := cnf.Read(ctx, in, cnf.ReadOptions{Name: path})
	if err != nil {
		return err
	}
	start := time.Now()
	counter, err := dpll.NewCounter(f, dpll.Options{Threads: 1})
	if err != nil {
		return err
	}
	kept, fresh := time.Since(start), time.Duration(0)
	random := rand.New(rand.NewPCG(1, 1))
	for range queries * min(f.Vars, 1) {
		assume := []cnf.Lit{cnf.Lit(1 + random.IntN(f.Vars)), cnf.Lit(-1 - random.IntN(f.Vars))}
		start = time.Now()
		a, err := counter.Count(ctx, assume...)
		if kept += time.Since(start); err != nil {
			return err
		}
		start = time.Now()
		b, err := dpll.Count(ctx, f, dpll.Options{Threads: 1, Assume: assume})
		if fresh += time.Since(start); err != nil {
			return err
		}
		if a.Value.Cmp(b.Value) != 0 {
			return fmt.Errorf("assuming %v, the counter says %v and a fresh run %v", assume, a.Value, b.Value)
		}
	}
	fmt.Printf("%-52s  counter %6.3fs  fresh %7.3fs  ratio %.3f\n", filepath.Base(path), kept.Seconds(), fresh.Seconds(), kept.Seconds()/fresh.Seconds())
	return nil
}
