package tablefile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/join/calendar"
)

// maxTitle is the most records that are taken for a title.
const maxTitle = 5

// headerWords tell a header where the rows are text as well.
const headerWords = " id key name label title type kind code value category class group role source src target dst dest " +
	"destination origin from to start end left right parent child node vertex subject predicate object user person " +
	"employee customer student course product item author city country state region department date email tag col column "

// placeholders stand where a number is missing, so above numbers they may be a row.
const placeholders = " unknown absent none missing nil tbd tba pending inf infinity error n.a. na null "

// record is one of the first records of a table.
type record struct {
	fields     []string
	text       string // as it is written, without the line end
	line       int
	blankAfter bool
}

// titleLength returns how many leading records are a title and not the table.
func (r *reader) titleLength(records []record) int {
	if first := records[0].fields; r.options.Header == No || r.facts || r.width == 1 && r.options.isNamed(first) {
		return 0
	}
	n := 0
	for n < min(maxTitle, len(records)-1) && r.mayBeTitle(records[n]) {
		n++
	}
	for ; n > 0; n-- {
		last, next := records[n-1], records[n].fields
		if len(next) != r.width {
			continue
		}
		header, _ := r.guessHeader(records[n:])
		switch {
		case len(last.fields) != r.width:
			if header || last.blankAfter || isNumeral(next[0]) || r.options.Header == Yes {
				return n
			}
		case r.width > 1 && filled(last.fields) == 1:
			if header || filled(next) == r.width && !slices.ContainsFunc(next, isNumeral) && (last.blankAfter || r.options.Header == Yes) {
				return n
			}
		case header && !r.options.isNamed(last.fields) && (last.blankAfter || r.options.isNamed(next) || !hasHeaderWord(last.fields) && hasHeaderWord(next) && r.numbers):
			return n
		}
	}
	return 0
}

func (r *reader) mayBeTitle(rec record) bool {
	if rec.fields[0] == "" || isNumeral(rec.fields[0]) {
		return false
	}
	return r.delimiter == Whitespace || filled(rec.fields) == 1 || len(rec.fields) != r.width && rec.blankAfter
}

// isRule reports the line of dashes that database shells and Markdown put below a header.
func (r *reader) isRule(rec record) bool {
	return r.options.Header != No && (r.delimiter == '|' || r.delimiter == Whitespace) &&
		strings.Contains(rec.text, "---") && strings.Trim(rec.text, "-+|: ") == ""
}

// evidence counts what the cells of a first record are, and what they stand above.
type evidence struct {
	texts, numerals, nulls int
	words                  int   // usual names of columns
	aboveNumbers           int   // text above a column that is mostly numbers
	names                  int   // of those, plain words above nothing but numbers; also above dates
	unlike                 int   // numerals above text, or whole ones above nothing but fractions
	letters                int   // single letters, as a query's variables are, above longer values
	alike                  int   // dates and the like above more of them
	years                  []int // above a column that is not of years
	fractions              bool  // below one of the years
	recurs, oddLength      bool
}

func (r *reader) weigh(first []string, rest []record) evidence {
	var e evidence
	for column, name := range first {
		if name == "" {
			continue
		}
		c := r.profile(rest, column, name)
		switch {
		case r.isMissing(name):
			e.nulls++
		case isNumeral(name):
			e.numerals++
			if 2*c.numerals < c.values || c.values > 1 && c.fractions == c.values && !strings.Contains(name, ".") {
				e.unlike++
			}
			if year, ok := asYear(name); ok && 2*c.years < c.values {
				e.years, e.fractions = append(e.years, year), e.fractions || c.fractions > 0
			}
		default:
			e.weighText(name, c)
		}
	}
	return e
}

func (e *evidence) weighText(name string, c columnProfile) {
	e.texts++
	e.recurs = e.recurs || c.recurs
	e.oddLength = e.oddLength || c.values >= 8 && c.length > 0 && c.length != len(name)
	if isHeaderWord(name) {
		e.words++
	}
	if len(name) == 1 && name[0]-'a' < 26 && c.values > 0 && !c.letter {
		e.letters++
	}
	initial, _ := utf8.DecodeRuneInString(strings.TrimLeft(name, ":_#%([ "))
	word := unicode.IsLetter(initial) && !strings.Contains(placeholders, " "+strings.ToLower(name)+" ")
	dates := c.values >= 2 && c.figures == c.values && c.length >= len("12:00") && c.numerals == 0
	switch {
	case c.recurs:
	case c.moments > 0 && c.moments == c.values && isMoment(name):
		e.alike++
	case c.moments > 0 && c.moments == c.values && word:
		e.aboveNumbers, e.names = e.aboveNumbers+1, e.names+1
	case 2*c.numerals > c.values, dates && word:
		e.aboveNumbers++
		if word && c.figures == c.values {
			e.names++
		}
	case dates && c.length == len(name):
		e.alike++
	}
}

// guessHeader says whether the first record names the columns of the rest, and
// whether the evidence leaves no real doubt.
func (r *reader) guessHeader(records []record) (header, sure bool) {
	first := records[0].fields
	if r.options.isNamed(first) {
		return true, true
	}
	if r.facts || hasAttributes(first) || slices.Contains(first, `\N`) {
		return false, true
	}
	// A header that is repeated, as in files put end to end, says nothing about its columns.
	rest := slices.DeleteFunc(slices.Clone(records[1:]), func(rec record) bool { return slices.Equal(rec.fields, first) })
	e := r.weigh(first, rest)
	switch {
	case e.numerals > 0 && len(e.years) == e.numerals && e.nulls == 0:
		return e.guessYears(first[0] == "")
	case e.numerals > 0:
		return false, e.aboveNumbers == 0 && (e.recurs || e.words+e.unlike == 0 && !isNumbering(first) || e.numerals == len(first))
	case e.aboveNumbers > 0:
		return true, e.nulls == 0 && (e.names == e.aboveNumbers || e.words > 0 && e.names > 0)
	case e.recurs:
		return false, e.words == 0
	case e.words > 0 || e.oddLength || e.letters == len(first):
		return true, e.nulls == 0 && (e.words > 1 || e.words > 0 && e.oddLength)
	}
	return false, e.alike > 0 || e.texts == 0
}

// guessYears decides about a first record whose numbers could all be years, as in
// "country,2019,2020", above numbers that mostly could not.
func (e *evidence) guessYears(cornerBlank bool) (header, sure bool) {
	series := len(e.years) > 1
	for i := 1; i < len(e.years); i++ {
		series = series && e.years[i] != e.years[i-1] && (e.years[i] > e.years[i-1]) == (e.years[1] > e.years[0])
	}
	labelled := e.words > 0 || e.names > 0 || cornerBlank && series
	adjacent := series && max(e.years[0], e.years[1])-min(e.years[0], e.years[1]) == 1
	switch {
	case e.recurs, len(e.years) > 1 && !series:
		return false, e.aboveNumbers == 0 && e.words == 0
	case labelled:
		return true, series
	case e.texts == 0: // An edge list may begin with any numbers.
		return series && e.fractions, !adjacent && !e.fractions
	}
	return series && (adjacent || e.fractions || len(e.years) > 2), false
}

// isNumbering reports a label or a blank and then whole numbers in even steps, as
// in "dose,10,20,30" or pandas's ",0,1".
func isNumbering(fields []string) bool {
	var numbers []int
	for i, field := range fields[1:] {
		n, err := strconv.Atoi(field)
		if numbers = append(numbers, n); err != nil || i > 0 && (n <= numbers[i-1] || n-numbers[i-1] != numbers[1]-numbers[0]) {
			return false
		}
	}
	return !isNumeral(fields[0]) && (len(numbers) > 2 || fields[0] == "" && len(numbers) > 0 && numbers[0] == 0)
}

func asYear(text string) (int, bool) {
	year, ok := smallNumber(text, 2101)
	return year, ok && year >= 1800
}

// isNamed reports whether the query uses one of these fields as a column's name.
func (o Options) isNamed(fields []string) bool {
	return slices.ContainsFunc(o.Names, func(name string) bool {
		return slices.ContainsFunc(fields, func(field string) bool { return strings.EqualFold(field, name) })
	})
}

// isMissing reports a cell that says nothing about what its column holds.
func (r *reader) isMissing(field string) bool {
	return field == "" || field == `\N` || LooksNull(field) || slices.Contains(r.options.Nulls, field)
}

// columnProfile describes the values below a would-be name.
type columnProfile struct {
	values, numerals, years int
	figures                 int  // values that are numerals or begin with a digit
	moments                 int  // dates and times
	length                  int  // of every value, or -1 if they differ
	fractions               int  // figures with a point or a comma
	recurs, letter          bool // some value is the name; is one letter
}

func (r *reader) profile(records []record, column int, name string) columnProfile {
	var c columnProfile
	for _, rec := range records {
		c.recurs = c.recurs || slices.Contains(rec.fields[:min(len(rec.fields), 2)], name)
		if column >= len(rec.fields) || r.isMissing(rec.fields[column]) {
			continue
		}
		field := rec.fields[column]
		if c.values++; c.values == 1 {
			c.length = len(field)
		} else if len(field) != c.length {
			c.length = -1
		}
		numeral := isNumeral(field)
		if numeral {
			c.numerals++
		} else if isMoment(field) {
			c.moments++
		}
		if numeral || field[0]-'0' <= 9 {
			c.figures++
			if strings.ContainsAny(field, ".,") {
				c.fractions++
			}
		}
		if _, ok := asYear(field); ok {
			c.years++
		}
		c.recurs, c.letter = c.recurs || field == name, c.letter || len(field) == 1 && !numeral
	}
	return c
}

func isMoment(field string) bool {
	_, ok := calendar.Parse(field)
	return ok
}

func hasHeaderWord(fields []string) bool { return slices.ContainsFunc(fields, isHeaderWord) }

// isHeaderWord reports a field such as "Name" or "user_id". One with a digit
// does not count: "node1,node2" may as well be an edge. Nor does a term such as <type>.
func isHeaderWord(field string) bool {
	if strings.ContainsFunc(field, unicode.IsDigit) || strings.HasPrefix(field, "<") {
		return false
	}
	words := strings.FieldsFunc(strings.ToLower(field), func(c rune) bool { return !unicode.IsLetter(c) })
	if len(words) == 0 {
		return false
	}
	last := words[len(words)-1]
	// "Mexico City" is a value; "home city" and "home_city" are names.
	plain := len(words) == 1 || last == "id" || last == "name" || field == strings.ToLower(field)
	return plain && strings.Contains(headerWords, " "+last+" ")
}
