package compare

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
	"github.com/geosat-solver/geosat/internal/proof/check"
)

// checkAllowance is how many times a run's limit the check of its proof may take.
const checkAllowance = 10

var errOverran = errors.New("ran out of time")

// limited returns a context that ends with errOverran after the given time.
func limited(ctx context.Context, limit time.Duration, what string) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("%s %w after %v", what, errOverran, limit))
}

// measure fills in p. What goes wrong with the entrant marks p; an error is one
// that ends the whole run.
func (r *runner) measure(ctx context.Context, s *subject, e entrant, p *Point) error {
	if r.Progress != nil {
		r.Progress(s.title() + ", " + printable(e.name))
	}
	var (
		proof  string
		format check.Format
		err    error
	)
	if e.program == nil {
		proof, err = r.runEngine(ctx, s, Engine(e.name), p)
	} else {
		proof, err = r.runSolver(ctx, s, e.program, p)
	}
	if err == nil && proof != "" {
		format, err = r.verify(ctx, s, proof, p)
	}
	_, badProof := errors.AsType[*check.Error](err)
	switch {
	case err == nil && proof != "" && r.ProofDir != "":
		return r.keep(s, proof, e.slug+"."+string(format))
	case err == nil:
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.Is(err, errOverran):
		p.mark(TimedOut, err.Error())
	case errors.Is(err, peersolver.ErrMissing):
		p.mark(Missing, err.Error())
	case errors.Is(err, errNoBoxes):
		p.mark(Skipped, err.Error())
	case errors.Is(err, peersolver.ErrWrongModel):
		p.mark(Rejected, err.Error())
	case badProof:
		p.mark(Rejected, "its proof does not check: "+err.Error())
	default:
		p.mark(Failed, err.Error())
	}
	return nil
}

// runEngine returns the path of the engine's refutation, if it found one.
func (r *runner) runEngine(ctx context.Context, s *subject, e Engine, p *Point) (string, error) {
	var order []int
	if r.AllOrders && (e == Tree || e == Ordered) {
		var err error
		if order, err = bestOrder(ctx, s, e, r.RunTimeout, p); err != nil {
			return "", err
		}
	}
	proof, err := os.Create(filepath.Join(r.scratch, "engine.lrat"))
	if err != nil {
		return "", err
	}
	ctx, cancel := limited(ctx, r.RunTimeout, "it")
	defer cancel()
	start := time.Now()
	outcome, err := e.search(ctx, s, order, proof)
	p.Seconds = seconds(time.Since(start))
	if err = errors.Join(err, proof.Close()); err != nil {
		return "", err
	}
	p.Resolutions = &outcome.resolutions
	p.setCount(outcome.count)
	if outcome.forgot {
		p.note("its cache filled up and was emptied")
	}
	if outcome.count.Sign() > 0 {
		return "", nil
	}
	return proof.Name(), nil
}

// runSolver returns the path of the solver's refutation, if it wrote one.
func (r *runner) runSolver(ctx context.Context, s *subject, program *peersolver.Program, p *Point) (string, error) {
	solving, cancel := limited(ctx, r.RunTimeout, "it")
	defer cancel()
	result, err := program.Solve(solving, s.formula, r.scratch)
	if err != nil {
		return "", err
	}
	p.Answer, p.Conflicts, p.Seconds = string(result.Answer), result.Conflicts, seconds(result.Elapsed)
	if result.Model != nil {
		p.Checked = "model"
	}
	switch {
	case result.Answer == peersolver.Unsatisfiable:
		p.setCount(new(big.Int))
		if result.Proof == "" {
			p.note("writes no proof, so its answer is unchecked and its resolutions are unknown")
		}
	case s.family == "":
		err = r.enumerate(ctx, s, program, p)
	}
	if p.Conflicts == nil {
		p.note("reports no conflicts")
	}
	return result.Proof, err
}

// enumerate replaces the figures for finding one model by those for listing all.
func (r *runner) enumerate(ctx context.Context, s *subject, program *peersolver.Program, p *Point) error {
	ctx, cancel := limited(ctx, r.RunTimeout, "it found a model, but listing all")
	defer cancel()
	tally, err := program.Enumerate(ctx, s.formula, r.scratch)
	switch {
	case errors.Is(err, peersolver.ErrCannotCount):
		p.note(err.Error() + "; the figures are for one model")
		return nil
	case err != nil:
		return err
	case tally.Count.Sign() == 0:
		return errors.New("it found a model, then listed none")
	case tally.Restarted:
		p.note("started anew for each model")
	}
	p.Conflicts, p.Seconds = tally.Conflicts, seconds(tally.Elapsed)
	p.setCount(tally.Count)
	return nil
}

// verify checks a refutation and takes its size.
func (r *runner) verify(ctx context.Context, s *subject, path string, p *Point) (check.Format, error) {
	proof, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer proof.Close()
	ctx, cancel := limited(ctx, checkAllowance*r.RunTimeout, "the check of its proof")
	defer cancel()
	result, err := check.Check(ctx, s.formula, proof, check.Auto)
	if err != nil {
		return "", err
	}
	p.Checked = "proof"
	if result.Trimmed.RAT > 0 {
		p.note("its proof needs RAT lemmas, so it is no resolution proof")
		return result.Format, nil
	}
	p.Trimmed = &result.Trimmed.Resolutions
	if p.Resolutions == nil {
		p.Resolutions = p.Trimmed
	}
	return result.Format, nil
}

// keep copies a proof to ProofDir, after the formula that it refutes.
func (r *runner) keep(s *subject, path, suffix string) error {
	stem := filepath.Join(r.ProofDir, s.stem)
	if !s.kept {
		if err := atomicfile.Write(stem+".cnf", func(w io.Writer) error { return cnf.Write(w, s.formula) }); err != nil {
			return err
		}
		s.kept = true
	}
	proof, err := os.Open(path)
	if err != nil {
		return err
	}
	defer proof.Close()
	return atomicfile.Write(stem+"-"+suffix, func(w io.Writer) error {
		_, err := io.Copy(w, proof)
		return err
	})
}

func seconds(d time.Duration) *float64 { return new(float64(max(d.Microseconds(), 1)) / 1e6) }

func (p *Point) setCount(count *big.Int) {
	p.Count, p.Answer = count.String(), string(peersolver.Satisfiable)
	if count.Sign() == 0 {
		p.Answer = string(peersolver.Unsatisfiable)
	}
}

func (p *Point) note(text string) { p.Note = strings.TrimPrefix(p.Note+"; "+text, "; ") }
