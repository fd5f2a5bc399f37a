package join

import (
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestDatesTextAndTheirMessages(t *testing.T) {
	tables := instance{tables: map[string][][]string{
		"Iso":     cells("2021-03-04", "2021-06-05"),
		"Open":    cells("03/04/2021", "05/06/2021"),
		"Open2":   cells("3/4/2021"),
		"Dotted":  cells("4.3.2021"),
		"Dmy":     cells("03/04/2021", "25/12/2021"),
		"Mdy":     cells("03/04/2021", "12/25/2021"),
		"Both":    cells("25/12/2021", "12/25/2021"),
		"Mixed":   cells("03/04/2021", "2021-03-04"),
		"Short":   cells("25/12/99", "01/02/03"),
		"Dashed":  cells("21-02-13", "21-03-14"),
		"Compact": cells("20210304", "20211225"),
		"Gaps":    cells("1-Mar-2021", "NA", "", "1-Jan-2021"),
		"Vague":   cells("1-Mar-2021", "soon"),
		"Zoned":   cells("2021-03-04 00:30:00+01"),
		"Clock":   cells("9:05", "10:00", "1:30 PM"),
		"Release": cells("1.2.10", "1.2.9", "01.02.10"),
		"Version": cells("3.1", "3.9"),
		"Ended":   cells("3.10", "3.9"),
		"Hex":     cells("1e5", "100000", "a3f"),
		"Hash":    cells("00123456", "9abcdef0", "10000000"),
		"Number":  cells("1e5", "123456"),
		"Amount":  cells("1,234.5", "7"),
		"Weight":  cells("7 kg"),
		"Singer":  cells("Björk"),
		"Apart":   cells("Bjo\u0308rk"),
		"Zip":     cells("02139", "10001"),
		"Polish":  cells("1 Lut 2021", "3 Sty 2021"),
		"House":   cells("12a", "9", "10"),
	}}.newTables(t)
	tables["AsMdy"] = must(tables["Open"].WithTypes(Types{Dates: MonthDayYear}))
	tables["NotMdy"] = must(tables["Dmy"].WithTypes(Types{Dates: MonthDayYear}))
	tables["AsYmd"] = must(tables["Dashed"].WithTypes(Types{Dates: YearMonthDay}))
	tables["Written"] = must(tables["Version"].WithTypes(Types{Text: true}))
	tables["WrittenDays"] = must(tables["Both"].WithTypes(Types{TextColumns: []string{"1"}}))
	const fails = "fails"
	for _, c := range []struct{ query, rows, message string }{
		{`Dmy(d), d < "2021-04-01"`, "", ""},
		{`Mdy(d), d < "2021-04-01"`, "03/04/2021", ""},
		{"Dmy(d), Mdy(d)", "25/12/2021", ""},
		{"Iso(d), Mdy(d)", "2021-03-04", ""},
		{`Dmy(d), d = "3.4.2021"`, "03/04/2021", ""},
		{`Dmy(d), d >= "2021-12"`, "25/12/2021", ""},
		{`Dmy(d), d < "2022"`, "03/04/2021 25/12/2021", ""},
		{"Iso(d), d > 20210401", "2021-06-05", ""},
		{"Compact(d), Mdy(d)", "20210304 20211225", ""},
		{`Compact(d), d > "1 April 2021"`, "20211225", ""},

		{"Open(d)", "03/04/2021 05/06/2021", ""},
		{"Open(d), Open2(d)", "03/04/2021", "in the same order (--dates"},
		{"Open(d), Dotted(d)", fails, "--dates"},
		{`Open(d), d < "2021-05-01"`, "03/04/2021", ""},
		{"Open(a), Open(b), a < b", "03/04/2021|05/06/2021", ""},
		{`Open(d), d = "03/04/2021"`, "03/04/2021", ""},
		{`Open(d), d < "2021-04-01"`, fails, "2021-04-03 under --dates dmy and 2021-03-04 under --dates mdy"},
		{"Open(d), Iso(d)", fails, "--dates"},
		{"Open(d), !Dmy(d)", fails, "--dates"},
		{"Mixed(d)", fails, "--dates"},
		{`Iso(d), d < "01/04/2021"`, fails, `the query: "01/04/2021"`},
		{`Iso(d), d < "13/04/2021"`, "2021-03-04", ""},
		{"AsMdy(d), Iso(d)", "03/04/2021", ""},
		{`NotMdy(d), d < "2022"`, fails, `table:2: "25/12/2021" is no date under --dates mdy`},
		{"Both(d)", "12/25/2021 25/12/2021", ""},
		{`Both(d), d < "2022"`, fails, "no --dates fits"},
		{`WrittenDays(d), d < "2"`, "12/25/2021", ""},
		{`Short(d), d < "2000-01-01"`, "25/12/99", "is read as 1999-12-25"},
		{`Dashed(d), d < "2020-01-01"`, fails, "2021-02-13 under --dates ymd"},
		{`AsYmd(d), d < "2021-03-01"`, "21-02-13", "is read as 2021-02-13"},
		{"Release(a), Release(a)", "01.02.10 1.2.10 1.2.9", ""},

		{`Gaps(d), d > "2021-02-01"`, "1-Mar-2021", "--null 'NA'"},
		{`Vague(d), d > "2021-02-01"`, "1-Mar-2021 soon", `"soon" is not a date`},
		{`Zoned(d), d < "2021-03-04"`, "2021-03-04 00:30:00+01", "is taken for UTC"},
		{`Clock(t), t > "9:30"`, "10:00 1:30 PM", ""},
		{`Iso(d), d > "9:30"`, "2021-03-04 2021-06-05", `"9:30" is not a date`},
		{"Iso(d), Version(d)", "", `"3.1" is not a date, so it equals none`},

		{"Version(v), Ended(v)", "3.1 3.9", "are taken for the same number; --text"},
		{`Ended(v), v = "3.1"`, "3.10", "the query's 3.1 are taken for the same number; --text"},
		{"Written(v), Ended(v)", "3.9", ""},
		{"Written(v), v = 3.10", "", ""},
		{"Written(v), v < 10", "", "is compared as text"},
		{"Amount(a), Number(a)", "", `"1,234.5" is text, so it equals no number`},
		{"Number(a), Weight(a)", "", `"7 kg" is text, so it equals no number`},
		{"Amount(a), Amount(a)", "1,234.5 7", ""},
		{"Singer(s), Apart(s)", "", "NFC"},
		{`Zip(z), z >= "021", z < "022"`, "", "--text compares by the first digits"},
		{`Zip(z), z < "10000"`, "02139", ""},
		{"Q(a) :- Polish(a), Polish(b), a < b", "1 Lut 2021", "is ordered as text"},
		{"Hex(i)", "100000 1e5 a3f", ""},
		{"Hex(i), Number(i)", "1e5", ""},
		{"Hash(i), Number(i)", "", ""},
		{`Hash(i), i > "5"`, "9abcdef0", ""},
		{"House(n), n < 10", "9", "is ordered after every number"},
	} {
		got := outcomeOf(t, c.query, tables, Options{})
		rows, message := strings.Join(got.Rows, " "), strings.Join(got.Warnings, "\n")
		if got.Err != nil {
			rows, message = fails, got.Err.Error()
		}
		assert.Equal(t, c.rows, rows, c.query)
		assert.Contains(t, message, c.message, c.query)
		assert.Equal(t, c.message == "", message == "", "%s: %s", c.query, message)
	}
}

func TestEveryWayToAnswerHeedsTheOrderOfDates(t *testing.T) {
	tables := map[string][][]string{"D": cells("01/02/2021", "02/01/2021")}
	for _, o := range []Options{{}, {Tetris: &Variant{}}, {Tetris: &Variant{Fast: true}}} {
		// Either order gives one answer, though not the same one.
		p := prepare(t, `D(d), d < "2021-01-15"`, tables, o)
		count, err := p.Count(t.Context())
		require.NoError(t, err)
		require.EqualValues(t, 1, count.Int64())
		for _, err = range p.Rows(t.Context()) {
			break
		}
		require.ErrorContains(t, err, "--dates")
		require.ErrorContains(t, p.Export(t.Context(), io.Discard, ExportOptions{}), "--dates")
		require.ErrorContains(t, p.ExportBoxes(t.Context(), io.Discard), "--dates")
		search, err := p.NewSearch(t.Context(), Variant{Fast: true})
		require.NoError(t, err)
		require.ErrorContains(t, search.WriteCertificate(t.Context(), io.Discard), "--dates")

		_, err = prepare(t, `D(d), d < "2021-01-15"`, map[string][][]string{"D": tables["D"][:1]}, o).Count(t.Context())
		require.ErrorContains(t, err, "--dates")
	}
}

// Each table spells its moments in a way of its own, and the answers stay those of the ISO spelling.
func TestSpellingOfDatesChangesNoAnswer(t *testing.T) {
	moments := []string{"", "1999-12-31 23:59:59", "2021-01-02 00:00:00", "2021-02-01 09:05:00", "2021-02-01 10:00:00", "2021-02-01 21:05:00"}
	layouts := []struct {
		text  string
		order DateOrder
	}{
		{time.RFC3339, 0}, {time.RFC1123, 0}, {time.ANSIC, 0}, {"January 2, 2006 3:04:05 PM", 0}, {"02-Jan-06 15:04:05.000", 0},
		{"2.1.2006 15:04:05", DayMonthYear}, {"1/2/06 3:04:05 pm", MonthDayYear}, {"06-01-02 15:04:05", YearMonthDay},
	}
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, moments, 8, 4, 4)
		want, iso, orders := in.nestedLoops(), map[string]string{}, map[string]DateOrder{}
		for _, name := range []string{"R", "S", "T", "U"} {
			layout := pick(r, layouts)
			orders[name] = layout.order
			for _, row := range in.tables[name] {
				for i, cell := range row {
					if at, err := time.Parse(time.DateTime, cell); err == nil {
						row[i] = at.Format(layout.text)
						iso[row[i]] = cell
					}
				}
			}
		}
		if strings.Contains(in.String(), `"3.5"`) {
			return // The oracle does not know how a number sorts among dates.
		}
		tables := in.newTables(t)
		for name, order := range orders {
			tables[name] = must(tables[name].WithTypes(Types{Dates: order}))
		}
		got := outcomeOf(t, in.String(), tables, Options{})
		require.NoError(t, got.Err)
		for i, row := range got.Rows {
			cells := strings.Split(row, "|")
			for j, cell := range cells {
				cells[j] = iso[cell]
			}
			got.Rows[i] = strings.Join(cells, "|")
		}
		slices.Sort(got.Rows)
		require.Equal(t, want, got.Rows, "%v", in)
	})
}
