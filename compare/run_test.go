package compare

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
	"github.com/geosat-solver/geosat/internal/proof/check"
)

// TestMain lets the test binary stand in for geosat's child process and for
// solvers that misbehave.
func TestMain(m *testing.M) {
	role, args := "", os.Args[1:]
	if len(args) > 0 {
		role, args = args[0], args[1:]
	}
	var err error
	switch role {
	case "gophersat":
		err = hostGophersat(args)
	case "say": // TEXT [PROOF-PATH PROOF], or TEXT and a preset's flags
		if fmt.Println(args[0]); len(args) > 2 && !strings.HasPrefix(args[1], "-") {
			err = os.WriteFile(args[1], []byte(args[2]), 0o666)
		}
	case "hang":
		time.Sleep(time.Minute)
	default:
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // It only saves time.
		os.Exit(m.Run())
	}
	if err != nil {
		panic(err)
	}
}

func hostGophersat(args []string) error {
	text, err := os.ReadFile(args[0])
	if err != nil {
		return err
	}
	f, err := cnf.Read(context.Background(), bytes.NewReader(text), cnf.ReadOptions{})
	if err != nil {
		return err
	}
	if len(args) == 1 {
		return peersolver.GophersatCount(f, os.Stdout)
	}
	proof, err := os.Create(args[1])
	if err != nil {
		return err
	}
	defer proof.Close()
	return peersolver.GophersatSolve(f, os.Stdout, proof)
}

func self(t *testing.T) string {
	path, err := os.Executable()
	require.NoError(t, err)
	return path
}

func mock(t *testing.T, name string, args ...string) Solver {
	return Solver{Name: name, Path: self(t), Args: args}
}

func mustRun(t *testing.T, o Options) *Report {
	o.Geosat = self(t)
	if o.RunTimeout == 0 {
		o.RunTimeout = 10 * time.Minute
	}
	report, err := Run(t.Context(), o)
	require.NoError(t, err)
	return report
}

func TestExponents(t *testing.T) {
	if testing.Short() {
		t.Skip("makes and checks three million resolutions")
	}
	// What a literal implementation of the paper measured over the default sizes.
	literal := []map[Engine]float64{
		{Tree: 2.00, Ordered: 1.04},
		{Ordered: 1.95, Balanced: 1.31},
		{Ordered: 2.83, Balanced: 1.52},
		{Ordered: 2.84},
		{Ordered: 1.48, Balanced: 1.48, General: 1.00},
		{Ordered: 1.91, Balanced: 1.91, General: 0.98},
	}
	require.Len(t, Defaults(), len(literal))
	for i, e := range Defaults() {
		for engine, want := range literal[i] {
			t.Run(fmt.Sprintf("%s n=%d %s", e.Family, e.N, engine), func(t *testing.T) {
				t.Parallel()
				assert.Contains(t, e.Family.engines(), engine)
				s := mustRun(t, Options{Experiments: []Experiment{e}, Engines: []Engine{engine}}).Series[0]
				for _, p := range s.Points {
					require.Equal(t, "proof", p.Checked)
					assert.LessOrEqual(t, *p.Trimmed, *p.Resolutions)
				}
				got, bound := *s.Exponent, s.Bound.Exponent
				assert.True(t, math.Abs(got-want) <= 0.15 || math.Abs(got-bound) < math.Abs(want-bound), "exponent %v", got)
				assert.Contains(t, []string{"matches", "consistent"}, s.Verdict)
				if e.Family == OrderedHard && engine == Balanced {
					assert.LessOrEqual(t, got, float64(e.N)/2+0.1)
				}
			})
		}
	}
}

func TestGeneralResolutionIsShorter(t *testing.T) {
	report := mustRun(t, Options{Experiments: []Experiment{{PigeonClique, 3, 5, 5}}, Engines: []Engine{Ordered, General, Gophersat}})
	ordered, general, cdcl := report.Series[0].Points[0], report.Series[1].Points[0], report.Series[2].Points[0]
	assert.EqualValues(t, 133119, *ordered.Resolutions)
	assert.EqualValues(t, 6143, *general.Resolutions)
	// No proof can be shorter than the boxes less one, since it needs them all.
	assert.GreaterOrEqual(t, *cdcl.Resolutions, int64(6143))
	assert.Greater(t, *cdcl.Resolutions, *cdcl.Conflicts)
}

func TestGeneralsOrderDoesNotDependOnNumbering(t *testing.T) {
	s, err := familySubject(PigeonClique, 4, 2)
	require.NoError(t, err)
	names := rand.New(rand.NewPCG(1, 1)).Perm(s.formula.Vars)
	for clause := range s.formula.Clauses.All() {
		for i, l := range clause {
			clause[i] = cnf.Lit(names[l.Var()-1]+1) * l / cnf.Lit(l.Var())
		}
	}
	var suffixBits []int
	for attr := range 4 {
		suffixBits = append(suffixBits, names[4*attr+2]+1, names[4*attr+3]+1)
	}
	assert.ElementsMatch(t, suffixBits, suffixFirst(s.formula)[:8])
}

func TestAllOrders(t *testing.T) {
	for _, c := range []struct {
		Experiment
		engine  Engine
		verdict string
	}{
		{Experiment{OrderedHard, 3, 3, 6}, Ordered, "matches"},
		{Experiment{ParityPath, 4, 1, 3}, Tree, "order outside the theorem"},
	} {
		s := mustRun(t, Options{Experiments: []Experiment{c.Experiment}, Engines: []Engine{c.engine}, AllOrders: true}).Series[0]
		assert.Equal(t, c.verdict, s.Verdict)

		// Running each order to its end finds the same least number.
		member, err := familySubject(c.Family, c.N, c.MinK)
		require.NoError(t, err)
		var all []int64
		for code := range 1 << (2 * c.N) {
			order := []int{code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6}[:c.N]
			if found, err := c.engine.search(t.Context(), member, order, io.Discard); err == nil {
				all = append(all, found.resolutions)
			}
		}
		require.Len(t, all, map[int]int{3: 6, 4: 24}[c.N])
		assert.Equal(t, slices.Min(all), *s.Points[0].Resolutions)
		assert.Len(t, s.Points[0].Order, c.N)
	}
}

func TestKeptProofsCheckAndCorruptedOnesDoNot(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, Options{Experiments: []Experiment{{OrderedHard, 3, 2, 2}}, Engines: []Engine{Tree, Ordered, Balanced, General}, ProofDir: dir})
	text, err := os.ReadFile(filepath.Join(dir, "ordered-hard-n3-k2.cnf"))
	require.NoError(t, err)
	f, err := cnf.Read(t.Context(), bytes.NewReader(text), cnf.ReadOptions{})
	require.NoError(t, err)
	check := func(lines []string) error {
		_, err := check.Check(t.Context(), f, strings.NewReader(strings.Join(lines, "\n")), check.LRAT)
		return err
	}
	for _, engine := range []string{"tree", "ordered", "balanced", "general"} {
		proof, err := os.ReadFile(filepath.Join(dir, "ordered-hard-n3-k2-"+engine+".lrat"))
		require.NoError(t, err)
		lines := strings.Split(strings.TrimSpace(string(proof)), "\n")
		require.NoError(t, check(lines))
		require.Error(t, check(lines[:len(lines)-1]))
		// Each literal and each hint of each line is needed.
		for i, line := range lines {
			words := strings.Fields(line)
			for j := 1; j < len(words); j++ {
				if words[j] != "0" {
					lines[i] = strings.Join(slices.Delete(slices.Clone(words), j, j+1), " ")
					require.Error(t, check(lines), "%s: %q for %q", engine, lines[i], line)
				}
			}
			lines[i] = line
		}
	}
}

func TestCountsAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var instances []Instance
	var want []int
	for i := range 120 {
		f := &cnf.Formula{Vars: i % 8}
		for range random.IntN(4*f.Vars + 2) {
			var clause []cnf.Lit
			for size := min(f.Vars, random.IntN(40), 2+random.IntN(3)); len(clause) < size; {
				clause = append(clause, cnf.Lit((1+random.IntN(f.Vars))*(1-2*random.IntN(2))))
			}
			f.Add(clause...)
		}
		models := 0
		for point := range 1 << f.Vars {
			if !slices.ContainsFunc(slices.Collect(f.Clauses.All()), func(clause []cnf.Lit) bool {
				return !slices.ContainsFunc(clause, func(l cnf.Lit) bool { return (point>>(l.Var()-1)&1 == 1) == (l > 0) })
			}) {
				models++
			}
		}
		instances, want = append(instances, Instance{Name: strconv.Itoa(i), Formula: f}), append(want, models)
	}
	for _, o := range []Options{{Instances: instances}, {Instances: instances[:24], Engines: []Engine{Tree, Ordered}, AllOrders: true}} {
		for _, s := range mustRun(t, o).Series {
			i, _ := strconv.Atoi(s.Family)
			p := s.Points[0]
			require.Equal(t, strconv.Itoa(want[i]), p.Count, "%s on %d: %s", s.Engine, i, p.Note)
			require.Equal(t, want[i] == 0, p.Checked == "proof")
		}
	}
}

func TestMisbehavingSolversAreMarked(t *testing.T) {
	o := Options{Experiments: []Experiment{{PigeonClique, 3, 1, 2}}, Engines: []Engine{General}, Solvers: []Solver{
		{Name: "absent", Path: filepath.Join(t.TempDir(), "absent")},
		mock(t, "mute", "say", "no idea"),
		mock(t, "liar", "say", "s SATISFIABLE"),
		mock(t, "bad model", "say", "s SATISFIABLE\nv 1 0"),
		mock(t, "bad proof", "say", "s UNSATISFIABLE", "{proof}", "0\n"),
		mock(t, "no proof", "say", "c conflicts: 5\ns UNSATISFIABLE"),
	}}
	want := [][2]Status{{OK, OK}, {Missing, Skipped}, {Failed, Failed}, {Wrong, Wrong}, {Rejected, Rejected}, {Rejected, Rejected}, {OK, OK}}
	series := mustRun(t, o).Series
	require.Len(t, series, len(want))
	for i, s := range series {
		assert.Equal(t, want[i], [2]Status{s.Points[0].Status, s.Points[1].Status}, s.Engine)
		assert.Equal(t, i == 0, s.Points[0].Resolutions != nil, s.Engine)
		assert.Equal(t, i == 0, s.Exponent != nil, s.Engine)
	}
	assert.Equal(t, new(0.0), series[6].ConflictExponent)
	assert.Contains(t, series[6].Points[0].Note, "writes no proof")
	assert.Equal(t, "no resolution proof; conflict exponent 0.00", summary(series, "").Rows[6][9])
}

func TestOverrunsAreMarked(t *testing.T) {
	report := mustRun(t, Options{
		Experiments: []Experiment{{OrderedHard, 8, 8, 9}}, Engines: []Engine{Tree, Ordered, Balanced},
		Solvers: []Solver{mock(t, "slow", "hang")}, RunTimeout: 50 * time.Millisecond,
	})
	for _, s := range report.Series {
		assert.Equal(t, [2]Status{TimedOut, Skipped}, [2]Status{s.Points[0].Status, s.Points[1].Status}, s.Engine)
		assert.Equal(t, "timeout", s.Verdict)
	}
}

func TestCancellingKeepsWhatWasMeasured(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := Run(ctx, Options{Experiments: []Experiment{{PigeonClique, 3, 1, 5}}, Engines: []Engine{General}, Progress: func(run string) {
		if strings.Contains(run, "k=3") {
			cancel()
		}
	}})
	require.ErrorIs(t, err, context.Canceled)
	assert.Len(t, report.Series[0].Points, 2)
	assert.NotNil(t, report.Series[0].Exponent)
}

func TestDifferingCountsAreAnError(t *testing.T) {
	half := &geores.Problem{Space: geores.Space{3}, Boxes: []geores.Box{{bit(0)}}}
	report, err := Run(t.Context(), Options{
		Instances: []Instance{{Name: "half", Boxes: half}}, Engines: []Engine{Ordered},
		Solvers: []Solver{mock(t, "picosat", "say", "s SOLUTIONS 3")},
	})
	require.ErrorIs(t, err, ErrDisagreement)
	assert.Equal(t, Point{Boxes: 1, Variables: 3, Status: Disagreed, Note: "it answered 4"}, report.Series[0].Points[0])
	assert.Equal(t, "it answered 12", report.Series[1].Points[0].Note)
}

func TestVerdicts(t *testing.T) {
	for kind, want := range map[BoundKind][3]string{
		Lower:     {"under at these sizes", "matches", "consistent"},
		Upper:     {"consistent", "matches", "over at these sizes"},
		Tight:     {"under at these sizes", "matches", "over at these sizes"},
		Reference: {"beats ordered", "does not beat ordered", "does not beat ordered"},
	} {
		b := Bound{Kind: kind, Exponent: 2, System: "ordered"}
		assert.Equal(t, want, [3]string{b.judge(1.79), b.judge(1.81), b.judge(2.21)}, kind)
	}
}
