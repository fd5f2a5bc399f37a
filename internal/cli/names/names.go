// Package names spells a formula's literals by feature name, and reads them
// back. Whatever [Table.Spell] writes, [Table.Literals] takes as the same literal.
package names

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/geosat-solver/geosat/cnf"
)

// Table holds one formula's names, by variable and by name.
type Table struct {
	vars    int
	names   map[int]string
	named   map[string][]int
	longest int          // bytes in a name
	ranges  bool         // a list may hold ranges of numbers
	network *cnf.Network // nil unless the variables are its states
}

// New indexes the names of f, which must not change while the table is in use.
func New(f *cnf.Formula) *Table {
	t := &Table{vars: f.Own(), names: f.Names, named: make(map[string][]int, len(f.Names))}
	add := func(v int, name string) {
		if name != "" {
			t.named[name], t.longest = append(t.named[name], v), max(t.longest, len(name))
		}
	}
	for v, name := range f.Names {
		add(v, name)
		for _, alias := range f.Aliases[v] {
			add(v, alias)
		}
	}
	return t
}

// Name returns the name of v, if it has one that no other variable shares.
func (t *Table) Name(v int) (string, bool) {
	if name := t.names[v]; len(t.named[name]) == 1 {
		return name, true
	}
	return "", false
}

// Spell returns a literal as one word: its [Table.Name] or else its number. A
// name that could be taken for a number, a sign or two words is quoted.
func (t *Table) Spell(l cnf.Lit) string {
	name, ok := t.Name(l.Var())
	if !ok {
		return strconv.Itoa(int(l))
	}
	breaks := func(r rune) bool { return r == ' ' || r == ',' || r == '"' || !unicode.IsPrint(r) }
	misleading := "-+!0123456789"
	if t.network != nil { // No state can be taken for a number.
		misleading = "-+!"
	}
	if strings.IndexByte(misleading, name[0]) >= 0 || strings.ContainsFunc(name, breaks) {
		name = strconv.Quote(name)
	}
	if l < 0 {
		return "-" + name
	}
	return name
}

// nearest lists the names most like word: those that contain it, then by edit distance.
func (t *Table) nearest(word string) string {
	const suggestions, longest = 3, 200
	word = strings.ToLower(word[:min(len(word), longest)])
	names := slices.Collect(maps.Keys(t.named))
	distance := make(map[string]int, len(names))
	for _, name := range names {
		lower := strings.ToLower(name)
		if distance[name] = levenshtein.ComputeDistance(word, lower); !strings.Contains(lower, word) {
			distance[name] += longest
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(distance[a]-distance[b], strings.Compare(a, b)) })
	names = names[:min(len(names), suggestions)]
	for i, name := range names {
		names[i] = strconv.Quote(name)
	}
	return strings.Join(names, ", ")
}
