package tablefile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/value"
)

// Guesses rest on this much of the start of a table.
const (
	sampleRecords = 200
	sampleBytes   = 1 << 20
)

// dialect is how a file's first records look under one delimiter.
type dialect struct {
	delimiter  byte
	width      int     // the commonest number of fields
	agreement  float64 // the share of records that have it
	numbers    bool    // most records are all numbers
	numberKey  bool    // most records begin with a number
	attributes bool    // most records are edges as networkx writes them
	// awkward counts the signs that the delimiter is part of the text: it cuts
	// through quotes, or a space always follows it.
	awkward int
}

// survey tries a delimiter. Lines that begin with # or % count only if there is no other.
func survey(start scanner, delimiter byte, comments Choice) dialect {
	start.delimiter = delimiter
	records, broken, loose := sample(start, func(string) bool { return comments != No })
	if len(records) == 0 && comments == Guess {
		records, broken, loose = sample(start, plainComment)
	}
	d := dialect{delimiter: delimiter}
	widths := map[int]int{}
	numbers, numberKeys, attributes := 0, 0, 0
	for _, fields := range records {
		n := len(fields)
		// Of two equally common widths the later wins, as titles come first; but one field never does.
		if widths[n]++; widths[n] > widths[d.width] || widths[n] == widths[d.width] && n > 1 {
			d.width = n
		}
		if hasAttributes(fields) {
			attributes++
		}
		if isNumeral(fields[0]) {
			numberKeys++
		}
		if !slices.ContainsFunc(fields, func(field string) bool { return !isNumeral(field) }) {
			numbers++
		}
	}
	d.agreement = float64(widths[d.width]) / float64(max(len(records)+broken, 1))
	d.attributes = 2*attributes > len(records)
	d.numbers = numbers > 0 && 2*numbers >= len(records)
	d.numberKey = numberKeys > 0 && 2*numberKeys >= len(records)
	if d.numberKey && delimiter != Whitespace && comments == Guess {
		d.numberKey = hashRows(start, d.width) <= numberKeys
	}
	if loose > 0 {
		d.awkward += 2
	}
	if text := start.rest[:min(len(start.rest), sampleBytes)]; delimiter == ',' && strings.Count(text, ",") == strings.Count(text, ", ") {
		d.awkward++
	}
	return d
}

// hashRows counts the first records that are like "#1001,5": a row but for the #.
func hashRows(start scanner, width int) int {
	records, _, _ := sample(start, plainComment)
	n := 0
	for _, fields := range records {
		if len(fields) == width && strings.HasPrefix(fields[0], "#") && isNumeral(fields[0][1:]) {
			n++
		}
	}
	return n
}

func sample(s scanner, isComment func(line string) bool) (records [][]string, broken, loose int) {
	for size := 0; !s.done() && len(records)+broken < sampleRecords && (size < sampleBytes || len(records) < 2); {
		if s.commentSign() != 0 && isComment(s.peekLine()) {
			s.skipLine()
			continue
		}
		before, escaped := len(s.rest), s
		fields, err := s.record(nil)
		if err != nil && s.quoting == GuessQuotes && strings.Contains(escaped.peekLine(), `\"`) {
			escaped.quoting = BackslashQuotes
			if fields, err = escaped.record(nil); err == nil {
				s.rest, s.line = escaped.rest, escaped.line
			}
		}
		if err != nil {
			broken++
			s.skipLine()
		} else if filled(fields) > 0 {
			records = append(records, fields)
			size += before - len(s.rest)
		}
	}
	return records, broken, s.loose
}

// guessDialect picks the delimiter under which most records have the same
// number of fields, and more than one.
func guessDialect(start scanner, o Options) (dialect, error) {
	var best, rival dialect
	for _, delimiter := range []byte("\t,;|") {
		switch d := survey(start, delimiter, o.Comments); {
		case d.attributes:
			return d, nil
		case d.width < 2:
		case d.agreement > best.agreement, d.agreement == best.agreement && d.awkward < best.awkward:
			best, rival = d, dialect{}
		case d.agreement == best.agreement && d.awkward == best.awkward && best.delimiter != '\t':
			rival = d
		}
	}
	spaced := survey(start, Whitespace, o.Comments)
	if rival.delimiter != 0 && !spaced.attributes {
		return best, lineError{start.line, fmt.Errorf("the fields could be separated by %q or by %q; say which with --delimiter", best.delimiter, rival.delimiter)}
	}
	switch {
	case spaced.attributes, spaced.numbers && (best.delimiter == 0 || spaced.agreement > best.agreement):
		return spaced, nil
	case best.delimiter != 0:
		return best, nil
	case spaced.width > 1 && !hasExtension(o.Name, "csv") && !hasExtension(o.Name, "tsv") && !oneNamedColumn(start, o):
		return spaced, nil
	}
	return survey(start, ',', o.Comments), nil
}

// oneNamedColumn reports a first line that is the name of one column, so that the
// spaces below it are text.
func oneNamedColumn(start scanner, o Options) bool {
	words := strings.Fields(start.peekLine())
	return len(words) == 1 && o.Header != No && start.commentSign() == 0 && (o.Header == Yes || o.isNamed(words) || hasHeaderWord(words))
}

// hasExtension also finds the csv of a.csv.gz.
func hasExtension(name, extension string) bool {
	return slices.Contains(strings.Split(strings.ToLower(filepath.Base(name)), ".")[1:], extension)
}

// plainComment reports a line whose # or % is not the start of a word.
func plainComment(line string) bool {
	line = strings.TrimSpace(line)
	return len(line) < 2 || line[1] == ' ' || line[1] == '\t' || line[1] == line[0]
}

func isNumeral(text string) bool { return value.KindOf(text) != value.Text }

// separate makes one byte of each delimiter of several, which the scanner puts back within quotes.
func (r *reader) separate() error {
	s := &r.scanner
	if err := r.options.fits(2 * int64(len(s.rest))); err != nil {
		return err
	}
	s.separator, r.options.Delimiter = r.options.Separator, standIn
	s.rest = strings.ReplaceAll(s.rest, s.separator, standInText)
	return nil
}

// describeDelimiter is for messages.
func (r *reader) describeDelimiter() string {
	switch r.delimiter {
	case Whitespace:
		return "white space"
	case None:
		return "nothing"
	case standIn:
		return strconv.Quote(r.scanner.separator)
	}
	return fmt.Sprintf("%q", r.delimiter)
}
