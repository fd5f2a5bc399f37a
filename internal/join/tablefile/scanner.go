package tablefile

import (
	"errors"
	"strings"
)

// Delimiters that are not one character.
const (
	Whitespace = ' '  // any run of spaces and tabs
	None       = '\n' // each line is one cell

	// standIn is in no UTF-8 text, so it can take the place of a delimiter of several bytes.
	standIn     = 0xff
	standInText = "\xff"
)

// scanner cuts text into records. It is a value, so a copy is a bookmark.
//
// encoding/csv will not do: it knows no runs of white space, and its lenient
// mode lets a stray quote swallow the following lines without a word.
type scanner struct {
	rest      string
	line      int // of the start of rest
	delimiter byte
	separator string // for which the delimiter stands in, if it does
	untrimmed bool   // spaces around a field are part of it
	quoting   Quoting
	loose     int                     // fields so far whose opening quote had to be taken for text
	visit     func(raw, field string) // unless nil, sees each field and how it was written
}

func (s *scanner) done() bool { return s.rest == "" }

func (s *scanner) peekLine() string {
	line, _, _ := strings.Cut(s.rest, "\n")
	return strings.TrimSuffix(line, "\r")
}

func (s *scanner) skipLine() {
	s.line++
	if strings.HasPrefix(s.rest, "\n") {
		s.rest = s.rest[1:]
		return
	}
	_, s.rest, _ = strings.Cut(s.rest, "\n")
}

// commentSign returns the # or % with which the next line begins, or 0.
func (s *scanner) commentSign() byte {
	if text := s.skipBlanks(s.rest); text != "" && (text[0] == '#' || text[0] == '%') {
		return text[0]
	}
	return 0
}

// record appends the fields of the next record, trimmed or unquoted.
func (s *scanner) record(fields []string) ([]string, error) {
	for {
		s.rest = s.skipBlanks(s.rest)
		if s.delimiter == Whitespace && (s.done() || s.rest[0] == '\n' || len(fields) > 0 && strings.HasPrefix(s.rest, "# ")) {
			s.skipLine()
			return fields, nil
		}
		before := s.rest
		field, err := s.field(len(fields))
		if err != nil {
			return fields, lineError{s.line, err}
		}
		if s.separator != "" {
			field = strings.ReplaceAll(field, standInText, s.separator)
		}
		if s.visit != nil {
			s.visit(before[:len(before)-len(s.rest)], field)
		}
		fields = append(fields, field)
		if s.done() || s.rest[0] == '\n' {
			s.skipLine()
			return fields, nil
		}
		s.rest = s.rest[1:]
	}
}

// field reads up to the next delimiter or line end.
func (s *scanner) field(column int) (string, error) {
	if strings.HasPrefix(s.rest, `"`) && s.quoting != NoQuotes {
		field, err := s.quoted()
		// Programs that write tabs or bars mostly do not quote, so there a quote may be text.
		if err == nil || s.quoting != GuessQuotes || s.delimiter != '\t' && s.delimiter != '|' && s.delimiter != None {
			return field, err
		}
		s.loose++
	}
	end := 0
	if s.rest != "" && (s.rest[0] == '{' || s.rest[0] == '(') {
		end = s.pythonValue(column)
	}
	for end < len(s.rest) && !s.ends(s.rest[end]) {
		end++
	}
	field := strings.TrimSpace(s.rest[:end])
	if s.untrimmed {
		field = strings.TrimSuffix(s.rest[:end], "\r")
	}
	s.rest = s.rest[end:]
	return field, nil
}

// quoted reads a field in quotes, or fails and consumes nothing.
func (s *scanner) quoted() (string, error) {
	end := 1
	for {
		i := s.nextQuote(s.rest[end:])
		if i < 0 {
			return "", errors.New("a quote is never closed")
		}
		if end += i + 1; !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
		end++
	}
	after := s.rest[end:]
	if s.delimiter != Whitespace {
		after = s.skipBlanks(after)
	}
	if after != "" && !s.ends(after[0]) {
		return "", errors.New(`text follows a closing quote; write a quote inside a field as "", or see --quotes`)
	}
	inside := s.rest[1 : end-1]
	s.line += strings.Count(inside, "\n")
	s.rest = after
	inside = strings.ReplaceAll(inside, "\r\n", "\n")
	if s.quoting == BackslashQuotes {
		return unescaper.Replace(inside), nil
	}
	return strings.ReplaceAll(inside, `""`, `"`), nil
}

var unescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `""`, `"`)

// nextQuote returns the index of the first quote that no backslash escapes, or -1.
func (s *scanner) nextQuote(text string) int {
	if s.quoting != BackslashQuotes {
		return strings.IndexByte(text, '"')
	}
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			return i
		case '\\':
			i++
		}
	}
	return -1
}

func (s *scanner) ends(c byte) bool {
	return c == s.delimiter || c == '\n' || s.delimiter == Whitespace && (c == '\t' || c == '\r')
}

func (s *scanner) skipBlanks(text string) string {
	for text != "" && (text[0] == ' ' && !s.untrimmed || text[0] == '\r' || text[0] == '\t' && s.delimiter != '\t') {
		text = text[1:]
	}
	return text
}

// filled counts the fields that are not empty.
func filled(fields []string) int {
	n := 0
	for _, field := range fields {
		if field != "" {
			n++
		}
	}
	return n
}
