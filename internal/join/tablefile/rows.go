package tablefile

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// The rows are read in rounds. In each, threads parse a block of text apiece into runs
// of plain rows: those that need no decision and get no note. They look cells up in the
// table, and change nothing. Then the reader goes through the text in order. It takes a
// run if that begins just where it stands, and reads any other record by itself.
//
// A block may begin inside quotes, and its first runs are then nonsense, but the reader never
// stands at their start. So the table, its notes and its errors are those of one thread.

// blockBytes is the text that a thread parses in a round.
const blockBytes = 1 << 18

const lookupsInARow = 256

// block is the plain rows that begin in a part of the text. Places in the text count the bytes from there to its end.
type block struct {
	runs  []run
	cells []uint32
	fresh []freshCell
	// sought is how many of fresh have been looked for. The others wait, since the
	// misses of the processor's cache overlap if many lookups come in a row.
	sought int
}

// run is consecutive plain rows. Its cells and fresh cells follow those of the run before.
type run struct {
	from, to        int // places
	lines, lastLine int // in all, and before the last row
	cells, fresh    int // where they end in the block's
}

// freshCell is a cell whose text the table did not have.
type freshCell struct {
	newCell
	at, line uint32 // among the block's cells, and from the start of its run
}

// readRows reads all that follows the first records.
func (r *reader) readRows(ctx context.Context) error {
	r.forgetNumberHeaders()
	size := cmp.Or(r.options.blockBytes, blockBytes)
	blocks := make([]block, max(cmp.Or(r.options.Threads, runtime.GOMAXPROCS(0)), 1))
	for !r.scanner.done() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		var parsers sync.WaitGroup
		rest, parsed := r.scanner.rest, 0
		for ; parsed < len(blocks) && rest != ""; parsed++ {
			b, s := &blocks[parsed], r.scanner
			s.rest = rest
			_, rest, _ = strings.Cut(rest[min(size, len(rest))-1:], "\n")
			if end := len(rest); parsed == len(blocks)-1 || end == 0 {
				r.parse(b, s, end)
			} else {
				parsers.Go(func() { r.parse(b, s, end) })
			}
		}
		parsers.Wait()
		for i := range parsed {
			if err := r.take(&blocks[i]); err != nil {
				return err
			}
		}
		if err := r.readUpTo(len(rest)); err != nil {
			return err
		}
	}
	return nil
}

// forgetNumberHeaders ends the watch for repeats of a header of whole numbers: past the
// first records such a line is a row like any other.
func (r *reader) forgetNumberHeaders() {
	numbers := func(names []string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { _, small := smallNumber(name, math.MaxInt32); return !small })
	}
	if numbers(r.table.Header) && !strings.Contains(r.headerText, `"`) {
		r.headerText = ""
	}
	for i, h := range r.table.Reserves {
		if numbers(h.Names) && !strings.Contains(h.text, `"`) {
			r.table.Reserves[i].text = ""
		}
	}
}

// readUpTo reads a record at a time until it is at a place or past it.
func (r *reader) readUpTo(place int) (err error) {
	for len(r.scanner.rest) > place && err == nil {
		var rec record
		if rec, err = r.step(r.fields); err == nil && rec.fields != nil {
			r.fields, err = rec.fields, r.add(rec)
		}
	}
	return err
}

// take adds the runs of a block, and reads what lies before and between them.
func (r *reader) take(b *block) error {
	var before run
	t, s := r.table, &r.scanner
	for _, run := range b.runs {
		if err := r.readUpTo(run.from); err != nil {
			return err
		}
		if len(s.rest) == run.from && len(t.Cells)+run.cells-before.cells <= MaxCells {
			for i := before.fresh; i < run.fresh; i++ {
				c := &b.fresh[i]
				b.cells[c.at] = t.intern(&c.newCell, s.line+int(c.line))
			}
			t.Cells = append(t.Cells, b.cells[before.cells:run.cells]...)
			r.firstLine, r.lastLine = cmp.Or(r.firstLine, s.line), s.line+run.lastLine
			s.rest, s.line = s.rest[run.from-run.to:], s.line+run.lines
		}
		before = run
	}
	return nil
}

// parse finds the plain rows from a scanner's place up to another.
func (r *reader) parse(into *block, s scanner, end int) {
	// The blocks lie side by side in memory, so a thread works on a copy of its own.
	b := block{into.runs[:0], into.cells[:0], into.fresh[:0], 0}
	var fields []string
	for numbers := len(r.table.byNumber) > 0; len(s.rest) > end && !r.options.NoShortcuts; {
		current := run{from: len(s.rest)}
		for s.line = 0; len(s.rest) > end; {
			line := s.line
			if !numbers || !r.numberRow(&b, &s) {
				start := s
				var plain bool
				if fields, plain = r.plainRecord(&s, fields[:0]); !plain {
					s = start
					break
				}
				b.add(r.table, fields, line)
			}
			if current.lastLine = line; len(b.fresh)-b.sought >= lookupsInARow {
				b.seek(r.table)
			}
		}
		b.seek(r.table)
		if current.to, current.lines, current.cells, current.fresh = len(s.rest), s.line, len(b.cells), len(b.fresh); current.to < current.from {
			b.runs = append(b.runs, current)
		}
		s.skipLine()
	}
	*into = b
}

// plainRecord reads a record, and reports whether it is a row and nothing more.
func (r *reader) plainRecord(s *scanner, fields []string) ([]string, bool) {
	if s.commentSign() != 0 || strings.HasPrefix(s.rest, "\ufeff") {
		return fields, false
	}
	text, width := s.rest, r.table.Width
	fields, err := s.record(fields)
	if err != nil || len(fields) < width || width > MaxColumns || filled(fields[width:]) > 0 || filled(fields) == 0 {
		return fields, false
	}
	text = strings.TrimRight(text[:len(text)-len(s.rest)], "\r\n")
	return fields[:width], text != r.headerText && !slices.ContainsFunc(r.table.Reserves, func(h ReserveHeader) bool { return text == h.text })
}

func (b *block) add(t *builder, fields []string, line int) {
	for column, text := range fields {
		if c, null := t.cellOf(column, text); !null {
			b.fresh = append(b.fresh, freshCell{c, uint32(len(b.cells)), uint32(line)})
		}
		b.cells = append(b.cells, Null)
	}
}

// seek looks up the cells that wait, and leaves fresh only those that the table lacks.
func (b *block) seek(t *builder) {
	waiting := b.fresh[b.sought:]
	for i := range waiting {
		b.cells[waiting[i].at] = t.find(&waiting[i].newCell)
	}
	for i := range waiting {
		if b.cells[waiting[i].at] == Null {
			b.fresh[b.sought] = waiting[i]
			b.sought++
		}
	}
	b.fresh = b.fresh[:b.sought]
}

// numberRow takes a row of the plainest kind, which is all that most edge lists hold: small
// whole numbers, one delimiter between two, and nothing else on the line. For any other it changes nothing.
func (r *reader) numberRow(b *block, s *scanner) bool {
	text, delimiter, at := s.rest, r.delimiter, 0
	cells, fresh, byNumber := b.cells, b.fresh, r.table.byNumber
	for column := r.table.Width; column > 0; column-- {
		start, n := at, 0
		for ; at < len(text) && text[at]-'0' <= 9 && at-start < maxNumberDigits; at++ {
			n = n*10 + int(text[at]-'0')
		}
		if at == start || at == len(text) || text[start] == '0' && at-start > 1 || n >= len(byNumber) {
			return false
		}
		if byNumber[n] == Null {
			fresh = append(fresh, freshCell{smallCell(n), uint32(len(cells)), uint32(s.line)})
		}
		cells = append(cells, byNumber[n])
		c := text[at]
		if at++; column == 1 && c == '\r' && at < len(text) {
			c, at = text[at], at+1
		}
		if column == 1 != (c == '\n') || column > 1 && c != delimiter && (c != '\t' || delimiter != Whitespace) {
			return false
		}
	}
	if at == 0 {
		return false
	}
	b.cells, b.fresh, s.rest, s.line = cells, fresh, text[at:], s.line+1
	return true
}
