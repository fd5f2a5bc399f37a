package tetris_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// certified returns what the certificate of a count proves, once that equals the count.
func certified(t *testing.T, f *cnf.Formula, opts tetris.Options) (pogcheck.Result, tetris.Stats, []byte) {
	t.Helper()
	var text bytes.Buffer
	opts.Certificate = &text
	p, scale := problem.Lower(f)
	answer, stats, err := tetris.Count(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	proved, err := pogcheck.Check(t.Context(), f, bytes.NewReader(text.Bytes()))
	if err != nil || proved.Value.Cmp(scale.Apply(answer.Value)) != 0 {
		t.Fatalf("counted %v, proved %v, %v\n%v%.4000s", scale.Apply(answer.Value), proved.Value, err, testkit.Text{Formula: f}, &text)
	}
	return proved, stats, text.Bytes()
}

func TestCertificatesProveTheCount(t *testing.T) {
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		opts := tetris.Options{Store: tetris.Store(r.IntN(3)), NoMemo: r.IntN(4) == 0, NoCubes: r.IntN(4) == 0, Memory: int64(r.IntN(3) * 2000)}
		for _, i := range r.Perm(f.Vars) {
			opts.Order = append(opts.Order, i+1)
		}
		proved, _, _ := certified(t, f, opts)
		testkit.BruteForce(f).Require(t, proved.Value, proved.Satisfiable)
	})
}

func TestCertificatesShareWhatTheMemoDoes(t *testing.T) {
	var hits int64
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		f := testkit.Clauses(r, 300, 6)
		f.Task = cnf.Task(r.IntN(2))
		for v := range 280 {
			f.Shown = append(f.Shown, v+1)
		}
		proved, stats, _ := certified(t, f, tetris.Options{})
		if hits += stats.MemoHits; proved.Nodes > 4*stats.Nodes {
			t.Fatalf("%d nodes for %d targets", proved.Nodes, stats.Nodes)
		}
	})
	if hits < 1000 {
		t.Fatalf("only %d memo hits", hits)
	}
}

func TestEachResolutionIsOneStepOfACertificate(t *testing.T) {
	f := &cnf.Formula{}
	for signs := range 16 {
		var clause []cnf.Lit
		for v := range 4 {
			clause = append(clause, cnf.Lit((v+1)*(1-2*(signs>>v&1))))
		}
		f.Add(clause...)
	}
	_, stats, text := certified(t, f, tetris.Options{})
	if steps := regexp.MustCompile(`(?m)^\d+ a (-?[1-9]\d* )*0 \d+ \d+ 0$`).FindAll(text, -1); len(steps) != 15 || stats.Resolutions != 15 {
		t.Fatalf("%d steps of two hints for %d resolutions, want 15\n%s", len(steps), stats.Resolutions, text)
	}
}

func TestACertificateThatCannotBeWrittenFailsTheCount(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 10, 2))
	if _, _, err := tetris.Count(t.Context(), p, tetris.Options{Certificate: w}); !errors.Is(err, io.ErrClosedPipe) {
		t.Fatalf("got %v", err)
	}
}
