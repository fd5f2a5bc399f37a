// Package rowfile writes a stream of rows as CSV or as JSON lines. An empty cell is null.
package rowfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/value"
)

// WriteCSV writes a header and the rows. Unless guarded is nil, a cell that a
// spreadsheet would run as a formula gets a ' before it, and guarded is told of
// it. Rows of no columns are a yes or a no, written as true or false.
func WriteCSV(w io.Writer, columns []string, rows iter.Seq2[[]string, error], guarded func(cell string)) error {
	if len(columns) == 0 {
		return writeTruth(w, rows)
	}
	appendRow := func(line []byte, row []string, quoteFirst bool) []byte {
		for i, cell := range row {
			if guarded != nil && (value.IsFormula(cell) || value.IsGuarded(cell)) && !isAverage(columns[i]) {
				guarded(cell)
				cell = "'" + cell
			}
			if needsQuotes(cell) || i == 0 && quoteFirst {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			line = append(append(line, cell...), ',')
		}
		return append(line[:len(line)-1], '\n')
	}
	return stream(w, appendRow(nil, columns, false), rows, func(line []byte, row []string) []byte {
		// Quotes tell a row of nulls from a blank line, and a row from a repeated header.
		blank := !slices.ContainsFunc(row, func(cell string) bool { return cell != "" })
		return appendRow(line, row, blank || slices.Equal(row, columns))
	})
}

// isAverage reports a column that holds no user's text, though it may hold -7/3. No variable has such a name.
func isAverage(column string) bool { return strings.HasPrefix(column, "avg(") }

// needsQuotes also quotes what a reader that guesses would take for another
// delimiter, a comment or padding, which encoding/csv does not.
func needsQuotes(cell string) bool {
	for i := range len(cell) {
		switch cell[i] {
		case ',', '"', '\n', '\r', '\t', ';', '|':
			return true
		}
	}
	return cell != "" && (cell[0] == '#' || strings.HasPrefix(cell, "\ufeff") || len(strings.TrimSpace(cell)) < len(cell))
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
// is spelled is a number, unless its column is among asText; any other value is a string.
func WriteJSONLines(w io.Writer, columns, asText []string, rows iter.Seq2[[]string, error]) error {
	return stream(w, nil, rows, func(line []byte, row []string) []byte {
		return append(AppendObject(line, columns, asText, row), '\n')
	})
}

// AppendObject appends a row as [WriteJSONLines] writes it, without the line end.
func AppendObject(line []byte, columns, asText, row []string) []byte {
	line = append(line, '{')
	for i, cell := range row {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(appendString(line, columns[i]), ':')
		switch {
		case cell == "":
			line = append(line, "null"...)
		case value.KindOf(cell) == value.Number && !slices.Contains(asText, columns[i]) && json.Valid([]byte(cell)):
			line = append(line, cell...)
		default:
			line = appendString(line, cell)
		}
	}
	return append(line, '}')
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
