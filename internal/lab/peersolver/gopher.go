package peersolver

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/crillab/gophersat/solver"

	"github.com/geosat-solver/geosat/cnf"
)

// This file gives the gophersat library the manners of a DIMACS solver. The library
// cannot be cancelled, so these calls belong in a process of their own.

var errNotClauses = errors.New("gophersat takes clauses only")

func plain(f *cnf.Formula) bool { return !f.DNF && f.XORs.Len() == 0 }

// GophersatSolve decides f, prints the answer, a model and the conflicts to w as
// competition solvers do, and writes the learned clauses to proof as RUP.
func GophersatSolve(f *cnf.Formula, w, proof io.Writer) error {
	if !plain(f) {
		return errNotClauses
	}
	s := load(f)
	s.Certified, s.CertChan = true, make(chan string, 256)
	written := make(chan error)
	go func() {
		out := bufio.NewWriter(proof)
		for line := range s.CertChan {
			fmt.Fprintln(out, line)
		}
		written <- out.Flush()
	}()
	status := s.Solve()
	close(s.CertChan)
	if err := <-written; err != nil {
		return err
	}
	var answer strings.Builder
	if status == solver.Sat {
		answer.WriteString("s SATISFIABLE\nv")
		for i, value := range s.Model() {
			if value {
				fmt.Fprint(&answer, " ", i+1)
			} else {
				fmt.Fprint(&answer, " ", -i-1)
			}
		}
		answer.WriteString(" 0")
	} else {
		answer.WriteString("s UNSATISFIABLE")
	}
	return report(w, s, answer.String())
}

// GophersatCount lists the models of f and prints their number and the conflicts to w.
// It blocks each model with a clause, since the library's CountModels panics on
// some formulas.
func GophersatCount(f *cnf.Formula, w io.Writer) error {
	if !plain(f) {
		return errNotClauses
	}
	s := load(f)
	models := 0
	for s.Solve() == solver.Sat {
		if models++; f.Vars == 0 {
			break
		}
		blocking := make([]solver.Lit, f.Vars)
		for i, value := range s.Model() {
			blocking[i] = solver.Var(i).SignedLit(value)
		}
		s.AppendClause(solver.NewClause(blocking))
	}
	if models == 0 {
		return report(w, s, "s UNSATISFIABLE")
	}
	return report(w, s, fmt.Sprint("s SOLUTIONS ", models))
}

func report(w io.Writer, s *solver.Solver, answer string) error {
	_, err := fmt.Fprintf(w, "c conflicts: %d\n%s\n", s.Stats.NbConflicts, answer)
	return err
}

func load(f *cnf.Formula) *solver.Solver {
	clauses := make([][]int, f.Clauses.Len())
	for i := range clauses {
		for _, l := range f.Clauses.At(i) {
			clauses[i] = append(clauses[i], int(l))
		}
	}
	return solver.New(solver.ParseSliceNb(clauses, f.Vars))
}
