package opb

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/readertest"
)

const either = "* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\n"

var refused = map[string]string{
	"+1 x1 >= 1;\n+1 x2 >= 1":               "f:2: the last constraint lacks its \";\"",
	"+1 x1 >= 1;\n+1 x2":                    "f:2: the file ends where a term or a relation",
	"+1 x1 >= 1 +1 x2 >= 1;":                `f:1: "+1 x2 >= 1;" stands where ";" should`,
	"+1 x1 >= x2;":                          "stands where an integer",
	"+1 x1 >= 0.5;":                         "stands where an integer",
	"+1.5 x1 >= 1;":                         "stands where an integer",
	"1e3 x1 >= 1;":                          "stands where an integer",
	strings.Repeat("9", 1001) + " x1 >= 1;": "of at most 1000 digits",
	"+1 x1 +2 >= 1;":                        "stands where a variable should",
	"+1 ~ >= 1;":                            "stands where a variable should",
	"x1 x2 >= 1;":                           "two variables stand side by side",
	"+1 \"a >= 1;\n\"":                      "f:1: a quoted name is empty, or not closed",
	"+1 x1 >= 1;\n\x00\x00":                 `f:2: "\x00\x00" stands where`,
	"soft: 5;":                              "soft constraints (WBO)",
	"min: +1 x1 >= 1;":                      `stands where a term or ";" should`,
	"+1 x99999999 >= 1;":                    "past the limit",
	"* #variable= many\n":                   "f:1: #variable= should be followed by a number",
	either + "* #variable= 2\n":             "f:3: a second header",
	either + "+1 x3 >= 1;\n":                `f:3: "x3" is variable 3, but the header declares 2`,
	either + "* p show 3 0\n":               `f:3: "3" is not a variable that can be shown`,
	either + "* ind -1 0\n":                 `f:3: "-1" is not a variable`,
	either + "* w 3 0.5\n":                  `f:3: "3 0.5" is not a literal of this file and its weight`,
	either + "* w 1 half\n":                 `f:3: "half" is not a number`,
	either + "* w 1 0.5\n* w 1 0.25\n":      "f:4: this literal has another weight on line 3",
}

func TestMistakesAreNamed(t *testing.T) { readertest.Refused(t, Read, refused) }

var sound = []struct{ text, count, remark string }{
	{either + "* w is for width\n* ind of a comment\n", "3", ""},
	{"* #variable= 3\n+1 x1 +1 x2 >= 1;", "6", ""},
	{"+1 x3 >= 1;", "4", "the variables are x1 to x3"},
	{"#variable= 3 #constraint= 9\n\"a b\" -1 * \"c+d\" >= 0\n", "6", "declares 9 constraints, and the file has 1"},
	{"#variable= 3\na - b >= 0; * note\n", "6", "the others count too"},
	{"min: +1 x1 -1 x2;\n+1 x1\n* note\n>= 1;", "2", "the objective is ignored"},
	{"+2 x1 x2 >= 1;", "1", "read as a product"},
	{"* #variable= 2 #constraint= 1 #product= 1\n+2 x1 ~x2 >= 1;", "1", ""},
	{"+100000000000000000000 x1 -99999999999999999999 x2 >= -99999999999999999998;", "3", ""},
	{either + "* p show 1 0\n", "2", ""},
	{either + "* ind 1 0\n* p show x2\n", "3", ""},
	{either + "* p show 0\n", "1", ""},
	{either + "* w 1 0.25\n", "5/4", "it gets 3/4"},
	{either + "* w -1 3\n", "5", "it gets 1,"},
	{either + "* w 1 1\n", "3", "it gets 1,"},
	{either + "* w 1 2\n* p weight -1 1/3 0\n", "13/3", ""},
	{either + "* w 1 2\n* w -1 2\n* p show 2 0\n", "2", "is not shown"},
	{"\"a\" + \"b\" >= 1;\n* w \"b\" 2\n* w ~b 5\n* p show b\n", "7", ""},
}

func TestDialects(t *testing.T) {
	for _, c := range sound {
		_, f, remarks := readertest.Sound(t, Read, c.text)
		count, _ := testkit.Count(f)
		require.Equal(t, c.count, count.RatString(), c.text)
		require.Contains(t, remarks, c.remark, c.text)
		require.Equal(t, c.remark == "", remarks == "", c.text)
	}
}

func FuzzRead(f *testing.F) {
	var texts []string
	for _, c := range sound {
		texts = append(texts, c.text)
	}
	readertest.Fuzz(f, Begins, Read, refused, texts...)
}
