package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestOnlyOverrunsOfAtLeastTheLimitAreTakenOver(t *testing.T) {
	name := filepath.Join(t.TempDir(), "results.tsv")
	read := func(rows string) (map[overrun]bool, error) {
		require.NoError(t, os.WriteFile(name, []byte("set\tfile\tprogram\tverdict\tseconds\tpeak_mib\n"+rows), 0o666))
		return readOverruns(name, 20*time.Second)
	}
	got, err := read("s\ta\tp\ttimeout\t20.01\t9\ns\tb\tp\ttimeout\t5\t9\ns\tc\tp\tright\t25\t9\n")
	require.NoError(t, err)
	require.Equal(t, map[overrun]bool{{"a", "p"}: true}, got)

	_, err = read("s\ta\tp\ttimeout\tlong\t9\n")
	require.ErrorContains(t, err, `results.tsv:2: "long" is not`)
	_, err = read("a,b\n")
	require.ErrorContains(t, err, "results.tsv:2: want the six columns")
}
