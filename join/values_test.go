package join

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestConstantsNullsAndTheirWarnings(t *testing.T) {
	tables := map[string][][]string{
		"Month":   cells("01", "02", "03", "10"),
		"Plain":   cells("3", "10"),
		"Agent":   cells("007", "7", "8"),
		"Day":     cells("2021-05-01", "2024-02-01"),
		"Mixed":   cells("2021-05-01", "2024-02-01", "2022", "2023"),
		"Firm":    cells("1|Brazil|Acme", "2|New York|", "3|Chile|"),
		"Boss":    cells("1|NULL", "2|NULL", "3|1"),
		"Nothing": nil,
	}
	for _, c := range []struct{ query, rows, warning string }{
		{"Month(m), m <= 3", "01 02 03", ""},
		{"Month(m), m > 3", "10", ""},
		{"Month(m), m = 3", "03", ""},
		{"Month(m), m != 3", "01 02 10", ""},
		{"Plain(m), m >= 03", "10 3", ""},
		{"Month(m), Plain(m)", "03 10", "3 and 03 are taken for the same number"},
		{"Month(m), !Plain(m)", "01 02", "--codes"},
		{"Month(m), Plain(p), p <= m", "03|3 10|10 10|3", "--codes"},
		{`Month(m), m = "03"`, "03", ""},
		{`Month(m), m = "3"`, "", "as one is in quotes"},
		{`Q(m) :- Month(m), Plain("03")`, "", "--no-codes"},
		{"Agent(a)", "007 7 8", ""},
		{"Agent(a), a = 7", "7", "7 and 007 are in one column"},
		{"Agent(a), a = 007", "007", "--no-codes"},
		{"Agent(a), a <= 7", "007 7", "--no-codes"},
		{"Q(m) :- Agent(007), Month(m), m = 2", "02", "--no-codes"},

		{`Day(d), d >= "2023"`, "2024-02-01", ""},
		{`Day(d), "2023" > d`, "2021-05-01", ""},
		{"Day(d), d >= 2023", "2021-05-01 2024-02-01", "put the number in quotes"},
		{`Plain(p), p > "4"`, "10", ""},
		{`Mixed(d), d >= "2023"`, "2023 2024-02-01", "is ordered before every date"},
		{`Boss(_,b), b > "0"`, "1 NULL", "is text among numbers"},

		{"Q(i) :- Firm(i,_,k), k is null", "2 3", ""},
		{"Q(i) :- Firm(i,_,k), k is not null", "1", ""},
		{"Q(i) :- Firm(i,_,k), k is null, !Firm(_,_,k)", "2 3", ""},
		{"Q(i) :- Firm(i,_,k), Firm(_,_,k), k is null", "", "k is never null"},
		{"Nothing(9: k), k is null", "", ""},

		{"Q(i) :- Firm(i,Brazil,_)", "1 2 3", `write "Brazil" in quotes`},
		{"Q(i) :- Firm(i,new_york,_)", "1 2 3", `write "New York" in quotes`},
		{"Q(i) :- Firm(i,c,_), c = Chile", "1 2 3", `write "Chile" in quotes`},
		{"Q(i) :- Firm(i,c,_), c = Peru", "1 2 3", `write "Peru" in quotes`},
		{"Q(i) :- Firm(i,_,NULL)", "1 2 3", "is null"},
		{"Q(Acme) :- Firm(1,_,Acme)", "Acme", ""},

		{"Q(a,c) :- Boss(a,b), Boss(c,b), a < c", "1|2", "--null 'NULL'"},
		{"Q(a) :- Boss(a,b), b is null", "", "--null 'NULL'"},
		{"Q(a) :- Boss(a,b), b != 1", "1 2", "--null 'NULL'"},
		{`Q(a) :- Boss(a,b), b != "NULL"`, "3", ""},
		{"Q(a) :- Boss(a,b), Boss(b,_)", "3", ""},
	} {
		for _, o := range []Options{{}, {Tetris: &Variant{}}} {
			plan := prepare(t, c.query, tables, o)
			assert.Equal(t, c.rows, strings.Join(sortedRows(t, plan.Rows(t.Context())), " "), c.query)
			warnings := strings.Join(plan.Warnings(), "\n")
			assert.Contains(t, warnings, c.warning, c.query)
			assert.Equal(t, c.warning == "", warnings == "", "%s: %s", c.query, warnings)
		}
	}
}

// Each table pads its numbers to a width of its own, and the answers stay the same.
func TestPaddingChangesNoAnswer(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, []string{"", "0", "3", "9", "10"}, 8, 4, 4)
		want, text := in.nestedLoops(), strings.ReplaceAll(in.String(), `"`, "")
		for _, name := range []string{"R", "S", "T", "U"} {
			width := r.IntN(4)
			for _, row := range in.tables[name] {
				for i, cell := range row {
					if n, err := strconv.Atoi(cell); err == nil {
						row[i] = fmt.Sprintf("%0*d", width, n)
					}
				}
			}
		}
		got := sortedRows(t, prepare(t, text, in.tables, Options{}).Rows(t.Context()))
		for i, row := range got {
			cells := strings.Split(row, "|")
			for j, cell := range cells {
				if n, err := strconv.Atoi(cell); err == nil {
					cells[j] = strconv.Itoa(n)
				}
			}
			got[i] = strings.Join(cells, "|")
		}
		slices.Sort(got)
		require.Equal(t, want, got, "%v", in)
	})
}

func TestNullTestsSplitTheAnswers(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[:3], 8, 6, 3)
		if in.head = nil; len(in.variables) == 0 {
			return
		}
		v, want := r.IntN(len(in.variables)), map[bool][]string{}
		for _, row := range in.nestedLoops() {
			null := strings.Split(row, "|")[v] == ""
			want[null] = append(want[null], row)
		}
		for null, test := range map[bool]string{true: "is null", false: "is not null"} {
			text := fmt.Sprintf("%v, %s %s", in, in.variables[v], test)
			require.Equal(t, want[null], sortedRows(t, prepare(t, text, in.tables, Options{}).Rows(t.Context())), text)
		}
	})
}
