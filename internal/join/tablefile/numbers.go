package tablefile

// readNumberRows takes up to limit rows for as long as they are the plainest
// kind, which is all that most edge lists hold: small whole numbers, one
// delimiter between two, and nothing else on the line. It stops before any other
// line, having changed nothing for it.
func (r *reader) readNumberRows(limit int) {
	t, s := r.table, &r.scanner
	for ; limit > 0 && len(t.Cells)+t.Width <= MaxCells; limit-- {
		row, size := r.numberRow(t.Cells)
		if size == 0 {
			return
		}
		// The row holds the numbers themselves until they are all known to be good.
		for i := len(t.Cells); i < len(row); i++ {
			row[i] = t.internNumber(row[i], s.line)
		}
		t.Cells, r.lastLine = row, s.line
		s.rest, s.line = s.rest[size:], s.line+1
	}
}

// numberRow appends the numbers of the next line and returns its length with its
// end, or 0 if it is not a plain row of numbers.
func (r *reader) numberRow(cells []uint32) ([]uint32, int) {
	text, delimiter, at := r.scanner.rest, r.delimiter, 0
	for column := r.table.Width; column > 0; column-- {
		start, n := at, 0
		for ; at < len(text) && text[at]-'0' <= 9 && at-start < maxNumberDigits; at++ {
			n = n*10 + int(text[at]-'0')
		}
		if at == start || at == len(text) || text[start] == '0' && at-start > 1 || n >= len(r.table.byNumber) {
			return nil, 0
		}
		cells = append(cells, uint32(n))
		switch c := text[at]; {
		case column > 1 && c != '\n' && (c == delimiter || c == '\t' && delimiter == Whitespace):
			at++
		case column == 1 && c == '\n':
			return cells, at + 1
		case column == 1 && c == '\r' && at+1 < len(text) && text[at+1] == '\n':
			return cells, at + 2
		default:
			return nil, 0
		}
	}
	return nil, 0
}
