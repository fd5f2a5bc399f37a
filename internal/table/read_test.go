package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func rowsOf(t *Table) [][]string {
	var rows [][]string
	for row := range slices.Chunk(t.Cells, max(t.Width, 1)) {
		var texts []string
		for _, id := range row {
			texts = append(texts, t.Texts[id])
		}
		rows = append(rows, texts)
	}
	return rows
}

// summary is the header in brackets, if any, and then the rows.
func summary(t *Table) string {
	var parts []string
	if t.Header != nil {
		parts = append(parts, "["+strings.Join(t.Header, "~")+"]")
	}
	for _, row := range rowsOf(t) {
		parts = append(parts, strings.Join(row, "~"))
	}
	return strings.Join(parts, "/")
}

var readable = []struct {
	text, want, note string
	options          Options
}{
	{text: "", want: ""},
	{text: "1 2\n3\t 4 # a loop\r\n\n", want: "1~2/3~4"},
	{text: "1\t2\t\n3\t4\n", want: "1~2/3~4"},
	{text: "1\t2\n3 4\n5\t6\n", want: "1~2/3~4/5~6"},
	{text: "# A \"graph, small\n# From\tTo\n1\t2\n", want: "[From~To]/1~2"},
	{text: "1 2\n#3 4\n5 6\n", want: "1~2/5~6", note: `f:2: took "#3 4" and lines like it for comments`},
	{text: "alice bob\nbob carol\n", want: "alice~bob/bob~carol", note: "took white space to separate 2 columns"},
	{text: "New York\nLos Angeles\n", want: "New York/Los Angeles", note: "for a row", options: Options{Name: "f.csv"}},
	{text: "#fff,white\n#000,black\n", want: "#fff~white/#000~black", note: "and lines like it for rows"},
	{text: "# x,y\n", want: "# x~y", note: "for a row", options: Options{Comments: No}},
	{text: "#a,b\nc,d\n", want: "[a~b]/c~d", note: "for a row", options: Options{Comments: Yes}},
	{text: "\xef\xbb\xbfx;y\r1;2,5\r;\r3;4,5\r", want: "[x~y]/1~2,5/3~4,5", note: `f:1: took "x;y" for a header`},
	{text: "1;1.234,5\n2;1.5\n", want: "1~1234.5/2~1.5", options: Options{DecimalComma: true, Delimiter: ';', Header: No}},
	{text: "sep=;\n1,5;2\n", want: "1,5~2", note: "f:2:"},
	{text: "\xff\xfe1\x00|\x00\xe9\x00\n\x00", want: "1~é", note: "for a row"},
	{text: "1,caf\xe9 \x80\n", want: "1~café €", note: "read as Windows-1252"},
	{text: "Sales\n\nwho,sum\nann,1\n", want: "[who~sum]/ann~1", note: `f:1: skipped "Sales" as a title`},
	{text: "Sales,,\nid,a,b\nx,y,z\n", want: "[id~a~b]/x~y~z", note: "as a title"},
	{text: "My small graph\n1 2\n2 3\n", want: "1~2/2~3", note: "as a title"},
	{text: "a,b\n,kg\nx,1\ny,2\n", want: "[a~b]/~kg/x~1/y~2", note: `f:2: this is read as a row, though "kg" is the only text`},
	{text: "a,b\nx,1\ny,2\nTotal,3\n", want: "[a~b]/x~1/y~2/Total~3", note: `f:4: the last line begins with "Total"`},
	{text: "bob,\nann,eve\n", want: "bob~/ann~eve", note: "for a row"},
	{text: "a,b,c\nx\n1,2\n", want: "1~2", options: Options{Skip: 2}},
	{text: "name,city\nann,Oslo\n", want: "[name~city]/ann~Oslo", note: "for a header"},
	{text: "name,city\nann,Oslo\n", want: "name~city/ann~Oslo", options: Options{Header: No}},
	{text: "1,2\n3,4\n", want: "[1~2]/3~4", options: Options{Header: Yes}},
	{text: "p,q\nann,Oslo\n", want: "[p~q]/ann~Oslo", options: Options{Names: []string{"Q"}}},
	{text: "1, \" a\"\"\n,b\" ,\\N\n007,5'11\",\n", want: "1~ a\"\n,b~/007~5'11\"~", note: "for a row"},
	{text: "1\t\"Weird\" Al\n", want: "1~\"Weird\" Al", note: "for a row"},
	{text: "a,b\nc\n", want: "a,b/c", note: "for a row", options: Options{Delimiter: None}},
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		if c.options.Name == "" {
			c.options.Name = "f"
		}
		got, err := Read(t.Context(), strings.NewReader(c.text), c.options)
		require.NoError(t, err, "%q", c.text)
		require.Equal(t, c.want, summary(got), "%q", c.text)
		require.Equal(t, c.note == "", len(got.Notes) == 0, "%q: %q", c.text, got.Notes)
		require.Contains(t, strings.Join(got.Notes, "\n"), c.note)
	}
}

var unreadable = map[string]string{
	"1,2\n3,4\n5\n":                   "f:3: 1 fields where the lines above have 2, with ',' as the delimiter",
	"1 2\n3 4 5\n6 7\n":               "f:2: 3 fields",
	"1\n2,3\n4,5\n":                   "f:2: 2 fields",
	"1,\"a\nb\"\n2,x,y\n3,z\n":        "f:3: 3 fields",
	"1,2\n3,\"4\n5,6\n":               "f:2: a quote is never closed",
	"1,2\n3,\"4\"5\n":                 "f:2: text follows a closing quote",
	"1,5;2\n2,5;3\n":                  "f:1: the fields could be separated by ',' or by ';'",
	"1,é\n2,\xe9\n":                   "f:2: this line is not UTF-8, and line 1 is",
	"1,\x81\n":                        "f:1: the byte 0x81 is neither",
	"1,\xcc\xee\xf1\xea\xe2\xe0\n":    "f:1: the text is not UTF-8, and does not look like Windows-1252",
	"1,2\n3,\x00\n":                   "f:2: a zero byte",
	"PK\x03\x04":                      "save the table as CSV",
	strings.Repeat("1,", 1<<14) + "1": "the limit is 16384",
}

func TestReadRefuses(t *testing.T) {
	for text, want := range unreadable {
		_, err := Read(t.Context(), strings.NewReader(text), Options{Name: "f"})
		require.ErrorContains(t, err, want, "%.40q", text)
	}
}

func TestTrailingDelimiterMakesAnOptionalColumn(t *testing.T) {
	got, err := Read(t.Context(), strings.NewReader("1|2|\n3|4|\n"), Options{})
	require.NoError(t, err)
	require.Equal(t, [2]int{2, 3}, [2]int{got.Filled, got.Width})
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[a0#é",;|]([a0#é",;| \t\n]{0,4}[a0"])?`)
		width := rapid.IntRange(1, 4).Draw(t, "width")
		rows := rapid.SliceOfN(rapid.SliceOfN(cell, width, width), 1, 8).Draw(t, "rows")
		var text bytes.Buffer
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;|\t")).Draw(t, "delimiter"), rapid.Bool().Draw(t, "crlf")
		require.NoError(t, w.WriteAll(rows))
		got, err := Read(t.Context(), &text, Options{Header: No, Comments: No, Delimiter: byte(w.Comma)})
		require.NoError(t, err)
		require.Equal(t, rows, rowsOf(got))
	})
}

func TestShortcutsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		delimiter := rapid.SampledFrom([]string{",", " ", "\t"}).Draw(t, "delimiter")
		cell := `([0-9]|[1-9][0-9]|[1-9][0-9]|0[0-9]|[1-9][0-9]{2,10}|[0-9]x| ?)`
		tail := rapid.StringMatching(`(`+cell+`(`+delimiter+`|`+delimiter+`|\t)`+cell+`(\n|\n|\r\n| \n|,1\n|\r)){0,6}[0-9]?`).Draw(t, "tail")
		text := strings.Repeat("1"+delimiter+"2\n", sampleRecords) + tail
		want, wantErr := Read(t.Context(), strings.NewReader(text), Options{NoShortcuts: true})
		got, err := Read(t.Context(), strings.NewReader(text), Options{})
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
	})
}

func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add(c.text, uint8(0))
	}
	for text := range unreadable {
		f.Add(text[:min(len(text), 40)], uint8(len(text)))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		o := Options{Name: "f", Header: Choice(flags % 3), Comments: Choice(flags / 3 % 3), Delimiter: "\x00, \n"[flags/9%4], DecimalComma: flags > 127}
		got, err := Read(t.Context(), strings.NewReader(text), o)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "f:"), err)
			return
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(got.Texts))), len(got.Texts))
		require.True(t, got.Header == nil || len(got.Header) == got.Width)
		for _, row := range rowsOf(got) {
			require.Len(t, row, got.Width)
		}
	})
}
