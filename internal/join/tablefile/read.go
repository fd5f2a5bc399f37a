package tablefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Choice settles a question about a file, or leaves it to a guess.
type Choice uint8

// The choices.
const (
	Guess Choice = iota
	Yes
	No
)

// Options settle what Read would otherwise guess.
type Options struct {
	Name            string // of the file
	Header          Choice
	Comments        Choice // whether lines that begin with # are comments
	Delimiter       byte   // 0 to guess
	Separator       string // a delimiter of several bytes, in place of Delimiter
	Types           Types
	Skip            int // lines to drop from the top
	Quotes          Quoting
	DecimalComma    bool
	Codes           Choice   // see Table
	Nulls           []string // words that are null
	KeepApostrophes bool     // do not undo the guard before a formula
	Memory          int64    // bytes that the text and the cells may take; 0 for no limit
	Names           []string // that columns are expected to have
	Threads         int      // that parse the rows; 0 for all cores
	NoShortcuts     bool     // read a record at a time, and small whole numbers like any other text

	blockBytes int // in place of the constant, for tests
}

// maxNumberIndex bounds the builder's index of small numbers.
const maxNumberIndex = 1 << 26

// Read reads a table, which may be compressed. Errors begin with the file's name.
func Read(ctx context.Context, from io.Reader, o Options) (*Table, error) {
	r := reader{options: o}
	r.options.Names = slices.Concat(o.Names, o.Types.Names())
	t, err := r.read(ctx, from)
	if at, ok := errors.AsType[lineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", o.Name, at.line, at.error)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Name, err)
	}
	t.Notes = r.notes
	for i := range t.Reserves {
		t.Reserves[i].text = ""
	}
	return t, nil
}

// reader is the state of one Read.
type reader struct {
	options Options
	dialect
	scanner scanner
	table   *builder
	notes   []string
	fields  []string // a buffer for one record

	headerText string // the header as it is written
	repeats    int    // of the header, so far

	firstLine, lastLine int // of the rows

	facts        bool     // the file is Soufflé's
	started      bool     // a record has been read
	commentNames []string // the last comment above the table, if it could be a header
	notedHash    [2]bool  // a guess about # or % was announced: for a row, for a comment
}

func (r *reader) read(ctx context.Context, from io.Reader) (*Table, error) {
	text, err := r.readText(ctx, from)
	if err != nil {
		return nil, err
	}
	r.scanner = scanner{rest: text, line: 1, quoting: r.options.Quotes}
	if r.options.Skip == 0 && isMatrixMarket(r.scanner.peekLine()) {
		t, err := r.readMatrix(ctx)
		if err != nil {
			return nil, err
		}
		return t, t.SetTypes(r.options.Types)
	}
	if err := r.chooseDialect(); err != nil {
		return nil, err
	}
	r.chooseQuoting()
	if err := r.startTable(r.width); err != nil {
		return nil, err
	}
	if err := r.readTop(); err != nil {
		return nil, err
	}
	if err := r.readRows(ctx); err != nil {
		return nil, err
	}
	r.noteOddRows()
	r.unguard()
	t := r.table.finish()
	if r.attributes && t.Width == 3 && t.Header == nil {
		t.Filled = 2
	}
	return t, nil
}

// startTable makes room for the rest of the text.
func (r *reader) startTable(width int) error {
	text, o := r.scanner.rest, r.options
	// A cell takes a byte or more, which bounds this guess however wide the first rows are.
	cells := min((strings.Count(text, "\n")+1)*min(width, MaxColumns), len(text)/2+1)
	numbers := min(len(text)/4, maxNumberIndex)
	// The shortcuts read numbers whole, which a digit as the delimiter would cut, and never as null.
	if o.NoShortcuts || r.delimiter-'0' <= 9 || slices.ContainsFunc(o.Nulls, isNumeral) {
		numbers = 0
	}
	if err := o.fits(int64(len(text)) + 4*int64(cells+numbers)); err != nil {
		return err
	}
	t := newBuilder(o.Name, width)
	t.Cells, t.byNumber = make([]uint32, 0, cells), make([]uint32, numbers)
	t.decimalComma, t.nulls, t.Codes, t.NullsGiven = o.DecimalComma, o.Nulls, o.Codes, len(o.Nulls) > 0
	r.table = t
	return nil
}

func (r *reader) chooseDialect() (err error) {
	for i := 0; i < r.options.Skip && !r.scanner.done(); i++ {
		r.scanner.skipLine()
	}
	if r.options.Separator == "" {
		r.adoptFacts()
		r.guessDoubleColon()
	}
	if r.options.Separator != "" {
		if err := r.separate(); err != nil {
			return err
		}
	}
	delimiter := r.options.Delimiter
	// Excel declares its delimiter in a line such as "sep=;".
	if line := strings.Trim(r.scanner.peekLine(), `"`); len(line) == 5 && strings.EqualFold(line[:4], "sep=") {
		r.scanner.skipLine()
		if delimiter == 0 {
			delimiter = line[4]
		}
	}
	if delimiter != 0 {
		r.dialect = survey(r.scanner, delimiter, r.options.Comments)
	} else {
		r.dialect, err = guessDialect(r.scanner, r.options)
	}
	r.scanner.delimiter = r.delimiter
	return err
}

// readTop reads the first records, and sorts them into title, header and rows.
func (r *reader) readTop() error {
	var top []record
	for len(top) < sampleRecords {
		rec, err := r.next(nil)
		if err != nil {
			return err
		}
		if rec.fields == nil {
			break
		}
		after := r.scanner
		fields, err := after.record(nil)
		rec.blankAfter = err == nil && filled(fields) == 0
		top = append(top, rec)
	}
	if len(top) == 0 {
		r.table.Width = 0
		return nil
	}
	firstRow := r.takeHeader(top)
	if err := r.table.SetTypes(r.options.Types); err != nil {
		return err
	}
	for _, rec := range top[firstRow:] {
		if err := r.add(rec); err != nil {
			return err
		}
	}
	return nil
}

// takeHeader sets the table's width and header, and returns how many records are no rows.
func (r *reader) takeHeader(top []record) (firstRow int) {
	rowNames := r.addRowNames(top)
	if !rowNames {
		firstRow = r.titleLength(top)
	}
	for _, title := range top[:firstRow] {
		r.note(title.line, fmt.Sprintf("skipped %s as a title (--skip or --no-header settles it)", r.show(title)))
	}
	rest := top[firstRow:]
	ruled := len(rest) > 1 && r.isRule(rest[1])
	if ruled {
		r.note(rest[1].line, fmt.Sprintf("skipped %s as a rule below the header (--no-header settles it)", r.show(rest[1])))
		firstRow++
	}
	// From here on the first row sets the width, so a ragged row is one that differs from it.
	r.table.Width = len(rest[0].fields)
	if rowNames || ruled || r.decideHeader(rest) {
		r.headerText, r.table.Header = rest[0].text, cloneAll(rest[0].fields)
		firstRow++
	} else if len(r.commentNames) == r.table.Width {
		r.table.Header = r.commentNames
	}
	if !rowNames && !ruled {
		r.reserveHeaders(top, firstRow)
	}
	return firstRow
}

func (r *reader) decideHeader(top []record) bool {
	first := top[0]
	if r.options.Delimiter == 0 && r.delimiter == Whitespace && !r.numbers && !r.attributes {
		r.note(first.line, fmt.Sprintf("took white space to separate %d columns (--delimiter settles it)", r.table.Width))
	}
	if r.options.Header != Guess {
		return r.options.Header == Yes
	}
	header, sure := r.guessHeader(top)
	if header && sure && len(top) > 2 && top[1].text != first.text && slices.Contains(first.fields, "") {
		if second, _ := r.guessHeader(top[1:]); second {
			r.note(top[1].line, fmt.Sprintf("took %s for a row, though it looks like a second header (--skip drops the first)", r.show(top[1])))
		}
	}
	switch {
	case sure:
	case header:
		r.note(first.line, fmt.Sprintf("took %s for a header (--header or --no-header settles it)", r.show(first)))
	default:
		r.note(first.line, fmt.Sprintf("took %s for a row, not a header (--header or --no-header settles it)", r.show(first)))
	}
	return header
}

// next returns the next record that is neither blank nor a comment, reusing
// buffer. At the end of the text its fields are nil.
func (r *reader) next(buffer []string) (rec record, err error) {
	for !r.scanner.done() && rec.fields == nil && err == nil {
		rec, err = r.step(buffer)
	}
	return rec, err
}

// step reads one record or comment. The fields are nil for a comment or a blank.
func (r *reader) step(buffer []string) (record, error) {
	// Files that were put end to end keep their byte-order marks.
	r.scanner.rest = strings.TrimPrefix(r.scanner.rest, "\ufeff")
	if sign := r.scanner.commentSign(); sign == '#' && r.isComment() || sign == '%' && r.isPercentComment() {
		r.scanner.skipLine()
		return record{}, nil
	}
	line, text := r.scanner.line, r.scanner.rest
	fields, err := r.scanner.record(buffer[:0])
	text = strings.TrimRight(text[:len(text)-len(r.scanner.rest)], "\r\n")
	// A row of nulls, unlike a blank one, has its first cell alone in quotes.
	if err != nil || filled(fields) > 0 || r.started && len(fields) == r.width && strings.TrimRight(text, ",") == `""` {
		r.started = true
		return record{fields: fields, text: text, line: line}, err
	}
	return record{}, nil
}

// isComment decides about a line that begins with #. It could be a row only if
// it has a row's number of fields; then the decision is announced, except for
// the usual comments of a table of numbers.
func (r *reader) isComment() bool {
	if r.options.Comments == No {
		return false
	}
	line := r.scanner.peekLine()
	split := func(text string) []string {
		s := scanner{rest: text, delimiter: r.delimiter, separator: r.scanner.separator, quoting: r.scanner.quoting}
		fields, _ := s.record(nil) // A stray quote leaves too few fields, as befits a comment.
		return fields
	}
	if !r.started {
		r.commentNames = split(strings.Clone(strings.TrimLeft(line, "# ")))
	}
	if r.options.Comments == Yes {
		return true
	}
	plain := plainComment(line)
	ahead := r.scanner // A row, unlike a comment, may go on inside quotes.
	fields, err := ahead.record(nil)
	if (err != nil || len(fields) != r.width) && (plain || !r.started) {
		return true
	}
	comment := plain || r.numberKey || r.delimiter == Whitespace
	rowLike := len(fields) > 0 && isNumeral(strings.TrimLeft(fields[0], "# ")) && (!plain || r.delimiter != Whitespace)
	if rowLike && !r.started {
		r.commentNames = nil
	}
	if !r.numberKey || !plain && r.started || rowLike {
		r.noteHash(comment, line)
	}
	if !comment && !r.started {
		r.commentNames = nil
	}
	return comment
}

// noteHash announces the first line with a comment's sign that is taken for one, and the first that is not.
func (r *reader) noteHash(comment bool, line string) {
	noted, kind := &r.notedHash[0], "rows"
	if comment {
		noted, kind = &r.notedHash[1], "comments"
	}
	if !*noted {
		*noted, line = true, strings.ReplaceAll(line, standInText, r.scanner.separator)
		r.note(r.scanner.line, fmt.Sprintf("took %.60q and lines like it for %s (--comments or --no-comments settles it)", line, kind))
	}
}

// dropsRepeats is false for a list of words, which may well hold the one that names it.
func (r *reader) dropsRepeats() bool { return r.table.Width > 1 || r.numberKey }

func (r *reader) add(rec record) error {
	if r.headerText != "" && rec.text == r.headerText {
		kept, done := !r.dropsRepeats(), "skipped this line and any like it, as it repeats the header"
		if kept {
			done = "took this line for a row, though it repeats the header"
		}
		if r.repeats++; r.repeats == 1 {
			r.note(rec.line, done+" (--no-header with --skip reads every line as a row)")
		}
		if !kept {
			return nil
		}
	}
	fields, width := rec.fields, r.table.Width
	if len(fields) > width && filled(fields[width:]) == 0 {
		fields = fields[:width]
	}
	if len(fields) != width {
		return lineError{rec.line, fmt.Errorf("%d fields where the lines above have %d, with %s as the delimiter: %s (see --delimiter and --skip)",
			len(fields), width, r.describeDelimiter(), r.show(rec))}
	}
	if r.firstLine == 0 {
		r.firstLine = rec.line
	}
	r.lastLine = rec.line
	r.noteRepeat(rec)
	if err := r.table.add(fields, rec.line); err != nil {
		return lineError{rec.line, err}
	}
	return nil
}

// noteOddRows points out what spreadsheets put around a table with a header: a row
// of units or further names below the header, and a total at the end. They stay rows.
func (r *reader) noteOddRows() {
	t := r.table
	if t.Header == nil || len(t.Cells) < 3*t.Width {
		return
	}
	for column := range t.Width {
		odd := t.Cells[column] != Null && !isNumeral(t.Text(t.Cells[column]))
		numerals := 0
		for i := column + t.Width; odd && i < len(t.Cells); i += t.Width {
			if t.Cells[i] != Null {
				odd, numerals = isNumeral(t.Text(t.Cells[i])), numerals+1
			}
		}
		if odd && numerals > 1 {
			r.note(r.firstLine, fmt.Sprintf("this is read as a row, though %.40q is the only text in a column of numbers", t.Text(t.Cells[column])))
			break
		}
	}
	switch last := t.Text(t.Cells[len(t.Cells)-t.Width]); strings.ToLower(strings.TrimSuffix(last, ":")) {
	case "total", "totals", "grand total", "sum":
		r.note(r.lastLine, fmt.Sprintf("the last line begins with %q, and is read as a row like any other", last))
	}
}

func (r *reader) show(rec record) string {
	return fmt.Sprintf("%.60q", strings.Join(rec.fields, cmp.Or(r.scanner.separator, string(r.delimiter))))
}

// note announces a guess.
func (r *reader) note(line int, message string) {
	r.notes = append(r.notes, fmt.Sprintf("%s:%d: %s", r.options.Name, line, message))
}
