package dbfile

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

func source(t testing.TB, name string, header []string, rows [][]string, indexes ...Index) Source {
	table, err := tablefile.New(header, rows)
	require.NoError(t, err)
	return Source{name, table, indexes}
}

func written(t testing.TB, sources ...Source) []byte {
	var file bytes.Buffer
	require.NoError(t, Write(t.Context(), &file, sources))
	return file.Bytes()
}

// small returns a file with every kind of array in it.
func small(t testing.TB) []byte {
	return written(t,
		source(t, "R", []string{"from", "to"}, [][]string{{"1", "07"}, {"1.0", "7"}, {"", "x"}, {"07", "NA"}}, Index{}, Index{Quadtree: true}),
		source(t, "Empty", nil, nil))
}

// contents reads a file in every way, and describes what it finds.
func contents(data []byte) (string, error) {
	f, err := parse("a.db", append(bytesOf(make([]uint32, len(data)/4+1))[:0], data...))
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = relation.Guard(func() error {
		for code := range f.Domain() {
			fmt.Fprintln(&out, f.Value(code), f.spellings(code))
		}
		for _, t := range f.Tables {
			describe(&out, t)
		}
		return nil
	})
	return out.String(), err
}

func describe(out *strings.Builder, t *Table) {
	whole := t.Load()
	fmt.Fprintln(out, t.Name, *t.Shape)
	for _, id := range whole.Cells {
		fmt.Fprintln(out, whole.Cell(id))
	}
	for _, c := range t.columns {
		fmt.Fprintln(out, c.HasPadded, c.Reading, c.HasNull(), c.SameNumber(), slices.Collect(c.Samples()), slices.Collect(c.PaddedTwins()),
			slices.Collect(c.Numbers("7")), slices.Collect(c.Words("na")))
	}
	for _, x := range t.indexes {
		rows, order := t.Select(Selection{Columns: x.Columns}), inOrder(len(x.Columns))
		trie := rows.Trie(order)
		trie.Verify()
		var cells [][]uint32
		for _, a := range slices.Concat(trie.Values, trie.Starts) {
			cells = append(cells, a.Cells)
		}
		rows.Mark(0, make([]uint64, t.file.Domain()/64+1))
		branch := t.Select(Selection{Columns: x.Columns[1:], Constants: []Constant{{x.Columns[0], 1}}})
		fmt.Fprintln(out, x.Index, rows.Len(), branch.Len(), cells, all(rows.Quadtree(order)), rows.InMemory().Cells)
	}
}

func TestEveryCutIsRefused(t *testing.T) {
	data := small(t)
	for size := range len(data) {
		_, err := parse("a.db", data[:size])
		require.EqualError(t, err, "a.db: the database is cut short or damaged; load it again", "at %d bytes", size)
	}
	_, err := contents(append(data, 0))
	require.ErrorIs(t, err, errCut)
}

func TestEveryFlippedByteIsFound(t *testing.T) {
	data := small(t)
	_, err := contents(data)
	require.NoError(t, err)
	for at := range data {
		for _, flip := range []byte{1, 0xff} {
			data[at] ^= flip
			_, err := contents(data)
			require.ErrorContains(t, err, "a.db: ", "byte %d", at)
			data[at] ^= flip
		}
	}
}

func TestBlocksOfAnotherDatabaseAreFound(t *testing.T) {
	old := written(t, source(t, "R", nil, [][]string{{"1"}}))
	data := written(t, source(t, "R", nil, [][]string{{"2"}}))
	copy(data, old[:binary.LittleEndian.Uint64(old[len(old)-trailerBytes:])])
	_, err := contents(data)
	require.ErrorContains(t, err, "damaged near byte")
}

func TestOtherFilesAreRefused(t *testing.T) {
	later := small(t)
	later[len(magic)]++
	path := filepath.Join(t.TempDir(), "a.db")
	for text, want := range map[string]string{"": "is empty", "1 2\n": "not a geosat database", string(later): "has version 3"} {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		_, err := Open(path)
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, path)
	}
}

// resealed gives a changed file the checksums that it would need to pass for whole.
func resealed(data []byte) []byte {
	data = slices.Clone(data)
	end := len(data) - trailerBytes
	if end < 0 || binary.LittleEndian.Uint64(data[end:]) > uint64(end) {
		return data
	}
	seal := func() {
		binary.LittleEndian.PutUint32(data[end+8:], checksum(data[min(binary.LittleEndian.Uint64(data[end:]), uint64(end)):end+8]))
	}
	seal()
	if f, err := parse("a.db", data); err == nil {
		for _, a := range f.arrays {
			for i, block := range slices.Collect(slices.Chunk(a.cells, blockWords)) {
				f.sums[int(a.firstSum)+i] = checksum(bytesOf(block)) ^ f.catalog.salt
			}
		}
	}
	return data
}

func TestWrongContentsWithRightChecksumsDoNotPanic(t *testing.T) {
	data, refused := small(t), 0
	for at := range data {
		for _, flip := range []byte{1, 2, 8, 0x40, 0x80} {
			data[at] ^= flip
			if _, err := contents(resealed(data)); err != nil {
				refused++
			}
			data[at] ^= flip
		}
	}
	require.Greater(t, refused, len(data))
	require.Less(t, refused, 5*len(data), "resealing must get some past the checksums")
}

func FuzzOpen(f *testing.F) {
	f.Add(small(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := contents(resealed(data)); err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "a.db: "), err)
		}
	})
}

func numbered(n int) (rows [][]string) {
	for i := range n {
		rows = append(rows, []string{strconv.Itoa(i), strconv.Itoa(i * 7 % n)})
	}
	return rows
}

func TestCodesAreDense(t *testing.T) {
	for want, rows := range map[uint32][][]string{1024: numbered(1024), 1025: append(numbered(1024), []string{"", "1"})} {
		f, err := parse("a.db", written(t, source(t, "R", nil, rows)))
		require.NoError(t, err)
		require.Equal(t, want, f.Domain())
		require.Equal(t, "1023", f.Text(want-1))
	}
}

func TestALookupReadsFewBlocks(t *testing.T) {
	f, err := parse("a.db", written(t, source(t, "R", nil, numbered(100_000))))
	require.NoError(t, err)
	code, _ := f.locate(value.Parse("70"))
	rows := f.Tables[0].Select(Selection{Columns: []int{0}, Constants: []Constant{{1, code}}})
	require.Equal(t, "10", f.Tables[0].Column(0).Text(rows.InMemory().Cells[0]))
	read := 0
	for _, a := range f.arrays {
		for i := range a.verified {
			read += bits.OnesCount64(a.verified[i].Load())
		}
	}
	require.Less(t, read, 50, "of %d", len(f.sums))
}

func TestAFileThatGoesAwayIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.db")
	require.NoError(t, os.WriteFile(path, written(t, source(t, "R", nil, numbered(30_000))), 0o666))
	f, err := Open(path)
	require.NoError(t, err)
	read := func(code uint32) error { return relation.Guard(func() error { f.Text(code); return nil }) }
	require.NoError(t, read(0))
	if runtime.GOOS == "linux" {
		require.NoError(t, os.Truncate(path, 100))
		require.ErrorContains(t, read(20_000), "cut")
	}
	require.NoError(t, f.Close())
	require.ErrorContains(t, read(0), "is closed")
	require.NoError(t, f.Close())
}

func TestWriteStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, Write(ctx, new(bytes.Buffer), []Source{source(t, "R", nil, numbered(3))}), context.Canceled)
}

func TestIndexesChosen(t *testing.T) {
	for _, c := range []struct {
		width   int
		indexes []Index
		want    string
	}{
		{1, nil, "[]"},
		{3, nil, "[sorted:1,2,3 sorted:2,3,1 sorted:3,1,2]"},
		{3, []Index{{Columns: []int{1}}, {Columns: []int{1, 0}}, {true, []int{2, 0}}}, "[sorted:2,1,3 quadtree:3,1]"},
		{2, []Index{{Quadtree: true}}, "[quadtree:1,2 quadtree:2,1]"},
		{5, nil, "[]"},
		{5, []Index{{}, {Columns: []int{4, 2}}}, "[sorted:1,2,3,4,5 sorted:5,3]"},
	} {
		f, err := parse("a.db", written(t, source(t, "R", nil, [][]string{slices.Repeat([]string{"1"}, c.width)}, c.indexes...)))
		require.NoError(t, err)
		require.Equal(t, c.want, fmt.Sprint(f.Tables[0].Indexes()))
	}
}
