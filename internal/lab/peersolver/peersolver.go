// Package peersolver runs SAT solvers as child processes and reads what they report.
package peersolver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/process"
)

// Answer is what a solver says of a formula.
type Answer string

// The answers.
const (
	Satisfiable   Answer = "satisfiable"
	Unsatisfiable Answer = "unsatisfiable"
)

// ErrMissing reports a program that is not installed or cannot be started.
var ErrMissing = errors.New("cannot be started")

// Program is a solver and the way to call it.
type Program struct {
	path  string
	extra []string
	preset
}

// Result is one run.
type Result struct {
	Answer    Answer
	Conflicts *int64 // nil if the solver does not say
	Elapsed   time.Duration
	// Model, if the solver printed one, holds a literal for each variable and
	// has been checked against the formula.
	Model []cnf.Lit
	// Proof, if not empty, is the file with the refutation. It is unchecked.
	Proof string

	models *int64 // what an enumerating run counted
}

// New describes a solver. The name, or else the program's own name, picks a
// preset; any other program is given the formula's path. The arguments in extra
// come first, or stand alone if one of them places the formula. In them {cnf}
// is the formula's path and {proof} is where to write a proof.
func New(name, path string, extra []string) *Program {
	p, known := presetFor(name)
	if !known {
		p, _ = presetFor(strings.TrimSuffix(filepath.Base(path), ".exe"))
	}
	if mentions(extra, formulaFile) || mentions(extra, proofFile) {
		p.solve, p.enumerate = nil, nil
	}
	if p.solve == nil && !mentions(extra, formulaFile) {
		p.solve = []string{formulaFile}
	}
	if path == "" {
		path = name
		for _, program := range p.programs {
			if _, err := exec.LookPath(program); err == nil {
				path = program
				break
			}
		}
	}
	return &Program{path: path, extra: extra, preset: p}
}

// Solve decides f. Its files go in dir, which the caller removes. When ctx
// ends, the solver and every process it started are killed.
func (p *Program) Solve(ctx context.Context, f *cnf.Formula, dir string) (Result, error) {
	return p.run(ctx, f, dir, p.solve)
}

func (p *Program) run(ctx context.Context, f *cnf.Formula, dir string, args []string) (Result, error) {
	formula, proof, model := filepath.Join(dir, "formula.cnf"), filepath.Join(dir, "proof"), filepath.Join(dir, "model")
	err := atomicfile.Write(formula, func(w io.Writer) error {
		return cnf.Write(w, &cnf.Formula{Vars: f.Vars, Clauses: f.Clauses})
	})
	if err != nil {
		return Result{}, err
	}
	_, _ = os.Remove(proof), os.Remove(model) // An earlier run may have left them.
	fill := strings.NewReplacer(formulaFile, formula, proofFile, proof, modelFile, model)
	cmd := exec.CommandContext(ctx, p.path)
	for _, list := range [][]string{p.extra, args} {
		for _, arg := range list {
			cmd.Args = append(cmd.Args, fill.Replace(arg))
		}
	}
	stdout, stderr := &output{vars: f.Vars}, &output{vars: f.Vars}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	// A process that the solver left running can hold its output open.
	cmd.WaitDelay = 200 * time.Millisecond

	start := time.Now()
	err = process.Run(cmd)
	result := Result{Elapsed: time.Since(start)}
	switch {
	case ctx.Err() != nil:
		return Result{}, context.Cause(ctx)
	case cmd.ProcessState == nil:
		return Result{}, fmt.Errorf("the program %s %w: %w", p.path, ErrMissing, innermost(err))
	}
	stdout.finish()
	stderr.finish()
	if result.Answer, err = answer(cmd.ProcessState, stdout, stderr); err != nil {
		return Result{}, err
	}
	result.Conflicts = cmp.Or(stdout.conflicts, stderr.conflicts)
	result.models = stdout.models()
	if result.Answer == Unsatisfiable {
		result.Proof, err = asRUP(proof)
		return result, err
	}
	if mentions(args, modelFile) {
		if err := stdout.readModel(model); err != nil {
			return Result{}, err
		}
	}
	result.Model, err = stdout.model(f)
	return result, err
}

// answer reconciles the s line with the competition's exit statuses.
func answer(state *os.ProcessState, stdout, stderr *output) (Answer, error) {
	// clasp adds the two statuses once it has listed every model.
	byStatus, normal := map[int]Answer{0: "", 10: Satisfiable, 20: Unsatisfiable, 30: Satisfiable}[state.ExitCode()]
	said := stdout.answer
	switch {
	case !normal || said == "" && byStatus == "":
		message := "ended without an answer (" + state.String() + ")"
		if last := cmp.Or(stderr.last, stdout.last); last != "" {
			message += ": " + last
		}
		return "", errors.New(message)
	case said == "":
		return byStatus, nil
	case byStatus != "" && byStatus != said && stdout.models() == nil:
		return "", fmt.Errorf("printed %s but ended with %v", said, state)
	}
	return said, nil
}

func innermost(err error) error {
	for inner := err; inner != nil; inner = errors.Unwrap(err) {
		err = inner
	}
	return err
}
