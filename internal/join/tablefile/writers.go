package tablefile

import (
	"slices"
	"strconv"
	"strings"
)

// This file has the habits of particular programs, which the general guesses would misread.

// adoptFacts reads a file named as Soufflé's are the way Soufflé does: cells between
// tabs, exactly as written, and no comments, title or header.
func (r *reader) adoptFacts() {
	o, s := &r.options, &r.scanner
	if !hasExtension(o.Name, "facts") || o.Delimiter != 0 && o.Delimiter != '\t' {
		return
	}
	if o.Delimiter == 0 && !strings.Contains(s.rest, "\t") {
		// The program that reads it may name another delimiter.
		if d, err := guessDialect(*s, *o); err == nil && d.numbers {
			return
		}
	}
	r.facts, s.untrimmed, o.Delimiter, o.KeepApostrophes = true, true, '\t', true
	if o.Comments == Guess {
		o.Comments = No
	}
	if o.Quotes == GuessQuotes {
		o.Quotes, s.quoting = NoQuotes, NoQuotes
	}
}

// guessDoubleColon finds the "1::10::5" of MovieLens and its imitators.
func (r *reader) guessDoubleColon() {
	if r.options.Delimiter != 0 {
		return
	}
	s, rows := r.scanner, 0
	for ; !s.done() && rows < sampleRecords; s.skipLine() {
		if line := s.peekLine(); strings.TrimSpace(line) != "" {
			key, rest, _ := strings.Cut(line, "::")
			if rows++; !strings.Contains(rest, "::") || !isNumeral(key) && rows > 1 {
				return
			}
		}
	}
	if rows > 1 {
		r.options.Separator = "::"
		r.note(r.scanner.line, `took "::" for the delimiter (--delimiter settles it)`)
	}
}

// isPercentComment decides about a line that begins with %, as KONECT's comments do.
// One that could be a row, or a header such as "% of total,year", is not a comment.
func (r *reader) isPercentComment() bool {
	line := r.scanner.peekLine()
	if r.options.Comments == No || !r.numberKey && !plainComment(line) {
		return false
	}
	ahead := r.scanner
	fields, err := ahead.record(nil)
	fits := err == nil && len(fields) == r.width
	words := strings.Fields(strings.TrimLeft(line, "% \t"))
	numbers := r.numberKey && !slices.ContainsFunc(words, func(word string) bool { return !isNumeral(word) })
	if fits && (r.delimiter != Whitespace && !numbers || !r.started && r.options.isNamed(fields)) {
		return false
	}
	if fits && (!r.numberKey || !plainComment(line)) {
		r.noteHash(true, line)
	}
	if !r.started && hasHeaderWord(words) {
		r.commentNames = cloneAll(words)
	}
	return true
}

// pythonValue returns the length of the dictionary with which networkx ends an edge,
// or of a tuple that names one of its ends, if the text begins with one. It is 0 otherwise.
func (s *scanner) pythonValue(column int) int {
	dictionary := column >= 2 && strings.HasPrefix(s.rest, "{")
	if !dictionary && (column >= 2 || s.delimiter != Whitespace || !strings.HasPrefix(s.rest, "(")) {
		return 0
	}
	line := strings.TrimRight(s.peekLine(), " ")
	end := closingBracket(line)
	if dictionary && end == len(line) && isDictionary(line) || !dictionary && strings.HasSuffix(line, "}") && strings.HasPrefix(line[end:], " ") {
		return end
	}
	return 0
}

// closingBracket returns the place after the bracket that closes the first, or 0.
func closingBracket(text string) int {
	depth, quote := 0, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '{' || c == '(':
			depth++
		case c == '}' || c == ')':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// hasAttributes reports an edge as networkx writes it.
func hasAttributes(fields []string) bool { return len(fields) == 3 && isDictionary(fields[2]) }

func isDictionary(text string) bool {
	return text == "{}" || strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}") && strings.Contains(text, ": ")
}

// addRowNames completes the header that R's write.table makes, which has no name
// for the first column, and reports whether the first record is one.
func (r *reader) addRowNames(top []record) bool {
	first := top[0]
	if r.options.Header == No || r.facts || len(top) < 2 || len(first.fields) != r.width-1 || first.blankAfter {
		return false
	}
	names, numbered, lastFilled := map[string]bool{}, true, false
	quoted := strings.HasPrefix(first.text, `"`) && strings.HasSuffix(first.text, `"`)
	for i, rec := range top[1:] {
		if len(rec.fields) != r.width || names[rec.fields[0]] && !quoted {
			return false
		}
		names[rec.fields[0]], numbered = true, numbered && rec.fields[0] == strconv.Itoa(i+1)
		quoted, lastFilled = quoted && strings.HasPrefix(rec.text, `"`), lastFilled || rec.fields[r.width-1] != ""
	}
	completed := slices.Clone(top)
	completed[0].fields = append([]string{""}, first.fields...)
	// Without quotes it could be a title, a row that lacks a cell, or the header of rows with decimal commas.
	if !lastFilled || !quoted && (r.delimiter == ',' || slices.ContainsFunc(first.fields, isNumeral) || !r.headsRows(completed, numbered)) {
		return false
	}
	top[0] = completed[0]
	r.note(first.line, "the header has one name fewer than the rows have cells, so took the first column for R's row names (--skip 1 drops the line)")
	return true
}

// headsRows weighs a completed header without the query's names, so that a stored table is read alike.
func (r *reader) headsRows(top []record, numbered bool) bool {
	if r.delimiter == Whitespace && r.width == 2 && !r.numbers {
		return false // It may name one column of cells with a space in them.
	}
	plain := *r
	plain.options.Names = nil
	if header, _ := plain.guessHeader(top[1:]); header && !numbered {
		return false
	}
	header, _ := plain.guessHeader(top)
	return header || numbered || r.options.Header == Yes
}
