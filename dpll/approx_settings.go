package dpll

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/approx"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// approxSettings is settings, with all threads and memory given to the estimate.
func (o *Options) approxSettings(f *cnf.Formula, tolerance Tolerance) (*settings, error) {
	s, err := o.settings(f)
	if err = errors.Join(err, tolerance.Validate()); err != nil {
		return nil, err
	}
	if o.Proof != nil {
		return nil, errors.New("an estimate writes no proof; use Count")
	}
	s.approx = approx.Options{Tolerance: approx.Tolerance(tolerance), Seed: o.Seed, Threads: s.staged.Threads, Memory: s.staged.Memory, Off: s.off}
	return s, nil
}

// share divides threads and memory between the estimate and the exact count, which
// keeps at least half. It reports whether the two have to share one thread.
func (s *settings) share() (oneThread bool) {
	threads, memory := s.approx.Threads, s.approx.Memory
	s.approx.Threads, s.approx.Memory = max(min(s.approx.Rounds(), threads/2), 1), max(memory/4, 1)
	s.tetris.Threads, s.tetris.Memory = max(threads-s.approx.Threads, 1), memory-memory/4
	s.staged.Threads, s.staged.Memory = s.tetris.Threads, s.tetris.Memory
	return threads == 1
}

// pausingTetris returns a Progress for Tetris that also pauses.
func (s *settings) pausingTetris() func(tetris.Stats) {
	const ticksPerNode = 40
	var nodes int64
	return func(stats tetris.Stats) {
		if s.tetris.Progress != nil {
			s.tetris.Progress(stats)
		}
		s.staged.Pause(ticksPerNode * max(stats.Nodes-nodes, 0))
		nodes = stats.Nodes
	}
}

// mergeProgress makes the exact count and the estimate report together, one at a time.
func (s *settings) mergeProgress(report func(Progress), scale problem.Scale) {
	if report == nil {
		return
	}
	var mu sync.Mutex
	var counting Progress
	var estimating string
	update := func(change func()) {
		mu.Lock()
		defer mu.Unlock()
		change()
		merged := counting
		if estimating != "" {
			merged.Phase = estimating
		}
		report(merged)
	}
	s.tetris.Progress = func(stats tetris.Stats) {
		update(func() { counting = Progress{Engine: Tetris, Phase: "searching", Stats: tetrisStats(stats)} })
	}
	s.staged.Progress = func(phase string, stats schedule.Stats) {
		update(func() { counting = Progress{Engine: Components, Phase: phase, Stats: s.stagedStats(stats)} })
	}
	s.approx.Progress = func(p approx.Progress) {
		phase := p.Phase
		if p.Rounds > 0 {
			phase += fmt.Sprintf(", %d of %d rounds done", p.Done, p.Rounds)
		}
		if p.SoFar != nil {
			phase += ", about " + roughly(scale.Apply(p.SoFar))
		}
		update(func() { estimating = phase })
	}
}

// roughly writes a number of any size to two digits.
func roughly(x *big.Rat) string {
	var mantissa big.Float
	exponent := new(big.Float).SetPrec(53).SetRat(x).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	if -1000 < exponent && exponent < 1000 {
		return fmt.Sprintf("%.2g", math.Ldexp(m, exponent))
	}
	power := float64(exponent)*math.Log10(2) + math.Log10(math.Abs(m))
	return fmt.Sprintf("%.1fe%+.0f", math.Copysign(math.Pow(10, power-math.Floor(power)), m), math.Floor(power))
}
