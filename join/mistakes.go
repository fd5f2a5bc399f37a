package join

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// checkBareWords warns of variables that were probably meant as constants. Such a
// variable matches everything, so the filter that it was to be is silently off.
func (c *compiler) checkBareWords() {
	uses := map[string]int{}
	for term := range c.syntax.Terms() {
		if term.Kind == query.Variable {
			uses[term.Text]++
		}
	}
	for _, name := range c.syntax.Variables {
		if strings.EqualFold(name, "null") {
			c.warn(name + ` is a variable here, and matches every value; to find nulls, name the column x and add "x is null"`)
			continue
		}
		if uses[name] > 1 {
			continue
		}
		source := c.sources(name)[0]
		if cell := c.spelledLike(name, source); cell.Text != "" {
			c.warn(fmt.Sprintf("%s is a variable that is used once, so it matches every value; for the value at %s, write %q in quotes",
				name, source.where(cell), cell.Text))
		} else if c.syntax.HasHead && !c.inAtom(name) {
			c.warn(fmt.Sprintf("%s is a variable that is used once, so = requires nothing of it; for text, write %[1]q in quotes", name))
		}
	}
}

// spelledLike returns the cell of a column that a variable's name could stand for.
// Short names and the column's own are too common for a loose match to mean anything.
func (c *compiler) spelledLike(name string, col column) (like tablefile.Cell) {
	if !c.dict.profiles[col].HasText() {
		return like
	}
	header := col.table.Header
	loose := len(name) > 2 && (header == nil || !strings.EqualFold(header[col.index], name))
	for _, word := range slices.Compact([]string{name, strings.ReplaceAll(name, "_", " ")}) {
		for cell := range c.dict.surveys[col].Words(word) {
			switch text := cell.Text; {
			case text == name:
				return cell
			case loose && len(text) == len(name) && strings.EqualFold(text, word) && text > like.Text:
				like = cell
			}
		}
	}
	return like
}

func (c *compiler) inAtom(name string) bool {
	return slices.ContainsFunc(c.bound, func(atom boundAtom) bool {
		return slices.ContainsFunc(atom.cells, func(cell boundArg) bool { return cell.Kind == query.Variable && cell.Text == name })
	})
}

// checkNulls warns where a word such as NULL acts as text and would act otherwise
// as a null, and of a test for null that cannot hold.
func (c *compiler) checkNulls() {
	tested := make([]bool, len(c.vars.names))
	for _, test := range c.syntax.NullTests {
		v := c.vars.number[test.Text]
		if tested[v] = true; !test.Negated && !c.vars.nullable[v] {
			c.warn(test.Text + " is never null, as it is joined or compared; to find rows without a match, negate an atom as in !R(a,_)")
		}
	}
	for _, comparison := range c.syntax.Comparisons {
		for _, side := range []query.Term{comparison.Left, comparison.Right} {
			if side.Kind == query.Variable && comparison.Op == query.NotEqual {
				tested[c.vars.number[side.Text]] = true
			}
		}
	}
	named := map[string]bool{} // A query that has the word knows of it.
	for term := range c.syntax.Terms() {
		named[term.Text] = named[term.Text] || term.Kind == query.Constant
	}
	words := map[column][]tablefile.Cell{}
	for col, p := range c.dict.profiles {
		for _, s := range p.Samples {
			if !col.table.NullsGiven && s.Traits&profile.NullWord != 0 && !named[s.Text] {
				words[col] = append(words[col], s.Cell)
			}
		}
	}
	for v, name := range c.vars.names {
		places := map[string]int{}
		for _, col := range c.columnsOf(name) {
			for _, cell := range words[col] {
				word := cell.Text
				if places[word]++; tested[v] || places[word] > 1 {
					c.warn(fmt.Sprintf("%s: %s is joined and compared as text; if it stands for a missing value, give --null '%[2]s'", col.where(cell), word))
				}
			}
		}
	}
}
