package peersolver_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
	"github.com/geosat-solver/geosat/internal/proof/check"
)

// TestMain lets the test binary stand in for a solver.
func TestMain(m *testing.M) {
	if role := os.Getenv("MOCK_SOLVER"); role != "" {
		os.Exit(mock(role, os.Args[1:]))
	}
	os.Exit(m.Run())
}

func mock(role string, args []string) int {
	switch role {
	case "say": // STDOUT STDERR STATUS
		fmt.Print(args[0])
		fmt.Fprint(os.Stderr, args[1])
		var status int
		_, _ = fmt.Sscan(args[2], &status)
		return status
	case "gini":
		return mockGini(args)
	case "solve": // FORMULA [PROOF]
		out, proof := solveFile(args[0])
		fmt.Print(out)
		if len(args) > 1 && os.WriteFile(args[1], proof, 0o666) != nil {
			return 1
		}
	case "minisat": // FORMULA RESULT
		out, _ := solveFile(args[0])
		_, model, _ := strings.Cut(out, "\nv ")
		fmt.Println("conflicts             : 251            (85258 /sec)\n\nSATISFIABLE")
		if os.WriteFile(args[1], []byte("SAT\n"+model), 0o666) != nil {
			return 1
		}
		return 10
	case "frat": // FORMULA PROOF
		if os.WriteFile(args[1], []byte("o 1 1 2 0\no 2 1 -2 0\na 5 1 0 l 1 2 0\nd 1 1 2 0\na 6 0\nf 5 1 0\n"), 0o666) != nil {
			return 1
		}
		return 20
	case "wrap": // FILE wait|leave
		child := exec.Command(os.Args[0], args[0])
		child.Env, child.Stdout = append(os.Environ(), "MOCK_SOLVER=beat"), os.Stdout
		if child.Start() != nil {
			return 1
		}
		for size(args[0]) == 0 || args[1] == "wait" {
			time.Sleep(time.Millisecond)
		}
		return 20
	case "beat": // FILE
		for i := 1; i < 10000 && os.WriteFile(args[0], make([]byte, i), 0o666) == nil; i++ {
			time.Sleep(2 * time.Millisecond)
		}
	}
	return 0
}

// mockGini has gini's ways: Go flags, a name that must end in .cnf, no blank
// lines, statistics on standard error, and status 0 on any trouble.
func mockGini(args []string) int {
	flags := flag.NewFlagSet("gini", flag.ExitOnError)
	satcomp, stats := flags.Bool("satcomp", false, ""), flags.Bool("stats", false, "")
	timeout := flags.Duration("timeout", 30*time.Second, "")
	flags.Bool("model", false, "")
	_ = flags.Parse(args)
	text, _ := os.ReadFile(flags.Arg(0))
	if !*satcomp || *timeout < time.Hour || filepath.Ext(flags.Arg(0)) != ".cnf" || bytes.Contains(text, []byte("\n\n")) {
		fmt.Fprintln(os.Stderr, "c [gini] error reading dimacs")
		return 0
	}
	if *stats {
		fmt.Fprintln(os.Stderr, "c [gini] 2016/01/01\nc conflicts:                          16687")
	}
	fmt.Println("s UNSATISFIABLE")
	return 20
}

func solveFile(path string) (string, []byte) {
	text, _ := os.ReadFile(path)
	f, err := cnf.Read(context.Background(), bytes.NewReader(text), cnf.ReadOptions{})
	var out, proof bytes.Buffer
	if err == nil {
		err = peersolver.GophersatSolve(f, &out, &proof)
	}
	if err != nil {
		panic(err)
	}
	return out.String(), proof.Bytes()
}

func size(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func mocked(t *testing.T, role, name string, args ...string) *peersolver.Program {
	t.Setenv("MOCK_SOLVER", role)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	self, err := os.Executable()
	require.NoError(t, err)
	return peersolver.New(name, self, args)
}

func formula(t *testing.T, text string) *cnf.Formula {
	f, err := cnf.Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
	require.NoError(t, err)
	return f
}

const (
	unsatisfiable = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
	satisfiable   = "p cnf 103 2\n1 50 0\n-1 -103 0\n" // 4 × 2^100 models
)

func TestReadsWhatSolversPrint(t *testing.T) {
	for _, c := range []struct {
		stdout, stderr, status string
		answer                 peersolver.Answer
		conflicts              int64
		fault                  string
	}{
		{"c chronological: 47 34 % of conflicts\nc conflicts: 137 13.8 per second\ns UNSATISFIABLE\n", "", "20", peersolver.Unsatisfiable, 137, ""},
		{"c conflicts : 9\r\nc Conflicts in UIP : 3\r\nc conflicts : 142\r\ns UNSATISFIABLE", "", "0", peersolver.Unsatisfiable, 142, ""},
		{"s SATISFIABLE\nv 1\nv -103 0\nc 149 conflicts\n", "", "10", peersolver.Satisfiable, 149, ""},
		{"", "", "10", peersolver.Satisfiable, -1, ""},
		{"UNSAT\n", "", "0", peersolver.Unsatisfiable, -1, ""},
		{"c unsatisfiable\n", "", "0", "", -1, "ended without an answer (exit status 0)"},
		{"s UNKNOWN\n", "", "0", "", -1, "ended without an answer (exit status 0): s UNKNOWN"},
		{"s UNSATISFIABLE\n", "out of memory\n", "1", "", -1, "(exit status 1): out of memory"},
		{"s UNSATISFIABLE\n", "", "10", "", -1, "printed unsatisfiable but ended with exit status 10"},
		{"s SATISFIABLE\nv 1 103 0\n", "", "10", "", -1, "its model falsifies a clause (number 2)"},
	} {
		result, err := mocked(t, "say", "other", c.stdout, c.stderr, c.status).Solve(t.Context(), formula(t, satisfiable), t.TempDir())
		if c.fault != "" {
			require.ErrorContains(t, err, c.fault)
			continue
		}
		require.NoError(t, err, c.stdout)
		assert.Equal(t, c.answer, result.Answer, c.stdout)
		if c.conflicts < 0 {
			assert.Nil(t, result.Conflicts)
		} else {
			assert.Equal(t, &c.conflicts, result.Conflicts, c.stdout)
		}
	}
}

func TestArgumentsMeetNoShell(t *testing.T) {
	const arg = `$(exit 1); "a b" * > x`
	_, err := mocked(t, "say", "other", "", arg, "1").Solve(t.Context(), formula(t, satisfiable), t.TempDir())
	require.ErrorContains(t, err, arg)
}

func TestGini(t *testing.T) {
	result, err := mocked(t, "gini", "gini").Solve(t.Context(), formula(t, "c a\n\n"+unsatisfiable), t.TempDir())
	require.NoError(t, err)
	assert.Equal(t, peersolver.Unsatisfiable, result.Answer)
	assert.Equal(t, new(int64(16687)), result.Conflicts)
	assert.Empty(t, result.Proof)
}

func TestMiniSatsModelComesFromItsResultFile(t *testing.T) {
	result, err := mocked(t, "minisat", "minisat").Solve(t.Context(), formula(t, satisfiable), t.TempDir())
	require.NoError(t, err)
	assert.Len(t, result.Model, 103)
	assert.Equal(t, new(int64(251)), result.Conflicts)
}

func TestProofsArrive(t *testing.T) {
	for _, c := range [][]string{{"solve", "cadical"}, {"solve", "kissat"}, {"frat", "cryptominisat"}, {"solve", "other", "{cnf}", "{proof}"}} {
		f := formula(t, unsatisfiable)
		result, err := mocked(t, c[0], c[1], c[2:]...).Solve(t.Context(), f, t.TempDir())
		require.NoError(t, err, c)
		proof, err := os.ReadFile(result.Proof)
		require.NoError(t, err, c)
		_, err = check.Check(t.Context(), f, bytes.NewReader(proof), check.Auto)
		require.NoError(t, err, c)
	}
}

func TestMissing(t *testing.T) {
	for _, path := range []string{"", filepath.Join(t.TempDir(), "absent"), t.TempDir()} {
		_, err := peersolver.New("no-such-solver", path, nil).Solve(t.Context(), formula(t, satisfiable), t.TempDir())
		require.ErrorIs(t, err, peersolver.ErrMissing, path)
	}
}

func TestEnumerate(t *testing.T) {
	const want = "5070602400912917605986812821504"
	tally, err := mocked(t, "solve", "other").Enumerate(t.Context(), formula(t, satisfiable), t.TempDir())
	require.NoError(t, err)
	assert.Equal(t, want, tally.Count.String())
	assert.True(t, tally.Restarted)

	for name, says := range map[string][]string{
		"clasp":         {"s SATISFIABLE\nc Models : 4\n", "", "30"},
		"picosat":       {"s SOLUTIONS 4\n", "", "20"},
		"cryptominisat": {strings.Repeat("s SATISFIABLE\n", 4) + "s UNSATISFIABLE\n", "", "20"},
	} {
		tally, err := mocked(t, "say", name, says...).Enumerate(t.Context(), formula(t, satisfiable), t.TempDir())
		require.NoError(t, err, name)
		assert.Equal(t, want, tally.Count.String(), name)
	}
	for _, name := range []string{"clasp", "other"} {
		_, err = mocked(t, "say", name, "s SATISFIABLE\nc Models : 1+\n", "", "10").Enumerate(t.Context(), formula(t, satisfiable), t.TempDir())
		require.ErrorIs(t, err, peersolver.ErrCannotCount, name)
	}
}

// TestNoProcessIsLeftBehind has a wrapper start a process that keeps growing a file.
func TestNoProcessIsLeftBehind(t *testing.T) {
	for _, manner := range []string{"wait", "leave"} {
		pulse := filepath.Join(t.TempDir(), "pulse")
		ctx, cancel := context.WithCancelCause(t.Context())
		go func() {
			for manner == "wait" && ctx.Err() == nil {
				if time.Sleep(time.Millisecond); size(pulse) > 0 {
					cancel(io.ErrNoProgress)
				}
			}
		}()
		_, err := mocked(t, "wrap", "other", pulse, manner).Solve(ctx, formula(t, unsatisfiable), t.TempDir())
		cancel(nil)
		require.Equal(t, map[string]error{"wait": io.ErrNoProgress}[manner], err)
		time.Sleep(100 * time.Millisecond)
		before := size(pulse)
		time.Sleep(200 * time.Millisecond)
		assert.Equal(t, before, size(pulse), manner)
	}
}
