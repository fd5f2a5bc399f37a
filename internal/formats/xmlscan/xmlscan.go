// Package xmlscan cuts XML into tags and text, with their lines. It never expands an
// entity that a document declares. It stands in for encoding/xml, which takes longer to
// read a feature model than the engine takes to count it.
package xmlscan

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// Kind says what a token is.
type Kind uint8

// The kinds of token. An empty element gives a Start and an End.
const (
	Done Kind = iota
	Start
	End
	Text
)

// Scanner holds the current token of a document.
type Scanner struct {
	Kind Kind
	// Name is that of a Start or an End.
	Name string
	// Place is where the token begins.
	feature.Place

	rest       string
	line       int // of rest
	open       []string
	empty      bool // the current Start closes itself
	text       string
	verbatim   bool // text is a CDATA section
	attributes [][2]string
}

// New returns a scanner before the first token. Text that is not UTF-8 is read as Latin-1.
func New(file, source string) *Scanner {
	if !utf8.ValidString(source) {
		wide := make([]byte, 0, len(source))
		for _, c := range []byte(source) {
			wide = utf8.AppendRune(wide, rune(c))
		}
		source = string(wide)
	}
	return &Scanner{Place: feature.Place{File: file}, rest: source, line: 1}
}

// RootOf returns the name of the first element of a text, or "" if the text is no XML.
func RootOf(head []byte) (name string) {
	if head = bytes.TrimSpace(head); !bytes.HasPrefix(head, []byte("<")) {
		return ""
	}
	feature.Opening(head, func(start string) bool {
		s := &Scanner{rest: start}
		err := s.Next()
		for err == nil && s.Kind == Text {
			err = s.Next()
		}
		name = s.Name
		return err == nil && s.Kind == Start
	})
	return name
}

func (s *Scanner) pass(n int) {
	s.line, s.rest = s.line+strings.Count(s.rest[:n], "\n"), s.rest[n:]
}

// enclosed passes an opening and a closing mark, and returns what is between them.
func (s *Scanner) enclosed(opening, closing string) (string, error) {
	inner, _, closed := strings.Cut(s.rest[len(opening):], closing)
	if !closed {
		return "", s.Errorf("this %s is never closed by %s", opening, closing)
	}
	s.pass(len(opening) + len(inner) + len(closing))
	return inner, nil
}

// Next moves to the next token. It checks that the tags are nested.
func (s *Scanner) Next() (err error) {
	if s.empty {
		s.Kind, s.empty = End, false
		return nil
	}
	for err == nil {
		s.Line = s.line
		switch rest := s.rest; {
		case rest == "" && len(s.open) > 0:
			return s.Errorf("the file ends before </%s>", s.open[len(s.open)-1])
		case rest == "":
			s.Kind = Done
			return nil
		case rest[0] != '<':
			s.text, _, _ = strings.Cut(rest, "<")
			s.Kind, s.verbatim = Text, false
			s.pass(len(s.text))
			return nil
		case strings.HasPrefix(rest, "</"):
			return s.endTag()
		case strings.HasPrefix(rest, "<?"):
			_, err = s.enclosed("<?", "?>")
		case !strings.HasPrefix(rest, "<!"):
			return s.startTag()
		case strings.HasPrefix(rest, "<!--"):
			_, err = s.enclosed("<!--", "-->")
		case strings.HasPrefix(rest, "<![CDATA["):
			s.Kind, s.verbatim = Text, true
			s.text, err = s.enclosed("<![CDATA[", "]]>")
			return err
		default:
			err = s.declaration()
		}
	}
	return err
}

// declaration passes a document type, with the declarations in it.
func (s *Scanner) declaration() (err error) {
	for depth := 0; err == nil; {
		at := strings.IndexAny(s.rest, `<>"'`)
		if at < 0 {
			return s.Errorf("this declaration is never closed")
		}
		switch s.pass(at); {
		case strings.HasPrefix(s.rest, "<!--"):
			_, err = s.enclosed("<!--", "-->")
		case s.rest[0] == '<':
			depth++
			s.pass(1)
		case s.rest[0] == '>':
			s.pass(1)
			if depth--; depth == 0 {
				return nil
			}
		default:
			_, err = s.enclosed(s.rest[:1], s.rest[:1])
		}
	}
	return err
}

func (s *Scanner) endTag() error {
	name, err := s.enclosed("</", ">")
	s.Kind, s.Name = End, strings.TrimSpace(name)
	switch last := len(s.open) - 1; {
	case err != nil:
		return err
	case last < 0:
		return s.Errorf("the tag %s closes nothing", feature.Quote("</"+s.Name+">"))
	case s.open[last] != s.Name:
		return s.Errorf("the tag %s stands where </%s> should", feature.Quote("</"+s.Name+">"), s.open[last])
	default:
		s.open = s.open[:last]
		return nil
	}
}

func (s *Scanner) startTag() error {
	s.rest = s.rest[1:]
	s.Kind, s.Name, s.attributes = Start, s.word(), s.attributes[:0]
	if s.Name == "" {
		return s.Errorf(`a "<" begins no tag; in text it is written "&lt;"`)
	}
	for {
		if s.empty = s.take("/>"); s.empty {
			return nil
		}
		if s.take(">") {
			if s.open = append(s.open, s.Name); len(s.open) > feature.MaxDepth {
				return s.Errorf("elements are nested deeper than the limit of %d", feature.MaxDepth)
			}
			return nil
		}
		key := s.word()
		if key == "" || !s.take("=") || !s.sees(`"`) && !s.sees(`'`) {
			return s.Errorf(`the tag <%s> is malformed: it should go on with name="value" or end with ">"`, s.Name)
		}
		value, err := s.enclosed(s.rest[:1], s.rest[:1])
		if err != nil {
			return err
		}
		s.attributes = append(s.attributes, [2]string{key, value})
	}
}

func (s *Scanner) word() (word string) {
	n := 0
	for ; n < len(s.rest); n++ {
		if c := s.rest[n]; c <= ' ' || c == '>' || c == '/' || c == '=' || c == '<' || c == '"' || c == '\'' {
			break
		}
	}
	word, s.rest = s.rest[:n], s.rest[n:]
	return word
}

// sees passes blanks, and reports whether a mark comes next.
func (s *Scanner) sees(mark string) bool {
	for ; s.rest != "" && s.rest[0] <= ' '; s.rest = s.rest[1:] {
		if s.rest[0] == '\n' {
			s.line++
		}
	}
	return strings.HasPrefix(s.rest, mark)
}

func (s *Scanner) take(mark string) bool {
	found := s.sees(mark)
	if found {
		s.rest = s.rest[len(mark):]
	}
	return found
}

// Attribute returns the value of an attribute of the current Start, or "".
func (s *Scanner) Attribute(name string) (string, error) {
	value, found := "", false
	for _, a := range s.attributes {
		if a[0] != name {
			continue
		}
		if found {
			return "", s.Errorf("the tag <%s> has the attribute %s twice", s.Name, name)
		}
		value, found = a[1], true
	}
	return s.unescape(value)
}

// Text returns the current Text.
func (s *Scanner) Text() (string, error) {
	if s.verbatim {
		return s.text, nil
	}
	return s.unescape(s.text)
}

// unescape replaces references to characters. An ampersand that begins no reference
// stays, since published models have such.
func (s *Scanner) unescape(text string) (string, error) {
	if !strings.Contains(text, "&") {
		return text, nil
	}
	pieces := strings.Split(text, "&")
	line := s.Line + strings.Count(pieces[0], "\n")
	for i, piece := range pieces[1:] {
		name, after, closed := strings.Cut(piece, ";")
		if r, known := character(name); closed && known {
			pieces[i+1] = string(r) + after
		} else if closed && name != "" && !strings.ContainsAny(name, " \t\n") {
			return "", feature.Place{File: s.File, Line: line}.Errorf("the entity %s is not expanded; write out its text", feature.Quote("&"+name+";"))
		} else {
			pieces[i+1] = "&" + piece
		}
		line += strings.Count(piece, "\n")
	}
	return strings.Join(pieces, ""), nil
}

func character(name string) (rune, bool) {
	for i, known := range [...]string{"amp", "lt", "gt", "quot", "apos"} {
		if name == known {
			return rune(`&<>"'`[i]), true
		}
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseInt(digits, base, 32)
	return rune(n), numeric && err == nil && n > 0 && utf8.ValidRune(rune(n))
}

// Children calls visit at the Start of each child of the current element, or before
// the first token at that of the root. visit must read on to the child's End.
func (s *Scanner) Children(visit func() error) error {
	for {
		err := s.Next()
		switch {
		case err != nil || s.Kind == End || s.Kind == Done:
			return err
		case s.Kind == Start:
			err = visit()
		case strings.TrimSpace(s.text) != "":
			if _, err = s.Text(); err == nil {
				stray := strings.TrimSpace(s.text)
				s.Line += strings.Count(s.text[:strings.Index(s.text, stray)], "\n")
				err = s.Errorf("the text %s stands where a tag should", feature.Quote(stray))
			}
		}
		if err != nil {
			return err
		}
	}
}

// Skip reads on to the End of the current element.
func (s *Scanner) Skip() error {
	for depth := 1; depth > 0; {
		if err := s.Next(); err != nil {
			return err
		}
		switch s.Kind {
		case Start:
			depth++
		case End:
			depth--
		}
	}
	return nil
}

// Content reads an element without children, and returns its text. A comment leaves
// its line ends, so that the lines can be numbered.
func (s *Scanner) Content() (string, error) {
	pieces := make([]string, 0, 1)
	for name := s.Name; ; {
		line := s.line
		if err := s.Next(); err != nil {
			return "", err
		}
		switch s.Kind {
		case End:
			return strings.Join(pieces, ""), nil
		case Start:
			return "", s.Errorf("<%s> holds only text, and here is <%s>", name, s.Name)
		}
		text, err := s.Text()
		if err != nil {
			return "", err
		}
		pieces = append(pieces, strings.Repeat("\n", s.Line-line)+text)
	}
}
