package model

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// treeWriter makes a random feature model in three formats at once, with tests of a
// configuration that follow the definitions. Bit v of a configuration is feature v.
type treeWriter struct {
	*rand.Rand
	uvl, xml, sxfm strings.Builder
	features       int
	tests          []func(c uint64) bool
	counted        bool // a group has a cardinality that FeatureIDE lacks
}

func has(c uint64, v int) bool { return c>>v&1 == 1 }

func (w *treeWriter) feature(parent, depth, sxfmDepth int, sxfmKind string, mandatory bool) int {
	w.features++
	v, size := w.features, min(w.IntN(5)+max(2-depth, 0), 10-w.features)
	w.tests = append(w.tests, func(c uint64) bool { return !has(c, v) || has(c|1, parent) },
		func(c uint64) bool { return has(c, v) || !has(c|1, parent) || sxfmKind == "o" || sxfmKind == "" })
	kind := w.IntN(4)
	tag, least, most := []string{"and", "or", "alt", "and"}[kind], []int{0, 1, 1, w.IntN(4)}[kind], []int{99, 99, 1, 3 + w.IntN(2)}[kind]
	fmt.Fprintf(&w.uvl, "%s\"f %d\" // note\n", strings.Repeat("  ", 2*depth+1), v)
	fmt.Fprintf(&w.xml, "<%s name='f %d' mandatory=\"%v\"><description>a <b/></description>\n", tag, v, mandatory)
	fmt.Fprintf(&w.sxfm, "%s:%s f %d (id%[3]d)\n", strings.Repeat("\t", sxfmDepth), sxfmKind, v)
	var members []int
	for i := 0; i < size && w.features < 10; i++ {
		word, childKind, mandatory := []string{"optional", "or", "alternative", fmt.Sprintf("[%d..%d]", least, most)}[kind], "", w.IntN(3) == 0
		if kind == 0 {
			if childKind = "o"; mandatory {
				word, childKind = "mandatory", "m"
			}
		} else if w.counted = w.counted || kind == 3; i == 0 {
			fmt.Fprintf(&w.sxfm, "%s:g [%d,%s]\n", strings.Repeat("\t", sxfmDepth+1), least, strings.Replace(fmt.Sprint(most), "99", "*", 1))
		}
		if kind == 0 || i == 0 {
			fmt.Fprintf(&w.uvl, "%s%s\n", strings.Repeat("  ", 2*depth+2), word)
		}
		members = append(members, w.feature(v, depth+1, sxfmDepth+1+min(kind, 1), childKind, mandatory))
	}
	fmt.Fprintf(&w.xml, "</%s>\n", tag)
	w.tests = append(w.tests, func(c uint64) bool {
		n := 0
		for _, member := range members {
			n += int(c >> member & 1)
		}
		return !has(c, v) || len(members) == 0 || least <= n && n <= most
	})
	return v
}

// formula has only the parentheses that an operator of the given level needs around it.
func (w *treeWriter) formula(depth, level int) (uvl, xml string, test func(uint64) bool) {
	if depth == 0 {
		v := 1 + w.IntN(w.features)
		return fmt.Sprintf(`"f %d"`, v), fmt.Sprintf("<var>f %d</var>", v), func(c uint64) bool { return has(c, v) }
	}
	op := w.IntN(5)
	uvl, xml, left := w.formula(w.IntN(depth), op)
	if test = func(c uint64) bool { return !left(c) }; op == 4 {
		return "!" + uvl, "<not>" + xml + "</not>", test
	}
	rightUVL, rightXML, right := w.formula(depth-1, op+1)
	if uvl += []string{" <=> ", " => ", " | ", "&"}[op] + rightUVL; op < level {
		uvl = "(" + uvl + ")"
	}
	return uvl, fmt.Sprintf("<%s>%s%s</%[1]s>", []string{"eq", "imp", "disj", "conj"}[op], xml, rightXML), func(c uint64) bool {
		a, b := left(c), right(c)
		return []bool{a == b, !a || b, a || b, a && b}[op]
	}
}

func (w *treeWriter) configurations() (all []uint64) {
next:
	for c := uint64(0); c < 2<<w.features; c += 2 {
		for _, test := range w.tests {
			if !test(c) {
				continue next
			}
		}
		all = append(all, c)
	}
	return all
}

func requireConfigurations(t *testing.T, text string, want []uint64) {
	m, err := Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
	require.NoError(t, err, text)
	require.NotNil(t, m.Features)
	if m.Formula.Vars > 14 { // The encoder's own tests see to many helpers.
		return
	}
	got := testkit.Models(m.Formula)
	for i := range got {
		got[i] &= 2<<m.Formula.Own() - 1
	}
	require.ElementsMatch(t, want, got, text)
}

func TestFeatureModelsHaveTheirConfigurations(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		w := &treeWriter{Rand: r}
		w.feature(0, 0, 0, "r", r.IntN(2) == 0)
		a, b := 1+r.IntN(w.features), 1+r.IntN(w.features)
		w.tests = append(w.tests, func(c uint64) bool { return !has(c, a) || has(c, b) })
		requireConfigurations(t, fmt.Sprintf("<feature_model><feature_tree>\n%s</feature_tree><constraints>c:~id%d or id%d</constraints></feature_model>", &w.sxfm, a, b), w.configurations())
		uvl, xml, test := w.formula(4, 0)
		w.tests = append(w.tests, test)
		requireConfigurations(t, fmt.Sprintf("/* a\nb */\nfeatures\n%sconstraints\n \"f %d\" => \"f %d\"\n %s", &w.uvl, a, b, uvl), w.configurations())
		if !w.counted {
			requireConfigurations(t, fmt.Sprintf("<?xml version='1.0'?><featureModel><struct>%s</struct><constraints><rule><imp><var>f %d</var><var> f %d </var></imp></rule><rule>%s</rule></constraints></featureModel>", &w.xml, a, b, xml), w.configurations())
		}
	})
}

func TestPseudoBooleanFilesHaveTheirModels(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		w := &treeWriter{features: 6}
		text := "* #variable= 6\n"
		for range 1 + r.IntN(2) {
			var weights [][3]int // a weight and two literals, which are mostly the same
			for range r.IntN(7) {
				weight, l, other := r.IntN(13)-6, testkit.Lit(r, 6), testkit.Lit(r, 6)
				word := fmt.Sprintf("%+d %sx%d ", weight, []string{"", "* "}[r.IntN(2)], l)
				if r.IntN(6) > 0 {
					other = l
				} else {
					word += fmt.Sprintf("x%d ", other)
				}
				text, weights = text+strings.ReplaceAll(word, "x-", "~x"), append(weights, [3]int{weight, int(l), int(other)})
			}
			relation, bound := r.IntN(6), r.IntN(9)-4
			text += fmt.Sprintf("%s %d%s\n", []string{">=", "<=", "=", "!=", "<", ">"}[relation], bound, []string{";", " ;", ""}[r.IntN(3)])
			w.tests = append(w.tests, func(c uint64) bool {
				sum := 0
				for _, term := range weights {
					if has(c, max(term[1], -term[1])) == (term[1] > 0) && has(c, max(term[2], -term[2])) == (term[2] > 0) {
						sum += term[0]
					}
				}
				return []bool{sum >= bound, sum <= bound, sum == bound, sum != bound, sum < bound, sum > bound}[relation]
			})
		}
		requireConfigurations(t, text, w.configurations())
	})
}

func TestDIMACSIsNotTakenForAFeatureModel(t *testing.T) {
	for _, text := range []string{"x1 2 0\n", "x1\n2 0\n", "c a + b >= 1;\n1 0\n", "c features\n1 0\n", "1 -2 0\n", "1\n", "-1 0 c x1 = 2\n"} {
		m, _ := Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
		require.Nil(t, m.Features, text)
	}
	for _, text := range []string{"+1 x1 >= 1;", "* note\na + b >= 1;", "\"a\" >= 1;", "min: +1 x1;", "2 x1\n+1 x2 >= 1;", "cost + b >= 1;", "// " + strings.Repeat("long ", 500) + "\nfeatures\n A", "<!--" + strings.Repeat("long ", 500) + "--><featureModel><struct><feature name='A'/></struct></featureModel>"} {
		m, err := Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
		require.NoError(t, err, text)
		require.NotNil(t, m.Features, text)
	}
}
