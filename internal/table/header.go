package table

import (
	"slices"
	"strings"
	"unicode"
)

// maxTitle is the most records that are taken for a title.
const maxTitle = 5

// headerWords tell a header where the rows are text as well.
const headerWords = " id key name label title type kind code value category class group role source src target dst dest " +
	"destination origin from to start end left right parent child node vertex subject predicate object user person " +
	"employee customer student course product item author city country state region department date email tag col column "

// record is one of the first records of a table.
type record struct {
	fields     []string
	line       int
	blankAfter bool
}

// titleLength returns how many leading records are a title and not the table.
func (r *reader) titleLength(records []record) int {
	if r.options.Header == No {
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
		header := r.looksLikeHeader(records[n:])
		switch {
		case len(last.fields) != r.width:
			if header || last.blankAfter || isNumeral(next[0]) || r.options.Header == Yes {
				return n
			}
		case r.width > 1 && filled(last.fields) == 1:
			if header || filled(next) == r.width && !slices.ContainsFunc(next, isNumeral) && (last.blankAfter || r.options.Header == Yes) {
				return n
			}
		case header && !r.isNamed(last.fields) && (last.blankAfter || r.isNamed(next) || !hasHeaderWord(last.fields) && hasHeaderWord(next) && r.numbers):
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

// looksLikeHeader guesses whether the first record names the columns of the rest.
func (r *reader) looksLikeHeader(records []record) bool {
	first, rest := records[0].fields, records[1:]
	if r.isNamed(first) {
		return true
	}
	if slices.ContainsFunc(first, isNumeral) || slices.Contains(first, `\N`) {
		return false
	}
	recurs, oddLength := false, false
	for column, name := range first {
		if name == "" {
			continue
		}
		c := profile(rest, column, name)
		if !c.recurs && 2*c.numerals > c.values {
			return true
		}
		recurs = recurs || c.recurs
		oddLength = oddLength || c.values >= 8 && c.length > 0 && c.length != len(name)
	}
	return !recurs && (oddLength || hasHeaderWord(first))
}

// isNamed reports whether the query uses one of these fields as a column's name.
func (r *reader) isNamed(fields []string) bool {
	return slices.ContainsFunc(r.options.Names, func(name string) bool {
		return slices.ContainsFunc(fields, func(field string) bool { return strings.EqualFold(field, name) })
	})
}

// columnProfile describes the values below a would-be name.
type columnProfile struct {
	values, numerals int
	length           int // of every value, or -1 if they differ
	recurs           bool
}

func profile(records []record, column int, name string) columnProfile {
	var c columnProfile
	for _, rec := range records {
		c.recurs = c.recurs || slices.Contains(rec.fields[:min(len(rec.fields), 2)], name)
		if column >= len(rec.fields) || rec.fields[column] == "" || rec.fields[column] == `\N` {
			continue
		}
		field := rec.fields[column]
		if c.values++; c.values == 1 {
			c.length = len(field)
		} else if len(field) != c.length {
			c.length = -1
		}
		if isNumeral(field) {
			c.numerals++
		}
		c.recurs = c.recurs || field == name
	}
	return c
}

// hasHeaderWord reports a field such as "Name" or "user_id". One with a digit
// does not count: "node1,node2" may as well be an edge.
func hasHeaderWord(fields []string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		if strings.ContainsFunc(field, unicode.IsDigit) {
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
	})
}
