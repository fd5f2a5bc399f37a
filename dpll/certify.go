package dpll

import (
	"context"
	"errors"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/certify"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
)

// Certify is [Count] that also writes to w a certificate of the count, in SCPOG,
// which [CheckCertificate] or another checker can verify against f. After an error,
// what w has received is no certificate.
//
// The formula must be plain clauses, and the options can have no assumptions, Proof
// or Check. The run takes one thread and only steps that keep every model, so it can
// be much slower than Count.
func Certify(ctx context.Context, f *cnf.Formula, w io.Writer, opts Options) (Result, error) {
	switch {
	case f.DNF:
		return Result{}, errors.New("a certificate speaks of clauses, and the formula is DNF")
	case f.XORs.Len() > 0:
		return Result{}, errors.New("a certificate speaks of clauses, and the formula has XOR rows")
	case len(opts.Assume) > 0:
		return Result{}, errors.New("a certificate is of the formula as given; write the assumptions into it as unit clauses")
	case opts.Proof != nil || opts.Check:
		return Result{}, errors.New("a certificate holds every resolution, so it goes with neither a proof nor a check")
	}
	s, err := opts.settings(f)
	if err != nil {
		return Result{}, err
	}
	p, scale := problem.Lower(f)
	var count problem.Count
	var result Result
	if opts.engineFor(p) == Tetris {
		s.tetris.Certificate = w
		count, result, err = s.countBoxes(ctx, p, p, &opts)
	} else {
		count, result, err = s.certifyCircuit(ctx, p, w, opts.Progress)
	}
	if err == nil {
		result.set(f, count, scale)
	}
	return result, err
}

func (s *settings) certifyCircuit(ctx context.Context, p *problem.Problem, w io.Writer, report func(Progress)) (problem.Count, Result, error) {
	circuit, simplified, stats, err := question.CompileEquivalent(ctx, p, s.staged)
	result := s.result(stats)
	if err != nil {
		return problem.Count{}, result, err
	}
	opts := certify.Options{Memory: s.staged.Memory / 4}
	if report != nil {
		opts.Progress = func() { report(Progress{Engine: Components, Phase: "certifying", Stats: result.Stats}) }
	}
	if err := certify.Write(ctx, w, p, simplified, circuit, opts); err != nil {
		return problem.Count{}, result, err
	}
	values, err := circuit.Weigh(ctx, p)
	if err != nil {
		return problem.Count{}, result, err
	}
	count, err := values.Count(ctx)
	return count, result, err
}

// CheckCertificate verifies an SCPOG or CPOG certificate against f, and returns the
// count that it proves, with f's weights. It trusts neither engine, so the result
// names none.
func CheckCertificate(ctx context.Context, f *cnf.Formula, certificate io.Reader) (Result, error) {
	proved, err := pogcheck.Check(ctx, f, certificate)
	if err != nil {
		return Result{}, err
	}
	result := Result{Satisfiable: proved.Satisfiable, Value: proved.Value}
	if !f.Task.Weighted() && proved.Value.IsInt() {
		result.Count = new(big.Int).Set(proved.Value.Num())
	}
	return result, nil
}
