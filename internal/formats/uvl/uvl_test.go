package uvl

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/readertest"
)

const tree = "features\n A {n 1}\n  optional\n   B\n   C\n"

const rich = `namespace a.b
include
	Boolean.group-cardinality
	Arithmetic.*
/* two
   lines */
features // note
	Boolean "Größe //" {abstract, Price -1.5, Box {Price 2e1, Tags ['x', 1, {y}]}, Doc 'a "b"'}

		[1..*]
			String {Price 3, constraint String => 4K}
			4K {Doc 7,
		constraints [!(4K & "a.b"), "a.b" | 4K]}
			"a.b"
constraints
	("a.b" |
	 String)
`

var refused = map[string]string{
	"namespace a\n":                                             "f:2: the model has no feature",
	"features\nA\n":                                             `f:2: "A" stands where a section`,
	"features\n A\n B\n":                                        `f:3: a second root stands beside "A"`,
	"features\n A\n  B\n":                                       `f:3: "B" stands where a group`,
	"features\n A\n optional\n  B\n":                            "f:3: a second root",
	"features\n A\n  or\n   or\n":                               `f:4: the group "or" stands where a feature should`,
	"features\n A\n  or\n  or\n   B\n":                          "f:3: this group has no feature",
	"features\n A\n  or\n    B\n   C\n":                         "f:5: the indentation",
	"features\n A\n  [2..1]\n   B\n":                            "f:3: the cardinality [2..1]",
	"features\n A\n  [1..x]\n   B\n":                            `f:3: "x" stands where a number`,
	"features\n Big car\n":                                      `f:2: "car" follows the feature "Big"`,
	"features\n a-b\n":                                          "needs double quotes",
	"features\n a$\n":                                           "f:2: the character '$'",
	"features\n \"A\n":                                          "f:2: the quotation mark",
	"features\n \"\"\n":                                         "f:2: a feature has no name",
	"features\n A /* \n":                                        "f:2: this comment is never closed",
	"features\n A {a 1, a 2}\n":                                 `f:2: the attribute "a" is given twice`,
	"features\n A {a 1e99999}\n":                                "exponent",
	"features\n A {a b}\n":                                      `f:2: "b" stands where a value`,
	"features\n A {a 1\n":                                       `f:2: this "{" is never closed`,
	"features\n a.B\n":                                          `f:2: "a.B" names a feature of "a", which is not imported`,
	"features\n Integer A\n":                                    `f:2: "A" is a typed feature (Integer)`,
	"features\n A cardinality [1..2]\n":                         `f:2: "A" has a feature cardinality`,
	"include\n Fuzzy\n":                                         "f:2: \"Fuzzy\" stands where the level",
	"imports\n a\n b as a\n":                                    "f:3: the name \"a\" is already given",
	"imports\n a\nfeatures\n a.A\n":                             "f:2: cannot import \"a.uvl\": this model was not read from a file",
	tree + "   B\n":                                             `f:6: the feature "B" is already on line 4`,
	tree + "constraints\n B => D\n":                             `f:7: the constraint names "D"`,
	tree + "constraints\r B\r\n C &\r":                          "f:8: the line ends where the name of a feature",
	tree + "constraints\n B C\n":                                `f:7: "C" stands where the end of the line`,
	tree + "constraints\n (B\n C)\n":                            `f:8: "C" stands where ")" should, in the "(" of line 7`,
	tree + "constraints\n B => A.n > 2\n":                       `f:7: ">" is arithmetic`,
	tree + "constraints\n 2 < A.n\n":                            `f:7: "2" is arithmetic`,
	tree + "constraints\n A.n\n":                                `f:7: the attribute "A.n"`,
	tree + "constraints\n sum(n) < 2\n":                         "f:7: the function sum()",
	tree + "constraints\n 'a' == B\n":                           "typed features",
	tree + "constraints\n " + strings.Repeat("(", 10_001):       "f:7: brackets are nested deeper than the limit of 10000",
	tree + "constraints\n B" + strings.Repeat(" <=> C", 10_001): "f:7: the constraint is nested deeper",
	"features\n A " + strings.Repeat("{abc ", 300):              "longer than the limit of 1024",
}

func TestMistakesAndOtherLevelsAreNamed(t *testing.T) { readertest.Refused(t, Read, refused) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, Begins, Read, refused, rich) }

func TestTheBooleanLevel(t *testing.T) {
	m, f, remarks := readertest.Sound(t, Read, rich)
	require.Empty(t, remarks)
	require.Equal(t, map[int]string{1: "Größe //", 2: "String", 3: "4K", 4: "a.b"}, f.Names)
	require.Equal(t, []uint64{0b01110, 0b10010}, testkit.Models(f))
	require.Equal(t, []string{"Box.Price", "Doc", "Price"}, m.Attributes())
	costs, err := m.Costs("Price")
	require.NoError(t, err)
	require.Equal(t, map[int]*big.Rat{1: big.NewRat(-3, 2), 2: big.NewRat(3, 1)}, costs)
	_, err = m.Costs("Doc")
	require.ErrorContains(t, err, `f:8: the attribute "Doc" of "Größe //" is not a number`)
	_, err = m.Costs("price")
	require.ErrorContains(t, err, "the numeric attributes are Box.Price, Doc, Price")
}

func TestWhatCanBeReadTwoWaysIsSaid(t *testing.T) {
	_, f, remarks := readertest.Sound(t, Read, tree+"constraints\n B => A => C\n")
	require.Contains(t, remarks, `f:7: "a => b => c" is read as "(a => b) => c"`)
	require.Equal(t, []uint64{0b1010, 0b1110}, testkit.Models(f))
	_, _, remarks = readertest.Sound(t, Read, "imports\n x\nfeatures\n    A\n\toptional\n\t\tB\n")
	require.Contains(t, remarks, "f:5: the indentation mixes tabs and spaces")
	require.Contains(t, remarks, `f:2: the tree does not name the root of "x"`)
}

// readFolder writes some files, and reads the one called in/main.uvl.
func readFolder(t *testing.T, files map[string]string) (*feature.Model, *cnf.Formula, error) {
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return Read(t.Context(), strings.NewReader(files["in/main.uvl"]), cnf.ReadOptions{Name: filepath.Join(dir, "in/main.uvl")})
}

func TestImportsAreCopiesUnderAPrefix(t *testing.T) {
	m, f, err := readFolder(t, map[string]string{
		"in/main.uvl":        "imports\n parts.wheel as l\n parts.wheel\nfeatures\n Bike\n  mandatory\n   l.Wheel {n 2}\n   parts.wheel.Wheel\nconstraints\n l.t.Tyre => !parts.wheel.Light\n",
		"in/parts/wheel.uvl": "imports\n tyre as t\nfeatures\n Wheel\n  optional\n   t.Tyre\n   Light\nconstraints\n Light <=> t.Tyre\n",
		"in/parts/tyre.uvl":  "\ufefffeatures\r\n Tyre\r\n",
	})
	require.NoError(t, err)
	require.Equal(t, map[int]string{1: "Bike", 2: "l.Wheel", 3: "l.t.Tyre", 4: "l.Light", 5: "parts.wheel.Wheel", 6: "parts.wheel.t.Tyre", 7: "parts.wheel.Light"}, f.Names)
	require.Equal(t, []uint64{0b00100110, 0b00111110, 0b11100110}, testkit.Models(f))
	require.Equal(t, "wheel.uvl", filepath.Base(m.Features[3].File))
	require.Equal(t, []string{"n"}, m.Attributes())
}

func TestBadImportsAreRefused(t *testing.T) {
	uses := func(path string) string { return "imports\n " + path + " as x\nfeatures\n R\n  optional\n   x.R\n" }
	const leaf = "features\n R\n"
	deep, doubling := map[string]string{"in/main.uvl": uses("m0")}, map[string]string{"in/main.uvl": uses("m0"), "in/m14.uvl": leaf}
	for i := range maxImportDepth + 1 {
		deep[fmt.Sprintf("in/m%d.uvl", i)] = uses(fmt.Sprint("m", i+1))
		if i < 14 {
			doubling[fmt.Sprintf("in/m%d.uvl", i)] = fmt.Sprintf("imports\n m%d as x\n m%[1]d as y\nfeatures\n R\n  or\n   x.R\n   y.R\n", i+1)
		}
	}
	for want, files := range map[string]map[string]string{
		`main.uvl:2: cannot import "a.uvl"`:                          {"in/main.uvl": uses("a")},
		"imports come from the model's own":                          {"in/main.uvl": uses(`"../out"`), "out.uvl": leaf},
		"it is not a plain file":                                     {"in/main.uvl": uses("a"), "in/a.uvl/b": ""},
		"b.uvl:2: cannot import \"a.uvl\": the imports form a cycle": {"in/main.uvl": uses("a"), "in/a.uvl": uses("b"), "in/b.uvl": uses("a")},
		`main.uvl:6: "x.R" is not the root`:                          {"in/main.uvl": uses("a"), "in/a.uvl": "features\n S\n  or\n   R\n"},
		`a.uvl:4: the constraint names "x.Q"`:                        {"in/main.uvl": uses("a"), "in/a.uvl": leaf + "constraints\n Q\n"},
		"nested deeper than the limit of 64":                         deep,
		"more than the limit of 1000 imports":                        doubling,
	} {
		_, _, err := readFolder(t, files)
		require.ErrorContains(t, err, want)
	}
}
