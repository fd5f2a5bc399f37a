package textio

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

// numbers is what each file in testdata holds, apart from the two formulas.
func numbers() string {
	var text strings.Builder
	for i := 1; i <= 60; i++ {
		fmt.Fprintln(&text, i, 0)
	}
	return text.String()
}

func load(t *testing.T, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return data
}

func unpack(t *testing.T, data []byte) (string, error) {
	r, err := Open(t.Context(), iotest.DataErrReader(bytes.NewReader(data)), MaxBytes)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

// A cut between two members leaves a whole file, which no reader can tell.
func TestEveryCutIsAnError(t *testing.T) {
	// A beginning shorter than this is also plain text.
	for name, shortest := range map[string]int{"blocks.xz": 1, "x86.xz": 1, "named.gz": 1, "plain.bz2": 4, "blocks.zst": 2} {
		member := load(t, name)
		data := slices.Repeat(member, 3)
		for n := shortest; n <= len(data); n++ {
			text, err := unpack(t, data[:n])
			if n%len(member) == 0 {
				require.NoError(t, err, "%s cut to %d", name, n)
				require.Equal(t, strings.Repeat(numbers(), n/len(member)), text)
			} else {
				require.ErrorContains(t, err, "cut short", "%s cut to %d", name, n)
			}
		}
	}
}

func TestStreamsThatArriveWithEOFAreRead(t *testing.T) {
	for streams := 1; streams <= 24; streams++ {
		text, err := unpack(t, slices.Repeat(load(t, "blocks.xz"), streams))
		require.NoError(t, err)
		require.Equal(t, strings.Repeat(numbers(), streams), text)
	}
}

func TestPaddingIsSkipped(t *testing.T) {
	for _, name := range []string{"named.gz", "blocks.xz"} {
		padded := append(load(t, name), make([]byte, 512)...)
		text, err := unpack(t, slices.Repeat(padded, 2))
		require.NoError(t, err)
		require.Equal(t, numbers()+numbers(), text)
		_, err = unpack(t, append(padded, "1 2 3 4 5 6 7 0\n"...))
		require.ErrorContains(t, err, "damaged")
	}
}

func TestLimitsAreNamed(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "400")
	for name, want := range map[string]string{
		"huge-dictionary.cnf.xz": "needs a dictionary of more than 200MiB",
		"long31.zst":             "needs a window of more than 200MiB",
		"arm64.xz":               "needs a filter",
		"cut-at-block.cnf.xz":    "cut short",
	} {
		_, err := unpack(t, load(t, name))
		require.ErrorContains(t, err, want)
	}
}

func TestLargestZstdWindowIsRead(t *testing.T) {
	if maxHistory()>>31 == 0 {
		t.Skip("too little memory")
	}
	text, err := unpack(t, load(t, "long31.zst"))
	require.NoError(t, err)
	require.Equal(t, numbers(), text)
}

func TestXZBlocksShareADictionary(t *testing.T) {
	data := slices.Repeat(load(t, "blocks.xz"), 1000) // 3,000 blocks, each with a dictionary of 256 KiB
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := unpack(t, data)
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(32<<20))
}

func TestALongLineIsScannedInLinearTime(t *testing.T) {
	const length = 1 << 17
	r, err := Open(t.Context(), iotest.OneByteReader(strings.NewReader(strings.Repeat("x", length))), MaxBytes)
	require.NoError(t, err)
	scanner, scanned := bufio.NewScanner(r), 0
	scanner.Buffer(nil, 2*length)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		scanned += len(data)
		return bufio.ScanLines(data, atEOF)
	})
	require.True(t, scanner.Scan())
	require.Len(t, scanner.Bytes(), length)
	require.Less(t, scanned, 4*length)
}
