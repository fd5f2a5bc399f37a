package explain

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// describe returns a constraint as the file has it, or a rule of the tree as a sentence.
func (e *Explainer) describe(r *feature.Rule) string {
	parent := func() string { return e.name(e.model.Features[r.Feature-1].Parent) }
	switch r.Kind {
	case feature.Root:
		return e.name(r.Feature) + " is the root, which is always selected"
	case feature.Child:
		return e.name(r.Feature) + " needs its parent " + parent()
	case feature.Mandatory:
		return e.name(r.Feature) + " is mandatory under " + parent()
	case feature.AtLeast:
		return fmt.Sprintf("%s needs at least %d of %s", e.name(r.Feature), r.Bound, e.names(r.Members))
	case feature.AtMost:
		return fmt.Sprintf("%s allows at most %d of %s", e.name(r.Feature), r.Bound, e.names(r.Members))
	case feature.Row:
		return e.row("", e.formula.Clauses.At(r.First), " | ")
	case feature.XORRow:
		return e.row("x ", e.formula.XORs.At(r.First), " xor ")
	case feature.Terms:
		return "one of the file's terms must hold"
	}
	lines := strings.Split(r.Text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return strings.Join(lines, " ")
}

func (e *Explainer) name(v int) string {
	name := e.formula.Names[v]
	switch {
	case name == "":
		return strconv.Itoa(v)
	case strings.ContainsAny(name, ` ,!|"`):
		return strconv.Quote(name)
	}
	return name
}

func (e *Explainer) names(vars []int) string {
	words := make([]string, len(vars))
	for i, v := range vars {
		words[i] = e.name(v)
	}
	return strings.Join(words, ", ")
}

// row spells a row of DIMACS in numbers, and once more in names if it has any.
func (e *Explainer) row(lead string, lits []cnf.Lit, sign string) string {
	var numbers, words []string
	named := false
	for _, l := range lits {
		word := e.name(l.Var())
		if l < 0 {
			word = "!" + word
		}
		numbers, words, named = append(numbers, strconv.Itoa(int(l))), append(words, word), named || e.formula.Names[l.Var()] != ""
	}
	text := lead + strings.Join(append(numbers, "0"), " ")
	if named {
		text += " (" + strings.Join(words, sign) + ")"
	}
	return text
}
