package tablefile

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/geosat-solver/geosat/internal/join/rowfile"
)

func rowsOf(t *Table) [][]string {
	var rows [][]string
	for row := range slices.Chunk(t.Cells, max(t.Width, 1)) {
		var texts []string
		for _, id := range row {
			texts = append(texts, t.Text(id))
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

const banner = "%%MatrixMarket matrix "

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
	{text: "\xef\xbb\xbfx;y\r1;2,5\r;\r3;4,5\r", want: "[x~y]/1~2,5/3~4,5"},
	{text: "1;1.234,5\n2;1.5\n", want: "1~1234.5/2~1.5", options: Options{DecimalComma: true, Delimiter: ';', Header: No}},
	{text: "sep=;\n1,5;2\n", want: "1,5~2"},
	{text: "\xff\xfe1\x00|\x00\xe9\x00\n\x00", want: "1~é"},
	{text: "1,caf\xe9 \x80\n", want: "1~café €", note: "read as Windows-1252"},
	{text: "Sales\n\nwho,sum\nann,1\n", want: "[who~sum]/ann~1", note: `f:1: skipped "Sales" as a title`},
	{text: "Sales,,\nid,a,b\nx,y,z\n", want: "[id~a~b]/x~y~z", note: "as a title"},
	{text: "My small graph\n1 2\n2 3\n", want: "1~2/2~3", note: "as a title"},
	{text: "a,b\n,kg\nx,1\ny,2\n", want: "[a~b]/~kg/x~1/y~2", note: `f:2: this is read as a row, though "kg" is the only text`},
	{text: "a,b\nx,1\ny,2\nTotal,3\n", want: "[a~b]/x~1/y~2/Total~3", note: `f:4: the last line begins with "Total"`},
	{text: "bob,\nann,eve\n", want: "bob~/ann~eve", note: "for a row"},
	{text: "a,b,c\nx\n1,2\n", want: "1~2", options: Options{Skip: 2}},
	{text: "name,city\nann,Oslo\n", want: "[name~city]/ann~Oslo"},
	{text: "name,city\nann,Oslo\n", want: "name~city/ann~Oslo", options: Options{Header: No}},
	{text: "1,2\n3,4\n", want: "[1~2]/3~4", options: Options{Header: Yes}},
	{text: "p,q\nann,Oslo\n", want: "[p~q]/ann~Oslo", options: Options{Names: []string{"Q"}}},
	{text: "1, \" a\"\"\n,b\" ,\\N\n007,5'11\",\n", want: "1~ a\"\n,b~/007~5'11\"~"},
	{text: "1\t\"Weird\" Al\n", want: "1~\"Weird\" Al"},
	{text: "a,b\nc\n", want: "a,b/c", note: "for a row", options: Options{Delimiter: None}},

	// Headers.
	{text: "planet,mass\nMars,6.4\n", want: "[planet~mass]/Mars~6.4"},
	{text: ":ID(a)|_b\n1|2\n", want: "[:ID(a)~_b]/1~2"},
	{text: "day,note\n2021-05-01,x\n2021-05-02,y\n", want: "[day~note]/2021-05-01~x/2021-05-02~y"},
	{text: "2021-05-01,x\n2021-05-02,y\n2021-05-03,z\n", want: "2021-05-01~x/2021-05-02~y/2021-05-03~z"},
	{text: "born,who\n1 May 1990,x\nJune 12 2001,y\n", want: "[born~who]/1 May 1990~x/June 12 2001~y"},
	{text: "May 1 1990,x\nJune 12 2001,y\n", want: "May 1 1990~x/June 12 2001~y"},
	{text: "ann,unknown\nbob,3\n", want: "[ann~unknown]/bob~3", note: "for a header"},
	{text: "ann,NA\nbob,3\n", want: "ann~NA/bob~3", note: "for a row"},
	{text: "name,pet\nann,cat\n", want: "[name~pet]/ann~cat", note: "for a header"},
	{text: "a,c\nOslo,Rome\n", want: "[a~c]/Oslo~Rome", note: "for a header"},
	{text: "name\nNew York\nLos Angeles\n", want: "[name]/New York/Los Angeles", note: "for a header"},
	{text: "dose,10,20,30\nlow,1,5,2\n", want: "dose~10~20~30/low~1~5~2", note: "for a row"},
	{text: "dose,5\nlow,1.5\nhigh,2.5\n", want: "dose~5/low~1.5/high~2.5", note: "for a row"},
	{text: ",0,1\n0,5,6\n", want: "~0~1/0~5~6", note: "for a row"},
	{text: "country,2019,2020\nChile,1,2\n", want: "[country~2019~2020]/Chile~1~2"},
	{text: "About,,Sums\ncountry,2019,2020\nChile,1,2\n", want: "[About~~Sums]/country~2019~2020/Chile~1~2", note: "f:2: took \"country,2019,2020\" for a row"},
	{text: "Land,2019,2020\nChile,1,2\n", want: "[Land~2019~2020]/Chile~1~2", note: "for a header"},
	{text: "ann,2019,2020\nbob,1999,2004\n", want: "ann~2019~2020/bob~1999~2004"},
	{text: "ann,2019\nbob,17\n", want: "ann~2019/bob~17", note: "for a row"},
	{text: "1900 2000\n1 2\n", want: "1900~2000/1~2"},
	{text: "s,t\n1,2\n\ufeffs,t\r\n3,4\ns,t", want: "[s~t]/1~2/3~4", note: "f:3: skipped this line and any like it"},
	{text: "s,t\n" + strings.Repeat("1,2\n", 300) + "s,t\n", want: "[s~t]" + strings.Repeat("/1~2", 300), note: "f:302: skipped"},
	{text: "name\nann\nname\n", want: "[name]/ann/name", note: "f:3: took this line for a row"},
	{text: "x,y\nz,w\nx,y\n", want: "x~y/z~w/x~y", note: "for a row"},
	{text: "p  q\n-- ---\nx  y\n", want: "[p~q]/x~y", note: "as a rule"},

	// Rows that begin with #.
	{text: "n,sum\n#1,5\n#2,7\n3,9\n", want: "[n~sum]/#1~5/#2~7/3~9", note: "for rows"},
	{text: "#1,5\n2,7\n3,9\n", want: "2~7/3~9", note: "for comments"},
	{text: "1,5\n# 2,7\n3,9\n", want: "1~5/3~9", note: "for comments"},

	// Quotes.
	{text: "1|\"Heroes\" live\n2|Low\n", want: "1~\"Heroes\" live/2~Low"},
	{text: "1|\"Heroes\"\n2|12\" mix\n3|Low\n", want: "1~\"Heroes\"/2~12\" mix/3~Low", note: "took quotes for text"},
	{text: "1|Doe, Jo\n2|Roe, Al\n", want: "1~Doe, Jo/2~Roe, Al"},
	{text: "\"a|b\",1\n\"c|d\",2\n", want: "a|b~1/c|d~2"},
	{text: "1\t\"open\n2\tx\n3\tshut\"\n", want: "1~\"open/2~x/3~shut\"", note: "f:1: took quotes for text"},
	{text: "1\t\"open\n2\tshut\"\n", want: "1~open\n2\tshut", options: Options{Quotes: CSVQuotes}},
	{text: "1\t\"two\nlines\"\n2\t\"a\tb\"\n", want: "1~two\nlines/2~a\tb"},
	{text: "1\t\"a\tb\"\n2\t\"c\" d\n", want: "1~a\tb/2~\"c\" d", note: "and the others for text"},
	{text: "\"1\"\t\"a\"\n\"2\"\t\"b\" c\n", want: "1~a/2~\"b\" c", note: "and the others for text"},
	{text: "1\tLow\n2\t\"Heroes\"\n3\tLodger\n", want: "1~Low/2~Heroes/3~Lodger", note: "f:2: took the quotes off"},
	{text: "1,\"a\"\n", want: "1~\"a\"", options: Options{Quotes: NoQuotes}},
	{text: `1,"say \"hi\"","c:\\"`, want: `1~say "hi"~c:\`, note: `took \" for a quote`},
	{text: "1,\"a\\\", b\"\n2,c\n3,d\n", want: `1~a", b/2~c/3~d`, note: `took \" for a quote`},
	{text: "1\t\"say \\\"hi\\\"\"\n", want: `1~say "hi"`, note: `took \" for a quote`},
	{text: "1,\"c:\\\"\n2,\"d:\\\"\n", want: `1~c:\/2~d:\`},
	{text: "1,'@ann\n2,''=x\n3,'tis\n", want: "1~@ann/2~'=x/3~'tis", note: "--keep-apostrophes"},
	{text: "1,'@ann\n", want: "1~'@ann", options: Options{KeepApostrophes: true}},
	{text: "1,'@ann\n2,@ann\n", want: "1~'@ann/2~@ann"},

	{text: "1,Zürich é\xa0x\n", want: "1~Zürich é\u00a0x", note: "f:1: the byte 0xa0 is not UTF-8"},
	{text: "1,é\n2,\xe9\n", want: "1~é/2~é", note: "f:2: the byte 0xe9"},
	{text: strings.Repeat("1,0\n", 300) + "NA,2\n", want: strings.Repeat("1~/", 300) + "~2", options: Options{Nulls: []string{"0", "NA"}}},

	// networkx, KONECT, R, Soufflé and long delimiters.
	{text: "0 1 {'w': 0, 'c': 'a} b'}\n1 2 {}\n", want: "0~1~{'w': 0, 'c': 'a} b'}/1~2~{}"},
	{text: "source target {'w': [1, 2]}\nb c {'w': [3, 4]}\n", want: "source~target~{'w': [1, 2]}/b~c~{'w': [3, 4]}"},
	{text: "a b,c,{'w': 0, 'c': 1}\nc,d,{}\n", want: "a b~c~{'w': 0, 'c': 1}/c~d~{}"},
	{text: "0 1 {\"w\": 1, 2: 3}\n", want: "0~1~{\"w\": 1, 2: 3}"},
	{text: "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", want: "(0, 0)~(0, 1)~{}/(0, 1)~(1, 1)~{}"},
	{text: "1\t2\t{}\t{}\n", want: "1~2~{}~{}"},
	{text: "% sym unweighted\n% 2 3 3\n1\t2\n2\t3\n", want: "1~2/2~3"},
	{text: "% asym positive\n% 2 3\n1 2 5\n% more\n2 3 7\n", want: "1~2~5/2~3~7"},
	{text: "%bip\n% a, b, c\n1,2\n", want: "1~2"},
	{text: "% of total,year\n12,2020\n", want: "[% of total~year]/12~2020"},
	{text: "%d,integer\n%s,string\n%d,number\n", want: "%d~integer/%s~string/%d~number"},
	{text: "\"a\" \"b\"\n\"x\" \"y\" 1\n\"z\" \"w\" 2\n", want: "[~a~b]/x~y~1/z~w~2", note: "R's row names"},
	{text: "\"a\",\"b\"\n\"1\",\"y\",1\n", want: "[~a~b]/1~y~1", note: "R's row names"},
	{text: "mpg\tcyl\nMazda RX4\t21\t6\nValiant\t18\t6\n", want: "[~mpg~cyl]/Mazda RX4~21~6/Valiant~18~6", note: "R's row names"},
	{text: "Sales report\nid name sum\n1 ann 3\n2 bob 4\n", want: "[id~name~sum]/1~ann~3/2~bob~4", note: "as a title"},
	{text: "a\tb\n1\t2\t\n2\t4\t\n", want: "[a~b]/1~2/2~4"},
	{text: "name\ttype\n# x\t\"y\" \nz\t\"y\"\n", want: "name~type/# x~\"y\" /z~\"y\"", options: Options{Name: "a.facts.gz"}},
	{text: "f(a, b)\ng(c, d)\n", want: "f(a, b)/g(c, d)", options: Options{Name: "a.facts"}},
	{text: "name\ttype\nx\ty\n", want: "[name~type]/x~y", options: Options{Name: "a.facts", Names: []string{"type"}}},
	{text: "1,2\n3,4\n", want: "1~2/3~4", options: Options{Name: "a.facts"}},
	{text: "1::a: b::x|y\n2::c, d::z|w\n", want: "1~a: b~x|y/2~c, d~z|w", note: `took "::"`},
	{text: "1¦\"a¦b\"¦\n2¦c|d¦e\n", want: "1~a¦b~/2~c|d~e", options: Options{Separator: "¦"}},
	{text: "v;w\n1.234;1.234\n", want: "[v~w]/1.234~1234", options: Options{DecimalComma: true, Types: Types{TextColumns: []string{"v"}}}},

	// Matrix Market.
	{text: banner + "coordinate real general\n% c\n\n2 3 2\n1 3 .5\n2 1 -1\n", want: "[row~column~value]/1~3~.5/2~1~-1"},
	{text: banner + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", want: "[row~column]/1~1/2~1/1~2", note: "--skip 2"},
	{text: banner + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", want: "1~1/2~1", options: Options{Skip: 2}},
	{text: banner + "coordinate complex Hermitian\n2 2 1\n2 1 3 -4\n", want: "[row~column~real~imaginary]/2~1~3~-4/1~2~3~4", note: "hermitian"},
	{text: banner + "array integer general\n2 2\n5\n6\n7\n8\n", want: "[row~column~value]/1~1~5/2~1~6/1~2~7/2~2~8"},
	{text: banner + "array integer symmetric\n2 2\n5\n6\n7\n", want: "[row~column~value]/1~1~5/2~1~6/1~2~6/2~2~7", note: "symmetric"},
	{text: banner + "array integer skew-symmetric\n3 3\n5\n-6\n7\n", want: "[row~column~value]/2~1~5/1~2~-5/3~1~-6/1~3~6/3~2~7/2~3~-7", note: "skew"},
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		if c.options.Name == "" {
			c.options.Name = "f"
		}
		got, err := Read(t.Context(), strings.NewReader(c.text), c.options)
		require.NoError(t, err, "%q", c.text)
		assert.Equal(t, c.want, summary(got), "%q", c.text)
		assert.Equal(t, c.note == "", len(got.Notes) == 0, "%q: %q", c.text, got.Notes)
		assert.Contains(t, strings.Join(got.Notes, "\n"), c.note, "%q", c.text)
	}
}

var unreadable = map[string]string{
	"1,2\n3,4\n5\n":                                          "f:3: 1 fields where the lines above have 2, with ',' as the delimiter",
	"1 2\n3 4 5\n6 7\n":                                      "f:2: 3 fields",
	"1\n2,3\n4,5\n":                                          "f:2: 2 fields",
	"1,\"a\nb\"\n2,x,y\n3,z\n":                               "f:3: 3 fields",
	"1,2\n3,\"4\n5,6\n":                                      "f:2: a quote is never closed",
	"1,2\n3,\"4\"5\n":                                        "f:2: text follows a closing quote",
	"1,5;2\n2,5;3\n":                                         "f:1: the fields could be separated by ',' or by ';'",
	"1,é\n2,\xe9t\xe9 \xe0\n":                                "f:2: this line is not UTF-8, and line 1 is",
	"1,é\n2,\x81\n":                                          "f:2: the byte 0x81 is neither",
	"1,ééé\n2,\xcc\xee\xf1\xea\xe2\xe0\n":                    "f:2: the byte 0xe0 is neither",
	"SQLite format 3\x00\x10":                                "sqlite3 -header -csv",
	"{\"a\":1,\"b\":2}\n":                                    "this is JSON or JSON Lines",
	"[\n  {\n    \"a\": 1\n  }\n]\n":                         "this is JSON or JSON Lines",
	"[1,2]\n[3,4]\n":                                         "this is JSON or JSON Lines",
	"%%MatrixMarket vector\n":                                "f:1: want a banner",
	banner + "coordinate pattern general\n2 2\n":             "f:2: want the matrix's numbers of rows, columns and entries",
	banner + "coordinate pattern general\n2 2 2\n1 1\n":      "f:3: the file is cut short: it has 1 of the 2 entries",
	banner + "coordinate pattern general\n2 2 1\n1 1\n2 2\n": "f:4: more than the 1 entries",
	banner + "coordinate pattern general\n2 2 1\n1 3\n":      `f:3: "3" is not a column from 1 to 2`,
	banner + "coordinate real general\n2 2 1\n1 2\n":         "f:3: want an entry of the matrix: row, column, value",
	banner + "array real symmetric\n2 3\n":                   "f:2: a symmetric matrix must be square",
	banner + "array real general\n99999999999 99999999999\n": "limit of 2^30 cells",
	"1,\x81\n":                        "f:1: the byte 0x81 is neither",
	"1,\xcc\xee\xf1\xea\xe2\xe0\n":    "f:1: the text is not UTF-8, and does not look like Windows-1252",
	"id,price\n1,2,5\n2,3,5\n":        "f:2: 3 fields",
	"1::2::3\n4::5::6::7\n":           `with "::" as the delimiter: "4::5::6::7"`,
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
		got, err := Read(t.Context(), &text, Options{Header: No, Comments: No, Delimiter: byte(w.Comma), Quotes: CSVQuotes})
		require.NoError(t, err)
		require.Equal(t, rows, rowsOf(got))
	})
}

func TestReadsWhatRowfileWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		columns := []string{"a", "b", "c"}[:rapid.IntRange(1, 3).Draw(t, "width")]
		cell := rapid.OneOf(rapid.SampledFrom(columns), rapid.StringMatching(`[a01#é",;|'@=\\ \t\n\x{feff}-]{0,4}`))
		rows := rapid.SliceOfN(rapid.SliceOfN(cell, len(columns), len(columns)), 1, 6).Draw(t, "rows")
		var text bytes.Buffer
		require.NoError(t, rowfile.WriteCSV(&text, columns, func(yield func([]string, error) bool) {
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
		}, func(string) {}))
		got, err := Read(t.Context(), bytes.NewReader(text.Bytes()), Options{Names: columns})
		require.NoError(t, err, "%q", &text)
		require.Equal(t, columns, got.Header, "%q", &text)
		require.Equal(t, rows, rowsOf(got), "%q", &text)
	})
}

// endless is a pipe that never runs out of rows.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = "1,2\n"[(e.read+i)%4]
	}
	e.read += len(p)
	return len(p), nil
}

func TestMemoryIsCheckedBeforeItIsTaken(t *testing.T) {
	var pipe endless
	_, err := Read(t.Context(), &pipe, Options{Memory: 1 << 20})
	require.ErrorIs(t, err, ErrMemory)
	require.Less(t, pipe.read, 1<<20)

	// The text fits, and its cells do not.
	text := strings.Repeat("1,2\n", 1<<14-1)
	_, err = Read(t.Context(), strings.NewReader(text), Options{Memory: 3 << 16})
	require.ErrorIs(t, err, ErrMemory)
	got, err := Read(t.Context(), strings.NewReader(text), Options{Memory: 5 << 16})
	require.NoError(t, err)
	require.Len(t, got.Cells, len(text)/2)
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
		f.Add(text[:min(len(text), 80)], uint8(len(text)))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		o := Options{Name: "f", Header: Choice(flags % 3), Comments: Choice(flags / 3 % 3), Delimiter: "\x00, \n"[flags/9%4], DecimalComma: flags > 127}
		got, err := Read(t.Context(), strings.NewReader(text), o)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "f:"), err)
			return
		}
		var all []string
		for id := range got.Lines {
			all = append(all, got.Text(uint32(id)))
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(all))), len(all))
		require.True(t, got.Header == nil || len(got.Header) == got.Width)
		for _, row := range rowsOf(got) {
			require.Len(t, row, got.Width)
		}
	})
}
