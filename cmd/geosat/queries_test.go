//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// A configurator sends a line only once it has the last answer, however short the lines.
func TestQueriesAreAnsweredOneByOne(t *testing.T) {
	for _, first := range []string{"4\n", "4\r\n", "\ufeff4\n", "Motor, Bicycle, Battery\n"} {
		// The timeout turns a wait for more input into a failure.
		cmd, _, stderr := geosat(t, "", "count", "../../examples/bicycle.cnf", "--queries", "-", "--timeout", "30s")
		cmd.Stdin, cmd.Stdout = nil, nil
		questions, err := cmd.StdinPipe()
		require.NoError(t, err)
		out, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		answers := bufio.NewReader(out)
		for _, exchange := range [][2]string{{first, "8\n"}, {"\n", "16\n"}, {"3\n", "4\n"}} {
			_, err = io.WriteString(questions, exchange[0])
			require.NoError(t, err)
			answer, err := answers.ReadString('\n')
			require.NoError(t, err, "after %q", first)
			require.Equal(t, exchange[1], answer)
		}
		require.NoError(t, questions.Close())
		require.NoError(t, cmd.Wait(), stderr)
	}
}

func TestATimeoutEndsEveryCommandThatCompiles(t *testing.T) {
	dir := t.TempDir()
	for _, args := range [][]string{{"compile", "-o", filepath.Join(dir, "x.nnf")}, {"marginals", "--svg", filepath.Join(dir, "x.svg")}, {"sample"}} {
		cmd, stdout, stderr := geosat(t, hopeless(), append(args, "--timeout", "200ms")...)
		require.Error(t, cmd.Run())
		require.Equal(t, exitStopped, cmd.ProcessState.ExitCode(), stderr)
		if args[0] == "compile" {
			requireUnknown(t, cmd, stdout, stderr, "time")
		} else {
			require.Empty(t, stdout.String())
		}
	}
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}
