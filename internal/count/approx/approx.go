// Package approx estimates counts and draws almost uniform samples, each with a
// proved guarantee.
//
// It follows ApproxMC (Chakraborty, Meel and Vardi, IJCAI 2016; Yang and Meel,
// CAV 2023): random XORs cut the models into cells, and a cell that is small
// enough to list stands for all. Only the parts of a problem that the exact
// engine finds hard are cut, and only over an independent support.
// docs/estimates.md has the proofs.
package approx

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Techniques of an estimate.
var (
	Exact       = technique.New("exact") // count beside it, and count its easy parts
	Support     = technique.New("support")
	Parts       = technique.New("parts")
	Reuse       = technique.New("reuse")
	SharpBounds = technique.New("sharp-bounds")
)

// Options adjusts a run.
type Options struct {
	Tolerance
	Seed    uint64
	Threads int // at least 1
	Memory  int64

	Off technique.Set

	// Pause, unless nil, is called many times a second with the ticks spent since
	// the last call. It needs Threads to be 1.
	Pause func(ticks int64)
	// Progress, unless nil, is called by one goroutine at a time.
	Progress func(Progress)
}

// Progress is a glimpse of a run.
type Progress struct {
	Phase        string
	Done, Rounds int
	// SoFar is the estimate from the rounds that are done, with no guarantee. It is
	// nil until each part has had one.
	SoFar *big.Int
}

// Estimate is a count that is exact, or else within the tolerance. Whether there
// is a model is always certain.
type Estimate struct {
	problem.Count
	Exact bool
}

// run is the state of one call.
type run struct {
	opts   Options
	ctx    context.Context
	work   *budget.Budget // of the calling goroutine
	paused int64          // ticks at the last pause
}

func newRun(ctx context.Context, opts Options) *run {
	return &run{opts: opts, ctx: ctx, work: budget.New(ctx, budget.Unlimited)}
}

func (r *run) pause() {
	if r.opts.Pause != nil {
		r.opts.Pause(r.work.Spent() - r.paused)
		r.paused = r.work.Spent()
	}
}

func (r *run) report(p Progress) {
	if r.opts.Progress != nil {
		r.opts.Progress(p)
	}
}

// random returns a stream that is independent of those with another part or round.
func (r *run) random(part, round int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{r.opts.Seed, uint64(part), uint64(round)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	return rand.New(rand.NewChaCha8(key))
}

// Count estimates the count of a problem that [CheckWeights] accepts.
func Count(ctx context.Context, m problem.Mixed, opts Options) (Estimate, error) {
	r := newRun(ctx, opts)
	estimate, err := r.count(withoutWeights(m))
	if err == nil && !estimate.Satisfiable && len(m.Rest.Weights) > 0 { // There may be models of weight 0.
		var unweighted Estimate
		unweighted, err = r.count(problem.Mixed{Rest: m.Rest.Showing(0), XORs: m.XORs})
		estimate.Satisfiable = unweighted.Satisfiable
	}
	return estimate, err
}

func (r *run) count(m problem.Mixed) (Estimate, error) {
	m, free := hideFree(r.solveXORs(m, false))
	m, _ = r.simplify(m, false)
	m, _ = r.simplify(r.hideDefined(m), true)
	parts, alsoFree := r.split(m)
	hard, factors, err := r.countEasy(parts)
	if err != nil {
		return Estimate{}, err
	}
	known := bignum.Product(factors)
	known.Lsh(known, uint(len(free)+len(alsoFree)))
	if known.Sign() == 0 || len(hard) == 0 {
		return Estimate{problem.Count{Value: known, Satisfiable: known.Sign() != 0}, true}, nil
	}
	hard = r.atMost(maxEstimated, hard, m)
	counts, exact, err := r.estimate(hard, r.opts.share(len(hard)), known)
	if err != nil {
		return Estimate{}, err
	}
	return Estimate{problem.Count{Value: bignum.Product(append(counts, known)), Satisfiable: true}, exact}, nil
}
