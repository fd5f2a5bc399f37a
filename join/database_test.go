package join

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// store returns tables by way of a database. It spares the tests a wait for the disk.
func store(t *testing.T, path string, tables map[string]*Table, indexes ...dbfile.Index) map[string]*Table {
	t.Helper()
	var sources []dbfile.Source
	for name, table := range tables {
		sources = append(sources, dbfile.Source{Name: name, Table: table.data, Indexes: indexes})
	}
	slices.SortFunc(sources, func(a, b dbfile.Source) int { return strings.Compare(a.Name, b.Name) })
	var file bytes.Buffer
	require.NoError(t, dbfile.Write(t.Context(), &file, sources))
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o666))
	db, err := OpenDatabase(path)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db.Tables()
}

// outcome is all that a user sees of a query.
type outcome struct {
	Err            error
	Rows, Warnings []string
	Count, Export  string
}

func outcomeOf(t *testing.T, text string, tables map[string]*Table, o Options) (out outcome) {
	q, err := Parse(text)
	require.NoError(t, err, text)
	p, err := Prepare(t.Context(), q, tables, o)
	if err != nil {
		return outcome{Err: err}
	}
	for row, err := range p.Rows(t.Context()) {
		if err != nil {
			return outcome{Err: err}
		}
		out.Rows = append(out.Rows, strings.Join(row, "|"))
	}
	slices.Sort(out.Rows)
	count, err := p.Count(t.Context())
	if err != nil {
		return outcome{Err: err}
	}
	if out.Count, out.Warnings = count.String(), p.Warnings(); o.Order != nil {
		var export strings.Builder
		if err := p.Export(t.Context(), &export, ExportOptions{}); err != nil {
			return outcome{Err: err}
		}
		out.Export = export.String()
	}
	return out
}

var indexSets = [][]dbfile.Index{nil, nil, {{Quadtree: true}}, {{Columns: []int{0}}}, {{}, {Quadtree: true}}}

func randomOptions(r *rand.Rand, in instance) Options {
	o := Options{Engine: Engine(r.IntN(3)), Threads: 1 + r.IntN(2)}
	if r.IntN(2) == 0 {
		o.Order = in.randomOrder(r)
	}
	if r.IntN(3) == 0 {
		o.Indexes = pick(r, in.indexChoices())
	}
	if r.IntN(8) == 0 {
		o.Tetris = &Variant{Load: geores.Reloaded, Fast: r.IntN(2) == 0}
	}
	return o
}

func (in instance) newTables(t *testing.T) map[string]*Table {
	tables := map[string]*Table{}
	for name, rows := range in.tables {
		table, err := NewTable(nil, rows)
		require.NoError(t, err)
		tables[name] = table
	}
	return tables
}

func TestDatabaseMatchesNestedLoops(t *testing.T) {
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(3):], 12, 2+r.IntN(3), 4)
		stored := store(t, filepath.Join(t.TempDir(), "a.db"), in.newTables(t), pick(r, indexSets)...)
		got := outcomeOf(t, in.String(), stored, randomOptions(r, in))
		require.NoError(t, got.Err)
		require.Equal(t, in.nestedLoops(), got.Rows, "%v", in)
		require.Equal(t, fmt.Sprint(len(got.Rows)), got.Count, "%v", in)
	})
}

var awkwardValues = [][]string{
	{"7", "07", "007", "8", "08", "9", "010"},
	{"07", "08", "1", "2", "3", "4", "5", "6", "7", "8", "09", "9"},
	{"1", "1.0", "+1", "1e0", "1E0", "01", "2", "2.00", "-0", "0"},
	{"", "NULL", "NA", "a", "b", "1"},
	{"1,5", "12/31", "2024-12-31", "$5", "5", "6", "!", "x", "y"},
	{"Cat", "CAT", "cAT", "Ca", "Cats", "new york", "New_York", "NEW YORK", "a"},
	{"2021-02-01", "1 Feb 2021", "2021-02-01 00:00:00", "2021-02-01T01:00+01", "2021-03-02", "20210302", "NA", "9:05", "09:05:00"},
	{"01/02/2021", "1/2/2021", "02/01/2021", "03/03/2021", "13/01/2021", "2021-02-01", "1/2/21"},
	{"01-02-21", "02-01-21", "1.2.21", "01/13/21", "21-02-01", "1.2"},
	{"1e5", "100000", "0e1", "00", "0", "a3f", "00a3f0", "3.1", "3.10"},
}

func TestDatabaseMatchesText(t *testing.T) {
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		values := slices.Concat(pick(r, awkwardValues), pick(r, awkwardValues)[:r.IntN(3)])
		in := randomInstance(r, values, 2+r.IntN(8), 2+r.IntN(3), 3)
		tables := in.newTables(t)
		for _, name := range []string{"R", "S", "T"} {
			tables[name].data.Name, tables[name].data.Codes = name+".csv", []tablefile.Choice{0, 0, 0, 0, tablefile.Yes, tablefile.No}[r.IntN(6)]
			if width := tables[name].data.Width; width > 0 && r.IntN(3) == 0 {
				tables[name].data.Header = []string{"cat", "to", "a"}[:width]
			}
			types := Types{Dates: []DateOrder{0, 0, 0, DayMonthYear, MonthDayYear}[r.IntN(5)], TextColumns: []string{"2"}[:r.IntN(8)/7]}
			require.NoError(t, tables[name].data.SetTypes(must(types.check())))
			if r.IntN(4) == 0 {
				tables[name], _ = tables[name].Undirected()
			}
		}
		stored := store(t, filepath.Join(t.TempDir(), "a.db"), tables, pick(r, indexSets)...)
		switch r.IntN(8) {
		case 0:
			stored["S"] = tables["S"]
		case 1:
			later := pick(r, []Types{{Text: true}, {Dates: MonthDayYear}})
			tables["R"], stored["R"] = must(tables["R"].WithTypes(later)), must(stored["R"].WithTypes(later))
		}
		text, o := in.String(), randomOptions(r, in)
		for _, v := range in.variables {
			if r.IntN(8) == 0 {
				text += fmt.Sprintf(", %s is %snull", v, pick(r, []string{"", "not "}))
			}
		}
		switch r.IntN(6) {
		case 0:
			text = regexp.MustCompile(`"(\d+)"`).ReplaceAllString(text, "$1")
		case 1:
			text, o.Order = text+", R(cat, new_york)", nil
		case 2:
			text, o.Order = text+pick(r, []string{`, T(2: y, 2: z, 1: "7")`, `, S(1: w, 1: "a")`, `, !S(1: 7, 1: 8)`}), nil
		}
		require.Equal(t, outcomeOf(t, text, tables, o), outcomeOf(t, text, stored, o), "%s on %v with %+v", text, in.tables, o)
	})
}

func must[T tablefile.Types | *Table](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// The text is read with the query's names in hand, and the database was loaded without.
func TestDatabaseMatchesItsFile(t *testing.T) {
	tops := []string{"", "artist,song\n", "name,song\n", "Charts,\nartist,song\n", "# by,what\nartist,song\n", "artist,2021\n", "Charts\n\nname,song\n"}
	lines := []string{"ABBA,SOS\n", "Queen,Innuendo\n", "artist,song\n", "\"artist\",song\n", "Queen,39\n", "Yes,\n", "SOS,ABBA\n"}
	queries := []string{"T(a,b)", "T(artist: a)", "T(SONG: s), T(2: s, 1: a)", "T(artist: a), T(a,b)", "T(2: b), !T(artist: b)", `T("2021": x)`}
	answered := 0
	testkit.Seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		text, query, undirected := pick(r, tops)+lines[0], pick(r, queries), r.IntN(4) == 0
		for range r.IntN(5) {
			text += pick(r, lines)
		}
		o := TableOptions{Name: "t.csv", Header: []Choice{Guess, Guess, Guess, Yes, No}[r.IntN(5)]}
		read := func() map[string]*Table {
			table, err := ReadTable(t.Context(), strings.NewReader(text), o)
			if err != nil {
				return nil
			} else if undirected {
				table = must(table.Undirected())
			}
			return map[string]*Table{"T": table}
		}
		loaded := read()
		q, err := Parse(query)
		require.NoError(t, err)
		if o.ColumnNames = q.ColumnNames("T"); loaded == nil {
			return // Load fails too.
		}
		want := outcomeOf(t, query, read(), Options{})
		got := outcomeOf(t, query, store(t, filepath.Join(t.TempDir(), "a.db"), loaded), Options{})
		require.Equal(t, want.Err == nil, got.Err == nil, "%s on %q: %v, %v", query, text, want.Err, got.Err)
		require.Equal(t, want.Rows, got.Rows, "%s on %q", query, text)
		answered += min(len(got.Rows), 1)
	})
	require.Positive(t, answered)
}

// fixture returns the tables of testdata/v1.db, which every release must open.
func fixture(t *testing.T) map[string]*Table {
	tables := map[string]*Table{}
	for name, text := range map[string]string{
		"E": "1 2\n2 3\n1 3\n3 4\n",
		"P": "id,name,code,score\n1,Ann,007,1.5\n2,Bob,7,1.50\n03,NA,8,\n",
	} {
		table, err := ReadTable(t.Context(), strings.NewReader(text), TableOptions{Name: name + ".txt"})
		require.NoError(t, err)
		if tables[name] = table; name == "E" {
			tables[name], _ = table.Undirected()
		}
	}
	return tables
}

var fixtureQueries = []string{
	"E(a,b), E(b,c), E(a,c)", "E(3,b), P(b,n,c,s)", `P(name: ann, code: "007")`, "P(name: n, score: s), s is null", "E(a,a)",
	"P(name: n, id: i), P(name: n, id: j)", `P(id: "3", score: s)`,
}

func TestVersion1Opens(t *testing.T) {
	db, err := OpenDatabase("testdata/v1.db")
	require.NoError(t, err)
	defer db.Close()
	for _, text := range fixtureQueries {
		require.Equal(t, outcomeOf(t, text, fixture(t), Options{}), outcomeOf(t, text, db.Tables(), Options{}), text)
	}
	quadtrees := Options{Engine: TetrisEngine, Indexes: map[string][]Index{"E": {{Quadtree: true}}}}
	require.Equal(t, "6", outcomeOf(t, fixtureQueries[0], db.Tables(), quadtrees).Count)
}

// datedText is the table of testdata/v1-dates.db, whose dates and ids are stored as any text and number.
const datedText = "id,day,iso,open\n1e5,NULL,2021-02-01,03/04/2021\n100000,Feb 1 2010,2021-02-02,05/06/2021\na3f,Jan 1 2000,2021-02-03,\n"

func TestVersion1GivesTheAnswersOfItsDates(t *testing.T) {
	db, err := OpenDatabase("testdata/v1-dates.db")
	require.NoError(t, err)
	defer db.Close()
	text := map[string]*Table{"T": must(ReadTable(t.Context(), strings.NewReader(datedText), TableOptions{Name: "T.csv"}))}
	for query, count := range map[string]string{
		"T(a,b,c,d)": "3", `T(day: d), d > "2005-01-01"`: "1", `T(iso: "2 Feb 2021", id: i)`: "1", "T(id: i), T(id: i)": "3", `T(open: d), d < "2021-04-01"`: "",
	} {
		got := outcomeOf(t, query, db.Tables(), Options{})
		require.Equal(t, count, got.Count, query)
		want := outcomeOf(t, query, text, Options{})
		require.Equal(t, want.Rows, got.Rows, query)
		require.Equal(t, want.Err, got.Err, query)
	}
}

func TestStoredDatesAndTextAreNotReadWhole(t *testing.T) {
	table := must(ReadTable(t.Context(), strings.NewReader(datedText), TableOptions{Types: Types{Dates: MonthDayYear}}))
	stored := store(t, filepath.Join(t.TempDir(), "a.db"), map[string]*Table{"T": table})
	for _, text := range []string{`T(day: d), d > "2005-01-01"`, `T(open: "2021-03-04")`, `T(id: "1e5")`} {
		q, err := Parse(text)
		require.NoError(t, err)
		p, err := Prepare(t.Context(), q, stored, Options{})
		require.NoError(t, err)
		require.Empty(t, p.Notes(), text)
		require.Equal(t, "1", outcomeOf(t, text, stored, Options{}).Count, text)
	}
}

func TestDamageNeverChangesAnAnswer(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.db")
	require.NoError(t, err)
	path, text := filepath.Join(t.TempDir(), "a.db"), "E(a,b), P(b,n,c,s), a < 4"
	options := Options{Order: []string{"b", "n", "c", "s", "a"}, Threads: 2}
	want, failed := outcomeOf(t, text, fixture(t), options), 0
	for at := range data {
		damaged := slices.Clone(data)
		damaged[at] ^= 1
		require.NoError(t, os.WriteFile(path, damaged, 0o666))
		db, err := OpenDatabase(path)
		if err != nil {
			continue
		}
		options.Engine = Engine(at % 3)
		if got := outcomeOf(t, text, db.Tables(), options); got.Err != nil {
			require.ErrorContains(t, got.Err, "a.db: the database is damaged")
			failed++
		} else {
			require.Equal(t, want, got, "byte %d", at)
		}
		require.NoError(t, db.Close())
	}
	require.Positive(t, failed)
}

func TestStoredQueriesDoNotGrowWithTheRows(t *testing.T) {
	queries := []string{"R(a,k), S(k,c)", "R(5,k), !S(k,_), k > 2", `R(name,k), S(k,7), k != 9`}
	allocated := func(n int) (bytes uint64) {
		in := instance{tables: map[string][][]string{}}
		for i := range n {
			in.tables["R"] = append(in.tables["R"], []string{fmt.Sprint(i), fmt.Sprint(i)})
			in.tables["S"] = append(in.tables["S"], []string{fmt.Sprint(n + i), fmt.Sprintf("%07d", n+i)})
		}
		stored := store(t, filepath.Join(t.TempDir(), "a.db"), in.newTables(t))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for _, text := range queries {
			require.NoError(t, outcomeOf(t, text, stored, Options{Threads: 1}).Err)
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	require.Less(t, allocated(100_000), 2*allocated(2000))
}

func TestWideRangesOfTextAreComparedInMemory(t *testing.T) {
	in := instance{tables: map[string][][]string{"U": {{"4"}, {"6"}, {"x"}}}}
	for i := range 300 {
		in.tables["U"] = append(in.tables["U"], []string{fmt.Sprint("#", i)})
	}
	stored := store(t, filepath.Join(t.TempDir(), "a.db"), in.newTables(t))
	require.Equal(t, []string{"6", "x"}, outcomeOf(t, `U(a), a > "5"`, stored, Options{}).Rows)
}

func TestStoredWarningNamesTheFirstPaddedTwins(t *testing.T) {
	tables := instance{tables: map[string][][]string{"R": {{"5"}, {"03"}, {"01"}, {"02"}}, "S": {{"1"}, {"3"}, {"2"}}}}.newTables(t)
	stored := store(t, filepath.Join(t.TempDir(), "a.db"), tables)
	for _, text := range []string{"R(a), S(a)", "S(a), R(a)"} {
		want := outcomeOf(t, text, tables, Options{})
		require.Len(t, want.Warnings, 1)
		require.Equal(t, want, outcomeOf(t, text, stored, Options{}))
	}
}
