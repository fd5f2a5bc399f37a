package join

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// Table is an immutable table of at most 2^14 columns and 2^30 cells.
type Table struct {
	data   *tablefile.Table // without cells, if they are stored
	stored *dbfile.Table
	// unstored, unless empty, is a note on why a stored table has been read into memory.
	unstored string
}

// Choice settles a question about a file, or leaves it to a guess.
type Choice uint8

// The choices.
const (
	Guess = Choice(tablefile.Guess)
	Yes   = Choice(tablefile.Yes)
	No    = Choice(tablefile.No)
)

// Quoting says what a double quote in a file means.
type Quoting uint8

// The ways to quote.
const (
	GuessQuotes     = Quoting(tablefile.GuessQuotes)
	CSVQuotes       = Quoting(tablefile.CSVQuotes)       // a field may be in quotes, and "" is a quote inside it
	BackslashQuotes = Quoting(tablefile.BackslashQuotes) // \" is a quote inside it too
	NoQuotes        = Quoting(tablefile.NoQuotes)        // quotes are text
)

// TableOptions settle what ReadTable would otherwise guess.
type TableOptions struct {
	// Name is the file's name, for messages. If it ends in .csv or .tsv, spaces
	// between words are not taken for delimiters, and if in .facts, it is read as Soufflé reads it.
	Name string
	// Header says whether the first row names the columns.
	Header Choice
	// Comments says whether lines that begin with # are comments.
	Comments Choice
	// Delimiter is an ASCII character; ' ' means any run of spaces and tabs, and
	// '\n' that each line is one cell. 0 is a guess.
	Delimiter byte
	// Skip is the number of lines to drop from the top.
	Skip int
	// DecimalComma reads 1.234,5 as the number 1234.5.
	DecimalComma bool
	// ColumnNames are names that a header would have; see [Query.ColumnNames].
	ColumnNames []string
	// Quotes says what a double quote means.
	Quotes Quoting
	// Nulls are words that are null, as an empty cell and \N always are.
	Nulls []string
	// Codes says whether a numeral with leading zeros is a code, which equals only
	// itself. The guess is that it is a number, unless its column also has that
	// number with other zeros.
	Codes Choice
	// KeepApostrophes keeps the ' that guards a cell such as '=1+1 from spreadsheets.
	KeepApostrophes bool
	// Separator, unless empty, takes the place of Delimiter, and may be any text
	// without a quote or a line end, such as "::".
	Separator string
	// Types say what the cells are.
	Types Types
	// Memory, unless 0, refuses a table whose text and cells take more bytes than this.
	Memory int64
	// Threads is how many parse the rows; 0 means all cores.
	Threads int
}

// ReadTable reads delimited text or a Matrix Market file, which may be compressed,
// in UTF-8, UTF-16 or Windows-1252. Errors name the file and the line.
func ReadTable(ctx context.Context, r io.Reader, o TableOptions) (*Table, error) {
	if o.Delimiter >= 0x80 || o.Delimiter == '"' || o.Delimiter == '\r' {
		return nil, fmt.Errorf("%q cannot be a delimiter", o.Delimiter)
	}
	if strings.ContainsAny(o.Separator, "\"\r\n") || !utf8.ValidString(o.Separator) {
		return nil, fmt.Errorf("%q cannot be a delimiter", o.Separator)
	}
	if len(o.Separator) == 1 {
		o.Delimiter, o.Separator = o.Separator[0], ""
	}
	types, err := o.Types.check()
	if err != nil {
		return nil, err
	}
	return wrap(tablefile.Read(ctx, r, tablefile.Options{
		Name: cmp.Or(o.Name, "table"), Header: tablefile.Choice(o.Header), Comments: tablefile.Choice(o.Comments),
		Delimiter: o.Delimiter, Separator: o.Separator, Types: types, Skip: o.Skip, DecimalComma: o.DecimalComma, Names: o.ColumnNames,
		Quotes: tablefile.Quoting(o.Quotes), Nulls: o.Nulls, Codes: tablefile.Choice(o.Codes), KeepApostrophes: o.KeepApostrophes, Memory: o.Memory,
		Threads: o.Threads,
	}))
}

// NewTable makes a table of rows of equal length. The header may be nil. A cell
// that is empty or \N is null.
func NewTable(header []string, rows [][]string) (*Table, error) {
	return wrap(tablefile.New(header, rows))
}

// Undirected returns a table that also has each row with its first two cells exchanged.
// A stored table that was not saved that way is read into memory.
func (t *Table) Undirected() (*Table, error) {
	if t.data.Symmetric {
		return t, nil
	}
	data, err := t.whole()
	if err != nil {
		return nil, err
	}
	both, err := data.Undirected()
	if err == nil && t.stored != nil {
		both.Notes = []string{fmt.Sprintf("read the stored table %s whole, to make it undirected; to store it so, give load --undirected %[1]s", t.stored.Name)}
	}
	return wrap(both, err)
}

// whole returns the table with its cells.
func (t *Table) whole() (data *tablefile.Table, err error) {
	if t.stored == nil {
		return t.data, nil
	}
	err = dbfile.Guard([]*dbfile.File{t.stored.File()}, func() error {
		data = t.stored.Load()
		return nil
	})
	return data, err
}

// Guesses returns a sentence for each doubtful guess that ReadTable made.
func (t *Table) Guesses() []string { return slices.Clone(t.data.Notes) }

func wrap(data *tablefile.Table, err error) (*Table, error) {
	if err != nil {
		return nil, err
	}
	return &Table{data: data}, nil
}
