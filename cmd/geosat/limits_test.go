//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

// geosat prepares the command that TestMain has put on the path.
func geosat(t *testing.T, input string, args ...string) (cmd *exec.Cmd, stdout, stderr *strings.Builder) {
	cmd, stdout, stderr = exec.CommandContext(t.Context(), "geosat", args...), new(strings.Builder), new(strings.Builder)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), stdout, stderr
	return cmd, stdout, stderr
}

func hopeless() string {
	return testkit.Text{Formula: testkit.Dense(rand.New(rand.NewPCG(1, 1)), 1000, 3)}.String()
}

func requireUnknown(t *testing.T, cmd *exec.Cmd, stdout, stderr *strings.Builder, cause string) {
	t.Helper()
	require.Equal(t, exitStopped, cmd.ProcessState.ExitCode(), stderr)
	require.True(t, strings.HasSuffix(stdout.String(), "s UNKNOWN\n"), stdout)
	require.Contains(t, stderr.String(), cause)
}

func TestTimeout(t *testing.T) {
	for _, engine := range []string{"tetris", "components"} {
		cmd, stdout, stderr := geosat(t, hopeless(), "count", "--timeout", "0.1", "--engine", engine)
		require.Error(t, cmd.Run())
		requireUnknown(t, cmd, stdout, stderr, "--timeout")
	}
}

func TestMemoryThatCannotSuffice(t *testing.T) {
	cmd, stdout, stderr := geosat(t, strings.Repeat("1 2 3 4 5 6 7 8 9 0\n", 3_000_000), "count", "--memory", "48MiB")
	require.Error(t, cmd.Run())
	requireUnknown(t, cmd, stdout, stderr, "raise --memory")
}

func TestSignalsEndABlockedRead(t *testing.T) {
	for _, sent := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		cmd, stdout, stderr := geosat(t, "", "count")
		cmd.Stdin = nil
		in, err := cmd.StdinPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		// This outgrows the pipe, so it returns only once the command is reading.
		_, err = io.WriteString(in, strings.Repeat("c\n", 1<<20))
		require.NoError(t, err)
		require.NoError(t, cmd.Process.Signal(sent))
		require.Error(t, cmd.Wait())
		requireUnknown(t, cmd, stdout, stderr, "signal")
	}
}

// fullPipe returns a pipe that nobody reads and that takes no more.
func fullPipe(t *testing.T) *os.File {
	unread, w, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = unread.Close(), w.Close() })
	require.NoError(t, w.SetWriteDeadline(time.Now().Add(200*time.Millisecond)))
	_, err = w.Write(make([]byte, 1<<22))
	require.ErrorIs(t, err, os.ErrDeadlineExceeded)
	return w
}

func TestTimeoutEndsABlockedWrite(t *testing.T) {
	dir := t.TempDir()
	cmd, _, _ := geosat(t, "p cnf 1 0", "split", "-", "--parts", "1", "-o", dir)
	require.NoError(t, cmd.Run())
	for _, args := range [][]string{{"count"}, {"merge", dir}, {"enumerate"}} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			cmd, _, _ := geosat(t, "p cnf 100 0", append(args, "--timeout", "0.3")...)
			cmd.Stdout = fullPipe(t)
			cmd.Stderr = cmd.Stdout
			require.Error(t, cmd.Run())
			require.Equal(t, exitStopped, cmd.ProcessState.ExitCode())
		})
	}
}

func TestSignalEndsABlockedWrite(t *testing.T) {
	t.Parallel()
	cmd, _, stderr := geosat(t, "p cnf 1000000 0", "count") // The count outgrows a pipe.
	cmd.Stdout = nil
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	_, err = out.Read(make([]byte, 1))
	require.NoError(t, err)
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.Error(t, cmd.Wait())
	require.Equal(t, exitStopped, cmd.ProcessState.ExitCode())
	require.Contains(t, stderr.String(), "signal")
}

func TestMemoryStopLeavesNoPartialFile(t *testing.T) {
	dir := t.TempDir()
	var pairs strings.Builder
	for i := range 4000 {
		fmt.Fprintln(&pairs, i, i*7919%4001)
	}
	cmd, _, stderr := geosat(t, pairs.String(), "export", "T(a,b), T(b,c), T(c,d), T(d,e), T(e,f), T(f,g), T(g,h), T(h,i)",
		"--table", "T=-", "--memory", "32MiB", "-o", filepath.Join(dir, "out"))
	require.Error(t, cmd.Run())
	require.Contains(t, stderr.String(), "raise --memory")
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	cmd, _, stderr := geosat(t, "p cnf 100 0", "enumerate")
	cmd.Stdout = nil
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	line, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	require.Len(t, strings.Fields(line), 102)
	require.NoError(t, out.Close())
	require.NoError(t, cmd.Wait())
	require.Empty(t, stderr.String())
}

func TestClosedPipeHidesNoFailure(t *testing.T) {
	proof := filepath.Join(t.TempDir(), "proof")
	require.NoError(t, os.WriteFile(proof, []byte("0\n"), 0o666))
	unread, out, err := os.Pipe()
	require.NoError(t, err)
	defer out.Close()
	require.NoError(t, unread.Close())
	cmd, _, _ := geosat(t, "p cnf 1 1\n1 0\n", "check", "-", proof)
	cmd.Stdout = out
	require.Error(t, cmd.Run())
	require.Equal(t, exitFailure, cmd.ProcessState.ExitCode())
}

func TestFullDiskIsAFailure(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("no /dev/full")
	}
	defer full.Close()
	for _, command := range []string{"count", "enumerate"} {
		cmd, _, stderr := geosat(t, "p cnf 1 0", command)
		cmd.Stdout = full
		require.Error(t, cmd.Run())
		require.Equal(t, exitFailure, cmd.ProcessState.ExitCode())
		require.Contains(t, stderr.String(), "no space left")
	}
}

// hangUp sends SIGHUP to a command that is writing a file in dir and will not finish.
func hangUp(t *testing.T, cmd *exec.Cmd, dir string) {
	require.NoError(t, cmd.Start())
	require.Eventually(t, func() bool { files, _ := os.ReadDir(dir); return len(files) > 0 }, time.Minute, time.Millisecond)
	require.NoError(t, cmd.Process.Signal(syscall.SIGHUP))
}

func TestHangupLeavesNoPartialFile(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	dir := t.TempDir()
	cmd, stdout, stderr := geosat(t, hopeless(), "compile", "-o", filepath.Join(dir, "out"))
	hangUp(t, cmd, dir)
	require.Error(t, cmd.Wait())
	requireUnknown(t, cmd, stdout, stderr, "signal: hangup")
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestHangupStaysIgnoredUnderNohup(t *testing.T) {
	dir := t.TempDir()
	cmd, stdout, stderr := geosat(t, hopeless(), "compile", "-o", filepath.Join(dir, "out"))
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `trap '' HUP; exec "$@"`, "sh"}, cmd.Args...)
	hangUp(t, cmd, dir)
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.Error(t, cmd.Wait())
	requireUnknown(t, cmd, stdout, stderr, "signal: terminated")
}

// Only a refusal beforehand knows how much is needed; the watch finds out too late.
func TestWhatCannotFitIsRefusedAtOnce(t *testing.T) {
	const plain, projected = "p cnf 67108864 1\n1 2 0\n", "p cnf 67108864 1\nc p show 1 0\n1 2 0\n"
	for _, c := range [][2]string{
		{plain, "count"}, {projected, "count"}, {projected, "split - --parts 2 -o " + t.TempDir()}, {plain, "count --show 1-67108864"},
		{"nnf 1 0 67108864\nL 1\n", "count"}, {"o 1 0\nt 2 0\n1 2 -67108864 0\n", "count"}, {"t 1 0\n", "count --vars 67108864"},
		{"p cnf 1000000 0\n", "sample"}, {"p cnf 1000000 0\n", "marginals"}, {"p cnf 4000000 0\n", "enumerate"},
		{strings.Repeat("1 ", 20<<20), "count ../../examples/alarm.cnf --queries -"},
	} {
		cmd, _, stderr := geosat(t, c[0], append(strings.Fields(c[1]), "--memory", "64MiB")...)
		require.Error(t, cmd.Run())
		require.Equal(t, exitStopped, cmd.ProcessState.ExitCode(), c[1])
		require.Contains(t, stderr.String(), "needs at least", c[1])
		require.NotContains(t, stderr.String(), "--approx", c[1])
	}
}
