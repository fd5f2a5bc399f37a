// Package rowfile writes a stream of rows as CSV or as JSON lines. An empty cell is null.
package rowfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"strings"

	"github.com/geosat-solver/geosat/internal/value"
)

// WriteCSV writes a header and the rows. With guard, a cell that a spreadsheet
// would run as a formula gets a ' before it. Rows of no columns are a yes or a
// no, written as true or false.
func WriteCSV(w io.Writer, columns []string, rows iter.Seq2[[]string, error], guard bool) error {
	if len(columns) == 0 {
		return writeTruth(w, rows)
	}
	appendRow := func(line []byte, row []string) []byte {
		for _, cell := range row {
			if guard && isFormula(cell) {
				cell = "'" + cell
			}
			// A lone null in quotes is still a row, and not a blank line.
			if needsQuotes(cell) || cell == "" && len(row) == 1 {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			line = append(append(line, cell...), ',')
		}
		return append(line[:len(line)-1], '\n')
	}
	return stream(w, appendRow(nil, columns), rows, appendRow)
}

// needsQuotes also quotes what a reader that guesses would take for another
// delimiter, a comment or padding, which encoding/csv does not.
func needsQuotes(cell string) bool {
	for i := range len(cell) {
		switch cell[i] {
		case ',', '"', '\n', '\r', '\t', ';', '|':
			return true
		}
	}
	return cell != "" && (cell[0] == '#' || len(strings.TrimSpace(cell)) < len(cell))
}

func isFormula(cell string) bool {
	if cell == "" || cell[0] >= 'A' || cell[0]-'0' <= 9 {
		return false
	}
	trimmed := strings.TrimLeft(cell, " \n")
	return trimmed != "" && strings.IndexByte("=+-@\t\r", trimmed[0]) >= 0 && value.KindOf(cell) == value.Text
}

func writeTruth(w io.Writer, rows iter.Seq2[[]string, error]) error {
	truth := "false\n"
	for _, err := range rows {
		if err != nil {
			return err
		}
		truth = "true\n"
	}
	_, err := io.WriteString(w, truth)
	return err
}

// WriteJSONLines writes an object for each row. A number that JSON can hold as it
// is spelled is a number; any other value is a string.
func WriteJSONLines(w io.Writer, columns []string, rows iter.Seq2[[]string, error]) error {
	return stream(w, nil, rows, func(line []byte, row []string) []byte {
		line = append(line, '{')
		for i, cell := range row {
			if i > 0 {
				line = append(line, ',')
			}
			line = append(appendString(line, columns[i]), ':')
			switch {
			case cell == "":
				line = append(line, "null"...)
			case value.KindOf(cell) == value.Number && json.Valid([]byte(cell)):
				line = append(line, cell...)
			default:
				line = appendString(line, cell)
			}
		}
		return append(line, "}\n"...)
	})
}

func appendString(line []byte, text string) []byte {
	if !strings.ContainsFunc(text, func(c rune) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' }) {
		return append(append(append(line, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // A string always has an encoding.
	return append(line, quoted...)
}

// stream writes whole lines only. A failure before the first row writes nothing.
func stream(w io.Writer, header []byte, rows iter.Seq2[[]string, error], appendRow func([]byte, []string) []byte) error {
	out := bufio.NewWriterSize(w, 1<<14)
	line := header
	for row, err := range rows {
		if err != nil {
			return errors.Join(err, out.Flush())
		}
		line = appendRow(line, row)
		if len(line) > out.Available() {
			if err := out.Flush(); err != nil {
				return err
			}
		}
		if _, err := out.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	if _, err := out.Write(line); err != nil {
		return err
	}
	return out.Flush()
}
