package query

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/join/value"
)

type tokenKind uint8

const (
	end tokenKind = iota
	word
	number
	quoted
	symbol
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func (t token) is(sym string) bool { return t.kind == symbol && t.text == sym }

func (t token) isKeyword(text string) bool { return t.kind == word && strings.EqualFold(t.text, text) }

func (t token) String() string {
	if t.kind == end {
		return "the end of the query"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// symbols has the longer of two first where one begins the other.
const symbols = ":- <= >= != <> == ( ) , . : ! < > ="

// tokens cuts the query up. The last token is of kind end.
func (q *Query) tokens() ([]token, error) {
	var all []token
	for rest := q.Text; ; {
		rest = strings.TrimLeftFunc(rest, func(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' })
		offset := len(q.Text) - len(rest)
		if rest == "" {
			return append(all, token{end, "", offset}), nil
		}
		t, size, problem := lex(rest)
		if problem != "" {
			return nil, q.advise(offset, problem)
		}
		t.offset = offset
		all, rest = append(all, t), rest[size:]
	}
}

func lex(text string) (t token, size int, problem string) {
	first, _ := utf8.DecodeRuneInString(text)
	switch {
	case first == '"' || first == '\'':
		return lexQuoted(text)
	case first == '_' || unicode.IsLetter(first):
		size = len(text) - len(strings.TrimLeftFunc(text, inWord))
		return token{kind: word, text: text[:size]}, size, ""
	case isDigit(text, 0) || strings.ContainsRune("+-.", first) && isDigit(text, 1) || strings.HasPrefix(text, "-.") && isDigit(text, 2):
		for size = 1; size < len(text); size++ {
			c := text[size]
			if !inWord(rune(c)) && (strings.IndexByte(".+-", c) < 0 || !isDigit(text, size+1)) {
				break
			}
		}
		if value.KindOf(text[:size]) == value.Text {
			return t, 0, fmt.Sprintf("%.40q is not a number; put text in quotes", text[:size])
		}
		return token{kind: number, text: text[:size]}, size, ""
	}
	for sym := range strings.FieldsSeq(symbols) {
		// In "price:-5" the minus belongs to the number.
		if strings.HasPrefix(text, sym) && (sym != ":-" || !isDigit(text, 2)) {
			return token{kind: symbol, text: sym}, len(sym), ""
		}
	}
	return t, 0, fmt.Sprintf("unexpected character %q", first)
}

// lexQuoted reads text in single or double quotes. A backslash escapes a quote,
// itself, n and t; before anything else it is text.
func lexQuoted(text string) (token, int, string) {
	var inside []byte
	for i := 1; i < len(text); i++ {
		c := text[i]
		if c == text[0] {
			return token{kind: quoted, text: string(inside)}, i + 1, ""
		}
		if c == '\\' && i+1 < len(text) {
			if k := strings.IndexByte(`"'\nt`, text[i+1]); k >= 0 {
				c = "\"'\\\n\t"[k]
				i++
			}
		}
		inside = append(inside, c)
	}
	return token{}, 0, "this quote is never closed"
}

func inWord(c rune) bool {
	return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c)
}

func isDigit(text string, i int) bool { return i < len(text) && text[i]-'0' <= 9 }
