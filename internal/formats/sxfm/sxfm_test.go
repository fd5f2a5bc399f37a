package sxfm

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/readertest"
)

func file(tree, constraints string) string {
	return "<feature_model><meta><data name='x'>R & D</data></meta><feature_tree>\n" + tree + "</feature_tree><constraints>\n" + constraints + "</constraints></feature_model>"
}

var rich = file(":r Big car\n\t:o size (cm)(a)\n\t:g(g) [1,-1] \n\t\t: size (cm) (b)\n\t\t: R & D\n", "<!-- two\nlines -->\nc 1: ~a OR ~ R & D\n")

var refused = map[string]string{
	file("", ""):                              "the model has no feature",
	file(":m A\n", ""):                        "f:2: the tree should begin with its root",
	file(":r A\n:o B\n", ""):                  "f:3: this line is not indented under the root",
	file(":r A\n :x B\n", ""):                 `f:3: ":x B" should begin with`,
	file(":r A\n : B\n", ""):                  "f:3: a line under a feature",
	file(":r A\n :g [1,1]\n  :m B\n", ""):     "f:4: a line under a group",
	file(":r A\n :g [1,1]\n", ""):             "f:3: this group has no feature",
	file(":r A\n :g [2,1]\n  : B\n", ""):      "f:3: the group",
	file(":r A\n :g\n  : B\n", ""):            "should end with a cardinality",
	file(":r A\n  :o B\n :o C\n", ""):         "f:4: the indentation",
	file(":r A (x)\n :o B (x)\n", ""):         `f:3: the identifier "x" is already on line 2`,
	file(":r A\n", "A or A\n"):                `f:4: "A or A" is not a constraint`,
	file(":r A\n", "c: A and A\n"):            `f:4: the constraint names "A and A"`,
	file(":r A\n", "c: A or\n"):               `f:4: the constraint names ""`,
	file(":r A\n :o &e;\n", ""):               `f:3: the entity "&e;" is not expanded`,
	"<feature_model><feature_tree>\n:r A\n:m": "the file ends before </feature_tree>",
}

func TestMistakesAreNamed(t *testing.T) { readertest.Refused(t, Read, refused) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, Begins, Read, refused, rich) }

func TestSharedNamesGetTheirIdentifiers(t *testing.T) {
	m, f, remarks := readertest.Sound(t, Read, rich)
	require.Empty(t, remarks)
	require.Equal(t, map[int]string{1: "Big car", 2: "size (cm)(a)", 3: "size (cm)(b)", 4: "R & D"}, f.Names)
	require.Equal(t, []uint64{0b01010, 0b01110, 0b10010, 0b11010}, testkit.Models(f))
	last := m.Rules[len(m.Rules)-1]
	require.Equal(t, "c 1: ~size (cm)(a) or ~R & D", last.Text)
	require.Equal(t, feature.Place{File: "f", Line: 10}, last.Place)
}
