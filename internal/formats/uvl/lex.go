package uvl

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

type kind uint8

const (
	endOfFile kind = iota
	endOfLine
	word   // a name or a keyword
	quoted // a name in double quotes
	text   // a value in single quotes
	number
	symbol
	broken // lexer.err says how
)

type token struct {
	kind     kind
	text     string // without quotes
	line     int
	from, to int // in the source
}

// symbols lists the longer ones first.
var symbols = []string{"<=>", "=>", "==", "<=", ">=", "!=", "..", "!", "&", "|", "(", ")", "[", "]", "{", "}", ",", ".", "<", ">", "+", "-", "*", "/"}

// lexer cuts a source into tokens. Blank lines and comments leave none, and a line
// goes on while a bracket is open.
type lexer struct {
	file, source string
	token               // the current one
	previousEnd  int    // where the token before it ends
	indent       string // of the line that the token is on
	pos, atLine  int
	open         []token // brackets
	err          error
}

func newLexer(file, source string) *lexer {
	l := &lexer{file: file, source: source, atLine: 1, token: token{kind: endOfLine}}
	l.next()
	return l
}

func (l *lexer) place() feature.Place { return feature.Place{File: l.file, Line: l.line} }

func (l *lexer) fail(line int, format string, args ...any) {
	l.kind, l.err = broken, feature.Place{File: l.file, Line: line}.Errorf(format, args...)
}

func (l *lexer) next() {
	if l.kind == broken {
		return
	}
	starts := l.kind == endOfLine || l.kind == endOfFile
	l.previousEnd = l.to
	if l.skipBlanks(starts); l.kind == broken {
		return
	}
	l.token = token{line: l.atLine, from: l.pos}
	rest := l.source[l.pos:]
	switch {
	case rest == "" && len(l.open) > 0:
		l.fail(l.open[0].line, "this %q is never closed", l.open[0].text)
	case rest == "" && starts:
		l.kind = endOfFile
	case rest == "" || rest[0] == '\n':
		l.kind = endOfLine // The next call passes the line end.
	case rest[0] == '"':
		l.quotation(quoted, rest)
	case rest[0] == '\'':
		l.quotation(text, rest)
	default:
		l.plain(rest)
	}
	l.to = l.pos
}

// skipBlanks passes blanks and comments. At the start of a line it notes the indentation.
func (l *lexer) skipBlanks(starts bool) {
	for fresh := l.pos == 0; l.pos < len(l.source); {
		rest := l.source[l.pos:]
		if fresh && starts {
			l.indent = rest[:len(rest)-len(strings.TrimLeft(rest, " \t"))]
		}
		switch fresh = false; {
		case rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\f':
			l.pos++
		case rest[0] == '\n' && (starts || len(l.open) > 0):
			l.pos, l.atLine, fresh = l.pos+1, l.atLine+1, true
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			l.pos += len(comment)
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				l.fail(l.atLine, "this comment is never closed")
				return
			}
			l.pos, l.atLine = l.pos+len(comment)+len("/**/"), l.atLine+strings.Count(comment, "\n")
		default:
			return
		}
	}
}

func (l *lexer) quotation(k kind, rest string) {
	end := 1 + strings.IndexAny(rest[1:], rest[:1]+"\n")
	if end == 0 || rest[end] == '\n' {
		l.fail(l.line, "the quotation mark %s is not closed on its line", rest[:1])
		return
	}
	l.kind, l.text, l.pos = k, rest[1:end], l.pos+end+1
}

func (l *lexer) plain(rest string) {
	name, digits := nameLength(rest), numberLength(rest)
	switch {
	case digits > 0 && digits >= name:
		l.kind, l.text = number, rest[:digits]
	case name > 0:
		l.kind, l.text = word, rest[:name]
	default:
		l.punctuation(rest)
	}
	l.pos += len(l.text)
}

func (l *lexer) punctuation(rest string) {
	for _, s := range symbols {
		if rest[0] != s[0] || !strings.HasPrefix(rest, s) {
			continue
		}
		switch l.kind, l.text = symbol, s; s {
		case "(", "[", "{":
			if l.open = append(l.open, l.token); len(l.open) > feature.MaxDepth {
				l.fail(l.line, "brackets are nested deeper than the limit of %d", feature.MaxDepth)
			}
		case ")", "]", "}":
			l.open = l.open[:max(len(l.open)-1, 0)]
		}
		return
	}
	r, _ := utf8.DecodeRuneInString(rest)
	l.fail(l.line, "the character %q has no meaning here; a name that holds it needs double quotes", r)
}

func nameLength(s string) int {
	for i, r := range s {
		if 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_' || '0' <= r && r <= '9' {
			continue
		}
		if r <= ' ' || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune(`_#§%?\';`, r) && r != utf8.RuneError {
			return i
		}
	}
	return len(s)
}

// numberLength measures a decimal without its sign, which may have an exponent.
func numberLength(s string) int {
	digits := func(from int) int {
		for from < len(s) && '0' <= s[from] && s[from] <= '9' {
			from++
		}
		return from
	}
	end := digits(0)
	if strings.HasPrefix(s[end:], ".") && digits(end+1) > end+1 {
		end = digits(end + 1)
	}
	if end > 0 && end+1 < len(s) && s[end]|0x20 == 'e' {
		from := end + 1
		if s[from] == '-' || s[from] == '+' {
			from++
		}
		if digits(from) > from {
			return digits(from)
		}
	}
	return end
}

// is reports whether the token is a keyword or a symbol.
func (l *lexer) is(s string) bool { return l.text == s && (l.kind == word || l.kind == symbol) }

// take passes a keyword or a symbol, if it comes next.
func (l *lexer) take(s string) bool {
	if !l.is(s) {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(s string) error {
	if !l.take(s) {
		return l.unexpected(`"` + s + `"`)
	}
	return nil
}

func (l *lexer) endLine() error {
	if l.kind != endOfLine {
		return l.unexpected("the end of the line")
	}
	l.next()
	return nil
}

func (l *lexer) unexpected(want string) error {
	switch l.kind {
	case broken:
		return l.err
	case endOfFile:
		return l.place().Errorf("the file ends where %s should come", want)
	case endOfLine:
		return l.place().Errorf("the line ends where %s should come", want)
	}
	if n := len(l.open); n > 0 && l.open[n-1].line < l.line {
		return l.place().Errorf("%s stands where %s should, in the %q of line %d", feature.Quote(l.text), want, l.open[n-1].text, l.open[n-1].line)
	}
	return l.place().Errorf("%s stands where %s should", feature.Quote(l.text), want)
}

// reference reads names that dots join. It returns the last, and what comes before
// that with its final dot.
func (l *lexer) reference(want string) (owner, name string, err error) {
	var before []byte
	for {
		if l.kind != word && l.kind != quoted {
			return "", "", l.unexpected(want)
		}
		name = l.text
		if l.next(); !l.take(".") {
			return string(before), name, nil
		}
		before = append(append(before, name...), '.')
	}
}
