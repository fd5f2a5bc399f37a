package jobdir

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cluster/cubes"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func create(t *testing.T, f *cnf.Formula, n int) *Job {
	t.Helper()
	simplified, err := cubes.Simplify(t.Context(), f, nil)
	require.NoError(t, err)
	cubes, _, err := cubes.Cubes(t.Context(), simplified, nil, n)
	require.NoError(t, err)
	dir := t.TempDir()
	_, err = Create(dir, simplified, cubes, n)
	require.NoError(t, err)
	j, err := Open(t.Context(), dir)
	require.NoError(t, err)
	return j
}

func tally(t *testing.T, j *Job) Tally {
	t.Helper()
	state, err := j.Tally(t.Context())
	require.NoError(t, err)
	return state
}

func work(t *testing.T, j *Job, parts ...int) {
	t.Helper()
	f, err := j.Formula(t.Context())
	require.NoError(t, err)
	for _, i := range parts {
		result := dpll.Result{Value: new(big.Rat)}
		if cube, ok := j.Cube(i); ok {
			result, err = dpll.Count(t.Context(), f, dpll.Options{Assume: cube})
			require.NoError(t, err)
		}
		require.NoError(t, j.Record(i, result.Satisfiable, result.Value, 0))
	}
}

func TestPartsAddUp(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Dense(r, 13, 1+3*r.Float64()))
		if r.IntN(4) == 0 {
			f.XORs.Add(testkit.Lits(r, f.Vars, 7)...)
			f.Multiplier = big.NewRat(int64(r.IntN(20)-3), 3)
		}
		want, satisfiable := testkit.Count(f)
		j := create(t, f, 1+r.IntN(6))

		standalone := new(big.Rat)
		for i := range j.Parts() {
			part, err := j.Standalone(t.Context(), i)
			require.NoError(t, err)
			require.True(t, part.Multiplier == nil || f.Multiplier != nil)
			result, err := dpll.CountReader(t.Context(), strings.NewReader(testkit.Text{Formula: part}.String()), dpll.Options{})
			require.NoError(t, err)
			standalone.Add(standalone, result.Value)
		}
		require.Equal(t, want.String(), standalone.String())

		simplified, err := j.Formula(t.Context())
		require.NoError(t, err)
		root, _ := j.Cube(0)
		cubes, _, err := cubes.Cubes(t.Context(), simplified, root, 3)
		require.NoError(t, err)
		require.NoError(t, j.Split(t.Context(), 0, cubes, 3))
		require.ErrorContains(t, j.Split(t.Context(), 0, cubes, 3), "already split")
		missing := tally(t, j).Missing
		require.Len(t, missing, j.Parts()-1)

		work(t, j, missing[1:]...)
		if bound := tally(t, j).Total; bound != nil {
			require.LessOrEqual(t, bound.Cmp(want), 0)
		}
		// The split part may finish after all, and must not then count twice.
		for _, late := range []int{missing[0], 0} {
			work(t, j, late)
			state := tally(t, j)
			require.Empty(t, state.Missing)
			require.Equal(t, want.String(), state.Total.String())
			require.Equal(t, satisfiable, state.Satisfiable)
		}
	})
}

func TestStandaloneWeightsFitADouble(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{Vars: 120, Task: cnf.WMC, Weights: map[int]cnf.Weight{}}
		kind := r.IntN(4)
		for v := 1; v <= f.Vars; v++ {
			p := 1 + r.Int64N(1e8-1)
			f.Weights[v] = []cnf.Weight{
				{Pos: big.NewRat(p, 1e8), Neg: big.NewRat(1e8-p, 1e8)},
				{Pos: big.NewRat(p, 1e18), Neg: big.NewRat(7, 1e18)},
				{Pos: big.NewRat(-p, 1), Neg: big.NewRat(3e9, 1)},
				{Pos: big.NewRat(p, 3e8), Neg: big.NewRat(3e8-p, 3e8)},
			}[kind]
			if v > 1 {
				f.Add(cnf.Lit(v-1), cnf.Lit(v))
			}
		}
		want, err := dpll.Count(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		j, total := create(t, f, 2), new(big.Rat)
		for i := range j.Parts() {
			part, err := j.Standalone(t.Context(), i)
			require.NoError(t, err)
			for _, w := range part.Weights {
				for _, x := range []*big.Rat{w.Pos, w.Neg} {
					double, _ := x.Float64()
					require.True(t, 1e-101 < math.Abs(double) && math.Abs(double) < 1e101, double)
				}
			}
			result, err := dpll.Count(t.Context(), part, dpll.Options{})
			require.NoError(t, err)
			total.Add(total, result.Value)
		}
		require.Equal(t, want.Value.String(), total.String())
	})
}

func TestBadResultsAreNamed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	j, other := create(t, testkit.Dense(r, 20, 2), 6), create(t, testkit.Dense(r, 20, 2), 6)
	work(t, j, 0, 1, 2, 3, 4, 5)
	work(t, other, 1)
	want := tally(t, j).Total
	read := func(j *Job, i int) string {
		data, err := os.ReadFile(j.resultPath(i))
		require.NoError(t, err)
		return string(data)
	}
	for i, text := range map[int]string{1: read(other, 1), 2: read(j, 0), 3: read(j, 3)[:90], 5: strings.Replace(read(j, 5), `"count":"`, `"count":"1`, 1)} {
		require.NoError(t, os.WriteFile(j.resultPath(i), []byte(text), 0o666))
	}
	state := tally(t, j)
	require.Equal(t, "1-3,5", Ranges(state.Missing))
	for i, cause := range []string{"another formula", "another part", "3.json:4: damaged", "checksum"} {
		require.ErrorContains(t, state.Faults[i], cause)
	}
	work(t, j, state.Missing...)
	require.Equal(t, want, tally(t, j).Total)

	require.NoError(t, os.Rename(other.path(formulaName), j.path(formulaName)))
	_, err := j.Formula(t.Context())
	require.ErrorContains(t, err, "from another job")
}

func TestVersion1Opens(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/v1")))
	j, err := Open(t.Context(), dir)
	require.NoError(t, err)
	state := tally(t, j)
	require.Equal(t, "2,5", Ranges(state.Missing))
	work(t, j, state.Missing...)
	require.Equal(t, "413/3", tally(t, j).Total.RatString())
}

func TestReformattedManifestOpens(t *testing.T) {
	data, err := os.ReadFile(filepath.Join("testdata", "v1", manifestName))
	require.NoError(t, err)
	moved := strings.NewReplacer(`"monotone":true,`, "", `{"task"`, "{\n  \"monotone\": true,\n  \"task\"").Replace(string(data))
	require.NotEqual(t, string(data), moved)
	_, err = parseRecord[manifest]([]byte(moved))
	require.NoError(t, err)
}

func TestQuotedTextStaysText(t *testing.T) {
	const text = "a b'c\"$(echo d) `e` %j\\\n#SBATCH --hold"
	require.NotContains(t, Quote(text), "\n#")
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("no POSIX shell")
	}
	out, err := exec.Command(shell, "-c", "printf %s "+Quote(text)).Output()
	require.NoError(t, err)
	require.Equal(t, text, string(out))
}

// FuzzManifest also uses each body as if its checksum were right.
func FuzzManifest(f *testing.F) {
	data, err := os.ReadFile(filepath.Join("testdata", "v1", manifestName))
	require.NoError(f, err)
	_, body, _ := strings.Cut(string(data), `"body": `)
	f.Add(strings.TrimSuffix(body, "\n}\n"))
	f.Add(`{"task":"mc","multiplier":"1e999999999","parts":[{"into":[0]}]}`)
	f.Add(`{"task":"wmc","multiplier":"1","parts":[{"into":[1,1]},{"cube":[0]}]}`)
	f.Fuzz(func(t *testing.T, body string) {
		_, _ = parseRecord[Result]([]byte(body))
		_, _ = parseRecord[manifest]([]byte(`{"format":"geosat-job","version":1,"body":` + body + "}"))
		j := &Job{dir: filepath.Join("testdata", "v1")}
		if json.Unmarshal([]byte(body), &j.manifest) != nil || j.validate() != nil {
			return
		}
		require.LessOrEqual(t, len(tally(t, j).Missing), j.Parts())
		if part, err := j.Standalone(t.Context(), 0); err == nil {
			require.NoError(t, part.Validate())
		}
	})
}
