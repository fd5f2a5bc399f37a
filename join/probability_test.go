package join

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

// uncertainRow is a row that is present with some probability.
type uncertainRow struct {
	table string
	cells []string
	odds  *big.Rat
}

// overAllWorlds answers the query on each subset of the uncertain rows. R is undirected if asked.
func (in instance) overAllWorlds(uncertain []uncertainRow, undirected bool) map[string]*big.Rat {
	certain, answers := in.tables, map[string]*big.Rat{}
	for world := range 1 << len(uncertain) {
		weight := big.NewRat(1, 1)
		in.tables = maps.Clone(certain)
		for i, row := range uncertain {
			if world>>i&1 == 0 {
				weight.Mul(weight, new(big.Rat).Sub(big.NewRat(1, 1), row.odds))
			} else {
				weight.Mul(weight, row.odds)
				in.tables[row.table] = append(slices.Clip(in.tables[row.table]), row.cells)
			}
		}
		if weight.Sign() == 0 {
			continue
		}
		for _, row := range in.tables["R"] {
			if undirected {
				in.tables["R"] = append(slices.Clip(in.tables["R"]), []string{row[1], row[0]})
			}
		}
		for _, answer := range in.nestedLoops() {
			if answers[answer] == nil {
				answers[answer] = new(big.Rat)
			}
			answers[answer].Add(answers[answer], weight)
		}
	}
	return answers
}

// checkProbabilities compares a plan's rows with the worlds' sums.
func checkProbabilities(t *testing.T, plan *Plan, want map[string]*big.Rat, about string) {
	t.Helper()
	if len(plan.Columns()) == 1 && len(want) == 0 {
		want = map[string]*big.Rat{"": new(big.Rat)}
	}
	seen := map[string]bool{}
	for row, err := range plan.Rows(t.Context()) {
		require.NoError(t, err)
		answer, got := strings.Join(row[:len(row)-1], "|"), row[len(row)-1]
		require.True(t, want[answer] != nil && !seen[answer], "%s gives %q", about, row)
		if seen[answer] = true; plan.options.Rounded {
			near, _ := want[answer].Float64()
			rounded, _ := rational(got).Float64()
			require.InDelta(t, near, rounded, near*1e-14, about)
		} else {
			require.Equal(t, spelled(want[answer]), got, "%s for %q", about, answer)
		}
	}
	require.Len(t, seen, len(want), about)
}

func TestProbabilitiesMatchAllWorlds(t *testing.T) {
	dir := t.TempDir()
	testkit.Seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, []string{"", "1", "2", "b"}[r.IntN(3):], 4, 2+r.IntN(4), 4)
		tables, columns, undirected := in.newTables(t), map[string]string{}, r.IntN(4) == 0
		var uncertain []uncertainRow
		for _, atom := range in.atoms {
			name := atom.table
			if columns[name] != "" || r.IntN(5) == 0 && len(columns) > 0 {
				continue
			}
			place, all := len(atom.terms), in.tables[name]
			if !undirected {
				place = r.IntN(place + 1)
			}
			in.tables[name], columns[name] = nil, strconv.Itoa(place+1)
			var rows [][]string
			for _, cells := range all {
				odds := pick(r, []string{"0.5", "0.25", ".9", "1e-20", "0.3", "0", "1"})
				if len(uncertain) < 7 {
					uncertain = append(uncertain, uncertainRow{name, cells, rational(odds)})
				} else {
					odds, in.tables[name] = "1.0", append(in.tables[name], cells)
				}
				rows = append(rows, slices.Insert(slices.Clone(cells), place, odds))
			}
			tables[name], _ = NewTable(nil, rows)
		}
		if undirected {
			tables["R"], _ = tables["R"].Undirected()
		}
		if r.IntN(10) == 0 {
			tables = store(t, filepath.Join(dir, strconv.Itoa(r.Int())), tables)
		}
		want := in.overAllWorlds(uncertain, undirected)
		q, err := Parse(in.String())
		require.NoError(t, err)
		for i := range 3 {
			o := in.engineOptions(r)
			o.Probabilities, o.Rounded, o.Indexes = columns, i == 0, nil
			plan, err := Prepare(t.Context(), q, tables, o)
			require.NoError(t, err)
			checkProbabilities(t, plan, want, fmt.Sprintf("%v with %+v", in, o))
		}
	})
}

// A complete bipartite graph tangles a lineage too much for anything but the counter.
func TestTangledLineagesMatchClosedForms(t *testing.T) {
	const side = 7
	tables := map[string][][]string{}
	for i := range side {
		tables["U"] = append(tables["U"], []string{strconv.Itoa(i), "0.3"})
		tables["V"] = append(tables["V"], []string{strconv.Itoa(i), "0.6"})
		for k := range side {
			tables["S"] = append(tables["S"], append(pair(i, k), "0.1"))
		}
	}
	power := func(text string, n int) *big.Rat {
		x, e := rational(text), big.NewInt(int64(n))
		return new(big.Rat).SetFrac(new(big.Int).Exp(x.Num(), e, nil), new(big.Int).Exp(x.Denom(), e, nil))
	}
	binomial := func(yes, no string, k int) *big.Rat {
		p := new(big.Rat).SetInt(new(big.Int).Binomial(side, int64(k)))
		return p.Mul(p, power(yes, k)).Mul(p, power(no, side-k))
	}
	// Each function gives the probability that the query fails, where u rows of U and v of V are present.
	for body, fails := range map[string]func(u, v int) *big.Rat{
		"U(x), S(x,y), V(y)":                     func(u, v int) *big.Rat { return power("0.9", u*v) },
		"U(x), S(x,y), !V(y)":                    func(u, v int) *big.Rat { return power("0.9", u*(side-v)) },
		"U(x), S(x,y), V(y), U(z), V(w), S(z,w)": func(u, v int) *big.Rat { return power("0.9", u*v) },
	} {
		want := big.NewRat(1, 1)
		for u := range side + 1 {
			for v := range side + 1 {
				p := binomial("0.3", "0.7", u)
				want.Sub(want, p.Mul(p, binomial("0.6", "0.4", v)).Mul(p, fails(u, v)))
			}
		}
		plan := prepare(t, "Q() :- "+body, tables, Options{Probabilities: map[string]string{"U": "2", "V": "2", "S": "3"}})
		require.False(t, plan.safe)
		checkProbabilities(t, plan, map[string]*big.Rat{"": want}, body)
	}
}

func TestHierarchicalQueriesNeedNoLineage(t *testing.T) {
	tables := map[string][][]string{}
	for i := range 40 {
		tables["R"] = append(tables["R"], append(pair(i, i%5), "0.5"))
		tables["S"] = append(tables["S"], append(pair(i%5, i), "0.5"))
		tables["T"] = append(tables["T"], []string{strconv.Itoa(i), "0.5"})
	}
	for query, safe := range map[string]bool{
		"Q() :- R(a,b), S(b,c), T(b)": true, "Q(a,c) :- R(a,b), S(b,c), !T(b)": true, "Q(a) :- T(a), R(a,b), S(b,c)": true,
		"Q(c) :- R(a,b), S(b,c), T(c)": true, "Q() :- T(a), R(a,b), S(b,c)": false, "Q() :- R(a,b), R(c,b), S(b,d), T(b)": false,
	} {
		require.Equal(t, safe, prepare(t, query, tables, Options{Probabilities: map[string]string{"R": "3", "S": "3", "T": "2"}}).safe, query)
	}
}

func TestFloatsKeepTinyProbabilities(t *testing.T) {
	tables := map[string][][]string{"U": {{"1"}}}
	for i := range 2000 {
		tables["R"] = append(tables["R"], []string{strconv.Itoa(i), "0.9"})
	}
	plan := prepare(t, "U(a), !R(_)", tables, Options{Probabilities: map[string]string{"R": "2"}, Rounded: true})
	require.Regexp(t, `^1\|(1\.000000000000\d*e-2000|9\.99999999999\d*e-2001)$`, sortedRows(t, plan.Rows(t.Context()))[0])
}
