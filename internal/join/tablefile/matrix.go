package tablefile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// matrix is what the banner and the size line of a Matrix Market file declare.
type matrix struct {
	dense                  bool     // the entries come column by column, without their indices
	values                 []string // the names of an entry's numbers
	symmetry               string
	rows, columns, entries int
}

func isMatrixMarket(line string) bool {
	return strings.HasPrefix(line, "%") && strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, "% ")), "matrixmarket")
}

func parseBanner(line string) (matrix, error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "% ")))
	if len(words) == 5 && words[1] == "matrix" {
		m := matrix{dense: words[2] == "array", symmetry: words[4]}
		var known bool
		m.values, known = map[string][]string{
			"pattern": nil, "real": {"value"}, "double": {"value"}, "integer": {"value"}, "complex": {"real", "imaginary"},
		}[words[3]]
		if known && (words[2] == "coordinate" || m.dense && m.values != nil) &&
			slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, m.symmetry) {
			return m, nil
		}
	}
	return matrix{}, errors.New(`want a banner such as "%%MatrixMarket matrix coordinate real general"; --skip reads the lines below as a plain table`)
}

func (m *matrix) parseSize(fields []string) error {
	sizes, want := []*int{&m.rows, &m.columns, &m.entries}, "rows, columns and entries"
	if m.dense {
		sizes, want = sizes[:2], "rows and columns"
	}
	for i, size := range sizes {
		var err error
		if len(fields) == len(sizes) {
			*size, err = strconv.Atoi(fields[i])
		}
		if len(fields) != len(sizes) || err != nil || *size < 0 {
			return fmt.Errorf("want the matrix's numbers of %s", want)
		}
	}
	switch {
	case m.symmetry != "general" && m.rows != m.columns:
		return fmt.Errorf("a %s matrix must be square", m.symmetry)
	case !m.dense:
	case m.rows > 0 && m.columns > MaxCells/m.rows:
		return errTooManyCells
	case m.symmetry == "general":
		m.entries = m.rows * m.columns
	default:
		stored := m.rows + 1 - m.firstRow(1)
		m.entries = stored * (stored + 1) / 2
	}
	return nil
}

// firstRow returns the first row that a dense file stores of a column.
func (m *matrix) firstRow(column int) int {
	switch m.symmetry {
	case "general":
		return 1
	case "skew-symmetric":
		return column + 1
	}
	return column
}

// check refuses an entry that the declarations rule out, and spells its indices plainly.
func (m *matrix) check(entry []string) error {
	if len(entry) != 2+len(m.values) || slices.ContainsFunc(entry[2:], func(text string) bool { return !isReal(text) }) {
		return fmt.Errorf("want an entry of the matrix: %s", strings.Join(m.header(), ", "))
	}
	for i, size := range []int{m.rows, m.columns} {
		index, err := strconv.Atoi(entry[i])
		if err != nil || index < 1 || index > size {
			return fmt.Errorf("%.40q is not a %s from 1 to %d", entry[i], m.header()[i], size)
		}
		if entry[i][0] < '1' {
			entry[i] = strconv.Itoa(index)
		}
	}
	return nil
}

func (m *matrix) header() []string { return append([]string{"row", "column"}, m.values...) }

// mirror turns an entry into the one across the diagonal.
func (m *matrix) mirror(entry []string) {
	entry[0], entry[1] = entry[1], entry[0]
	for i := 2; i < len(entry); i++ {
		if m.symmetry == "skew-symmetric" || m.symmetry == "hermitian" && i == 3 {
			if positive, negative := strings.CutPrefix(entry[i], "-"); negative {
				entry[i] = positive
			} else {
				entry[i] = "-" + strings.TrimPrefix(positive, "+")
			}
		}
	}
}

func isReal(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil || isNumeral(text)
}

// readMatrix reads a Matrix Market file as a row for each entry, with those that
// its symmetry implies.
func (r *reader) readMatrix(ctx context.Context) (*Table, error) {
	s := &r.scanner
	m, err := parseBanner(s.peekLine())
	if err != nil {
		return nil, lineError{s.line, err}
	}
	s.delimiter, s.quoting = Whitespace, NoQuotes
	next := func(fields []string) ([]string, int) {
		for start := len(fields); !s.done(); {
			line := s.line
			if strings.HasPrefix(s.skipBlanks(s.rest), "%") {
				s.skipLine()
			} else if fields, _ = s.record(fields); len(fields) > start { // Only quotes can fail.
				return fields, line
			}
		}
		return nil, s.line - 1
	}
	fields, sizeLine := next(nil)
	if err := m.parseSize(fields); err != nil {
		return nil, lineError{sizeLine, err}
	}
	if err := r.startTable(len(m.header())); err != nil {
		return nil, err
	}
	r.table.Header = m.header()
	if m.symmetry != "general" {
		r.note(1, fmt.Sprintf("the matrix is %s, so each entry also gives the one across the diagonal (--skip %d reads only the lines)", m.symmetry, sizeLine))
	}
	for count, row, column := 0, m.firstRow(1), 1; ; count++ {
		if count%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if fields = fields[:0]; m.dense {
			fields = append(fields, strconv.Itoa(row), strconv.Itoa(column))
			if row++; row > m.rows {
				column++
				row = m.firstRow(column)
			}
		}
		var line int
		switch fields, line = next(fields); {
		case fields == nil && count == m.entries:
			return r.table.finish(), nil
		case fields == nil:
			return nil, lineError{line, fmt.Errorf("the file is cut short: it has %d of the %d entries that line %d declares", count, m.entries, sizeLine)}
		case count == m.entries:
			return nil, lineError{line, fmt.Errorf("more than the %d entries that line %d declares", m.entries, sizeLine)}
		}
		if err := r.addEntry(&m, fields, line); err != nil {
			return nil, lineError{line, err}
		}
	}
}

func (r *reader) addEntry(m *matrix, entry []string, line int) error {
	if err := m.check(entry); err != nil {
		return err
	}
	if err := r.table.add(entry, line); err != nil || m.symmetry == "general" || entry[0] == entry[1] {
		return err
	}
	m.mirror(entry)
	return r.table.add(entry, line)
}
