//go:build unix

package atomicfile

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func requireText(t *testing.T, path, want string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, want, string(text))
}

func TestADescriptorKeepsItsPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, flag := range []int{os.O_APPEND, 0} {
		log, err := os.OpenFile("log", os.O_WRONLY|os.O_CREATE|os.O_TRUNC|flag, 0o666)
		require.NoError(t, err)
		path, link := fmt.Sprint("/dev/fd/", log.Fd()), fmt.Sprint("link", flag)
		require.NoError(t, os.Symlink(path, link))
		fmt.Fprint(log, "before ")
		require.NoError(t, Write(path, writeNew))
		require.NoError(t, Write(link, writeNew))
		fmt.Fprint(log, " after")
		require.NoError(t, log.Close())
		requireText(t, "log", "before newnew after")
	}
	read, err := os.Open("log")
	require.NoError(t, err)
	defer read.Close()
	require.ErrorContains(t, Write(fmt.Sprint("/dev/fd/", read.Fd()), writeNew), "not open for writing")
	require.NoError(t, Write("1", writeNew))
	requireText(t, "1", "new")
}

func TestLinksStay(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("deep/inner", 0o777))
	for link, target := range map[string]string{"short": "deep/inner", "first": "short/second", "deep/inner/second": "../file", "loop": "loop", "lost": "no/file"} {
		require.NoError(t, os.Symlink(target, link))
	}
	for range 2 { // The chain dangles, and then it does not.
		require.NoError(t, Write("first", writeNew))
		requireText(t, "deep/file", "new")
		require.NoError(t, os.WriteFile("deep/file", []byte("old"), 0o666))
		requireText(t, "first", "old")
	}
	require.ErrorIs(t, Write("loop", writeNew), syscall.ELOOP)
	require.ErrorContains(t, Write("lost", writeNew), "cannot write lost: no such file")
	require.ErrorIs(t, Write("short", writeNew), syscall.EISDIR)
}

func TestTheModeStays(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("out", writeNew))
	for _, mode := range []fs.FileMode{0o600, 0o666, 0o750, 0o444} {
		require.NoError(t, os.Chmod("out", mode))
		require.NoError(t, Write("out", writeNew))
		info, err := os.Stat("out")
		require.NoError(t, err)
		require.Equal(t, mode, info.Mode())
	}
}

func TestANamedPipeIsWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, syscall.Mkfifo("pipe", 0o666))
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer reader.Close()
	require.NoError(t, Write("pipe", writeNew))
	text, err := io.ReadAll(reader)
	require.NoError(t, err)
	require.Equal(t, "new", string(text))
}
