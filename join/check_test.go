package join

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func planOver(t *testing.T, text string, tables map[string]*Table, o Options) *Plan {
	q, err := Parse(text)
	require.NoError(t, err)
	plan, err := Prepare(t.Context(), q, tables, o)
	require.NoError(t, err, text)
	return plan
}

func certificateOf(t *testing.T, plan *Plan, v Variant) string {
	search, err := plan.NewSearch(t.Context(), v)
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, search.WriteCertificate(t.Context(), &text))
	return text.String()
}

func verdictOn(t *testing.T, text string, tables map[string]*Table, certificate string) (Verdict, error) {
	q, err := Parse(text)
	require.NoError(t, err)
	return CheckCertificate(t.Context(), q, tables, strings.NewReader(certificate), "boxes")
}

func TestEveryCertificateProvesTheCountOfNestedLoops(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(3):], 14, 2+r.IntN(4), 5)
		want, text := len(in.nestedLoops()), in.newTables(t)
		stored := store(t, filepath.Join(t.TempDir(), "a.db"), text, pick(r, indexSets)...)
		for i, from := range []map[string]*Table{text, stored} {
			plan := planOver(t, in.String(), from, Options{Indexes: pick(r, in.indexChoices()), Order: in.randomOrder(r)})
			var all strings.Builder
			require.NoError(t, plan.ExportBoxes(t.Context(), &all))
			fast := certificateOf(t, plan, Variant{Fast: true})
			unnamed := strings.Replace(fast, "# numbering", "#", 1) // as earlier releases wrote it
			for _, certificate := range []string{fast, unnamed, all.String(), certificateOf(t, plan, Variant{Load: geores.Reloaded})} {
				for _, against := range []map[string]*Table{stored, text}[:2-i] {
					v, err := verdictOn(t, in.String(), against, certificate)
					require.NoError(t, err, "%v\n%s", in, certificate)
					require.EqualValues(t, want, v.Count.Int64(), "%v\n%s", in, certificate)
				}
			}
		}
	})
}

// A mutant is right to pass only if, point by point, it still leaves exactly the solutions.
func TestMutantCertificatesPassOnlyIfTheyAreRight(t *testing.T) {
	caught := map[string]int{}
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[2:], 9, 3, 3)
		in.head = nil
		plan := prepare(t, in.String(), in.tables, Options{Indexes: pick(r, in.indexChoices()), Order: in.randomOrder(r)})
		lines := slices.Collect(strings.Lines(certificateOf(t, plan, Variant{Fast: true})))
		boxes := len(slices.DeleteFunc(slices.Clone(lines[2:]), func(line string) bool { return line[0] == '#' }))
		if boxes == 0 {
			return
		}
		left := uncoveredCodes(t, strings.Join(lines, ""))
		for range 6 {
			mutant, at := slices.Clone(lines), 4+r.IntN(boxes)
			sides := strings.Fields(mutant[at])
			side := &sides[r.IntN(len(sides))]
			kind := pick(r, []string{"drop", "widen", "narrow", "flip"})
			switch bits := strings.Trim(*side, "*"); {
			case kind == "drop":
				sides = nil
			case kind == "narrow" && len(bits) < plan.problem.Join.Width() && len(in.variables) > 0:
				*side = bits + "0"
			case kind == "widen" && bits != "":
				*side = strings.TrimPrefix("*"+bits[:len(bits)-1], "*"[:min(len(bits)-1, 1)])
			case kind == "flip" && bits != "":
				*side = bits[:len(bits)-1] + string(bits[len(bits)-1]^1)
			}
			mutant[at] = strings.Join(sides, " ") + "\n"
			text := strings.Join(mutant, "")
			v, err := verdictOn(t, in.String(), in.newTables(t), text)
			same := slices.Equal(left, uncoveredCodes(t, text))
			if err == nil {
				require.True(t, same, "%v\n%s", in, text)
				require.EqualValues(t, len(left), v.Count.Int64())
				continue
			}
			require.ErrorIs(t, err, ErrRejected)
			require.False(t, same && !strings.Contains(err.Error(), "is no gap"), "%v: %v\n%s", err, in, text)
			require.False(t, (kind == "drop" || kind == "narrow") && !strings.Contains(err.Error(), "a box is missing"), err)
			caught[kind]++
		}
	})
	require.True(t, testing.Short() || len(caught) == 4, "%v", caught)
}

// uncoveredCodes tries every point of a small box file against the text of every box.
func uncoveredCodes(t *testing.T, text string) (points []int) {
	lines := strings.Split(text, "\n")
	attributes := strings.Fields(lines[1])[1:]
	var width int
	_, err := fmt.Sscan(strings.Split(attributes[0], ":")[1], &width)
	require.NoError(t, err)
	for point := range 1 << (width * len(attributes)) {
		bits := fmt.Sprintf("%0*b", width*len(attributes), point)
		if !slices.ContainsFunc(lines[2:], func(line string) bool {
			for i, side := range strings.Fields(line) {
				if side != "*" && !strings.HasPrefix(bits[i*width:], side) {
					return false
				}
			}
			return line != ""
		}) {
			points = append(points, point)
		}
	}
	return points
}

func TestAStaleTableNeverGivesAWrongCount(t *testing.T) {
	reasons := map[string]bool{}
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[1:], 12, 3, 3)
		body := in
		body.head = nil
		solutions := body.nestedLoops()
		certificate := certificateOf(t, prepare(t, in.String(), in.tables, Options{}), Variant{Fast: true})
		name := pick(r, in.atoms).table
		rows := in.tables[name]
		if len(rows) == 0 {
			return
		}
		if row := pick(r, rows); r.IntN(2) == 0 {
			row[r.IntN(len(row))] = pick(r, append([]string{"3"}, mixedValues...))
		} else {
			in.tables[name] = rows[1:]
		}
		v, err := verdictOn(t, in.String(), in.newTables(t), certificate)
		if err == nil {
			require.Equal(t, solutions, body.nestedLoops(), "%v", in)
			require.EqualValues(t, len(in.nestedLoops()), v.Count.Int64())
			return
		}
		require.ErrorIs(t, err, ErrRejected)
		for _, reason := range []string{"is no gap", "a box is missing", "is of other tables"} {
			if strings.Contains(err.Error(), reason) {
				reasons[reason] = true
			}
		}
	})
	require.True(t, testing.Short() || len(reasons) == 3, "%v", reasons)
}

func TestCheckingCountsWithoutListing(t *testing.T) {
	tables := instance{tables: clique(9)}.newTables(t)
	certificate := certificateOf(t, planOver(t, walk(40), tables, Options{}), Variant{Fast: true})
	walks := new(big.Int).Lsh(big.NewInt(9), 3*40)
	for head, want := range map[string]string{"": walks.String(), "Q(v0) :- ": "9", "Q(v0,v40) :- ": "81"} {
		v, err := verdictOn(t, head+walk(40), tables, certificate)
		require.NoError(t, err)
		require.Equal(t, want, v.Count.String())
	}
}

func TestUsedGapsAndTheirCheckDoNotGrowWithAStoredTable(t *testing.T) {
	const text = "R(a,k), S(k,c), a > 5"
	cost := func(n int) (allocated uint64, exported int) {
		in := instance{tables: map[string][][]string{}}
		for i := range n {
			in.tables["R"], in.tables["S"] = append(in.tables["R"], pair(i, i)), append(in.tables["S"], pair(n-3+i, i))
		}
		stored := store(t, filepath.Join(t.TempDir(), "a.db"), in.newTables(t))
		plan := planOver(t, text, stored, Options{Engine: TetrisEngine, Order: []string{"k", "a", "c"}})
		certificate := certificateOf(t, plan, Variant{Fast: true})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		v, err := verdictOn(t, text, stored, certificate)
		require.NoError(t, err)
		require.EqualValues(t, 3, v.Count.Int64())
		var file bytes.Buffer
		require.NoError(t, plan.Export(t.Context(), &file, ExportOptions{Encoding: UsedGapCNF}))
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc, file.Len()
	}
	smallWork, smallFile := cost(1000)
	largeWork, largeFile := cost(60_000)
	require.Less(t, largeWork, 2*smallWork)
	require.Less(t, largeFile, 3*smallFile)
}

func TestUsedGapsHaveTheAnswersOfNestedLoops(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(3):], 10, 4, 3)
		want, tables := in.nestedLoops(), in.newTables(t)
		if r.IntN(2) == 0 {
			tables = store(t, filepath.Join(t.TempDir(), "a.db"), tables, pick(r, indexSets)...)
		}
		plan := planOver(t, in.String(), tables, Options{Indexes: pick(r, in.indexChoices()), Order: in.randomOrder(r)})
		var file bytes.Buffer
		require.NoError(t, plan.Export(t.Context(), &file, ExportOptions{UsedGapCNF, r.IntN(2) == 0}))
		count, models := solve(t, file.Bytes())
		require.EqualValues(t, len(want), count.Int64(), "%v", in)
		decoder, err := ReadDecoder(t.Context(), &file, "export")
		require.NoError(t, err)
		require.Equal(t, want, sortedRows(t, decoder.Rows(t.Context(), models, "models")), "%v", in)

		f, err := plan.Formula(t.Context(), ExportOptions{Encoding: UsedGapDNF})
		require.NoError(t, err)
		if in.head = nil; f.Vars <= 9 {
			require.Len(t, testkit.Models(f), 1<<f.Vars-len(in.nestedLoops()), "%v", in)
		}
	})
}

// Sparse graphs have long dead ends and parts that recur, which the checker remembers.
func TestCertificatesOfGraphPatternsProveTheSweepsCount(t *testing.T) {
	patterns := []string{
		"E(a,b), E(b,c), E(c,d), E(a,d)", "E(a,b), E(b,c), E(c,d), F(d,e), a != e", "Q(a,e) :- E(a,b), E(b,c), E(c,d), F(d,e), b < e",
		"Q(b) :- E(a,b), E(b,c), F(c,d), !E(a,d), E(d,e)", "E(a,b), E(b,c), E(c,d), E(d,e), F(e,a), b < d",
	}
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		in := instance{tables: map[string][][]string{}}
		for i := range 180 {
			name := []string{"E", "F"}[i/170]
			in.tables[name] = append(in.tables[name], pair(r.IntN(40), r.IntN(40)))
		}
		text, tables := pick(r, patterns), in.newTables(t)
		order := strings.Split("abcde", "")[:4+strings.Count(text, "F")]
		want, err := planOver(t, text, tables, Options{Engine: SweepEngine}).Count(t.Context())
		require.NoError(t, err)
		plan := planOver(t, text, tables, Options{Order: order, Indexes: map[string][]Index{"E": {{Quadtree: r.IntN(4) == 0}}}})
		v, err := verdictOn(t, text, tables, certificateOf(t, plan, Variant{Fast: true}))
		require.NoError(t, err)
		require.Equal(t, want.String(), v.Count.String(), text)
	})
}
