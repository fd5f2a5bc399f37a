package tablefile

import (
	"fmt"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/value"
)

// Quoting says what a double quote means.
type Quoting uint8

// The ways to quote.
const (
	GuessQuotes     Quoting = iota
	CSVQuotes               // a field may be in quotes, and "" is a quote inside it
	BackslashQuotes         // as CSVQuotes, and \" and \\ are a quote and a backslash
	NoQuotes                // quotes are text
)

// quoteSurvey is what a whole file looks like under one way to quote.
type quoteSurvey struct {
	faults   int // quotes that do not close where a field ends, and records with quotes and of the wrong width
	bare     int // fields that hold a quote and are not in quotes
	spanning int // quoted fields that hold both a line end and a delimiter
	needless int // quoted fields that would read the same without their quotes
	needed   int // the other quoted fields
	plain    int // fields of text without any quote
	line     int // of the first quote
	// mixed is a line with needless quotes in a column that elsewhere does without, or 0.
	mixed int
}

func (r *reader) surveyQuotes(quoting Quoting) quoteSurvey {
	var q quoteSurvey
	s := r.scanner
	s.quoting = quoting
	needless, plain := map[int]int{}, map[int]bool{} // by column
	for first := true; !s.done(); {
		if s.commentSign() == '#' && r.options.Comments != No && plainComment(s.peekLine()) {
			s.skipLine()
			continue
		}
		line, quotes, column := s.line, false, 0
		s.visit = func(raw, field string) {
			switch {
			case !strings.Contains(raw, `"`):
				if field != "" && !isNumeral(field) {
					q.plain++
					plain[column] = plain[column] || !first
				}
			case raw[0] != '"':
				q.bare++
			case strings.TrimSpace(raw) == field:
				if quoting != NoQuotes {
					q.faults++
				}
			case strings.Contains(field, "\n") && strings.IndexByte(field, s.delimiter) >= 0:
				q.spanning++
			case field != "" && field == strings.TrimSpace(field) && !strings.ContainsAny(field, "\"\n,"+string(s.delimiter)):
				q.needless++
				needless[column] = line
			default:
				q.needed++
			}
			quotes = quotes || strings.Contains(raw, `"`)
			column++
		}
		fields, err := s.record(nil)
		if err != nil {
			s.skipLine()
		}
		// R's header has no name for the first column.
		if err != nil || quotes && len(fields) != r.width && (!first || len(fields) != r.width-1) {
			q.faults++
		}
		if q.line == 0 && (quotes || err != nil) {
			q.line = line
		}
		first = first && filled(fields) == 0
	}
	for column, line := range needless {
		if plain[column] {
			q.mixed = max(q.mixed, line)
		}
	}
	return q
}

// chooseQuoting settles what quotes mean, for the whole file at once. They are
// CSV's unless that reading breaks, or the delimiter is one whose writers, such as
// sqlite3 and most that write tabs, quote nothing and the file bears that out.
func (r *reader) chooseQuoting() {
	s := &r.scanner
	escapes, unquoting := strings.Contains(s.rest, `\"`), s.delimiter == '\t' || s.delimiter == '|'
	if r.options.Quotes != GuessQuotes || !escapes && (!unquoting || !strings.Contains(s.rest, `"`)) {
		return
	}
	csv := r.surveyQuotes(GuessQuotes)
	if escapes && csv.faults > 0 {
		if escaped := r.surveyQuotes(BackslashQuotes); escaped.faults < csv.faults {
			s.quoting = BackslashQuotes
			r.note(s.line-1+lineOf(s.rest, strings.Index(s.rest, `\"`)), `took \" for a quote inside a field (--quotes settles it)`)
			return
		}
	}
	if !unquoting {
		return
	}
	odd := csv.faults+csv.bare+csv.spanning > 0
	switch {
	case odd && csv.needless <= csv.plain && r.surveyQuotes(NoQuotes).faults == 0:
		s.quoting = NoQuotes
		if csv.needless+csv.spanning+csv.needed > 0 {
			r.note(csv.line, "took quotes for text, as they are not used as in CSV (--quotes settles it)")
		}
	case csv.faults > 0:
		r.note(csv.line, "took the quotes off the fields that they enclose, and the others for text (--quotes settles it)")
	case csv.mixed > 0:
		r.note(csv.mixed, "took the quotes off a field, though other text in its column has none (--quotes none keeps them)")
	}
}

// unguard takes off the apostrophes that keep a spreadsheet from running cells, so
// that geosat's output reads back as it was meant. A file that has a formula
// without one was not written that way.
func (r *reader) unguard() {
	t, first := r.table, uint32(Null)
	if r.options.KeepApostrophes || r.delimiter != ',' && t.Width > 1 {
		return
	}
	for id := range uint32(len(t.Lines)) {
		text := t.Text(id)
		if value.IsFormula(text) {
			return
		}
		if first == 0 && value.IsGuarded(text) {
			first = id
		}
	}
	if first == 0 {
		return
	}
	r.note(int(t.Lines[first]), fmt.Sprintf("read %.40q as %.40q, as the ' only guards it from spreadsheets (--keep-apostrophes keeps it)", t.Text(first), t.Text(first)[1:]))
	var bare texts
	for id := range uint32(len(t.Lines)) {
		text := t.Text(id)
		if value.IsGuarded(text) {
			text = text[1:]
		}
		bare.add(text)
	}
	t.texts = bare
}
