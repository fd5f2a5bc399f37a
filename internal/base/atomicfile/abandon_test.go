package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAbandonLeavesOnlyWhatWasFinished(t *testing.T) {
	t.Cleanup(func() { pending.abandoned = false })
	dir := t.TempDir()
	empty := func(io.Writer) error { return nil }
	finished, scratch := filepath.Join(dir, "finished"), filepath.Join(dir, "scratch")
	release := Unfinished(finished)
	require.NoError(t, Write(finished, empty))
	release()
	defer Unfinished(scratch)()
	require.NoError(t, os.MkdirAll(filepath.Join(scratch, "inner"), 0o777))

	require.Error(t, Write(filepath.Join(dir, "running"), func(io.Writer) error {
		Abandon()
		require.Error(t, Write(filepath.Join(dir, "late"), empty))
		left, err := filepath.Glob(filepath.Join(dir, "*"))
		require.Equal(t, []string{finished}, left)
		return err
	}))
}
