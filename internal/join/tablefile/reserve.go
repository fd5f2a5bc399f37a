package tablefile

import (
	"slices"
	"strings"
)

// A query that names a column tells the reader which line is the header. A table
// that is read before its query is known, as for a database, keeps those lines in
// reserve, and so can still answer as its text would.

// ReserveHeader is a line that was read as a row, and is the header to a query that uses its names.
type ReserveHeader struct {
	Names []string
	Rows  []uint32 // that are then no rows, from 0 and ascending: its title, itself and its repeats

	text string // as it is written, while its repeats are looked for
}

// reserveHeaders notes which of the first records a name would make the header.
// Those before firstRow are no rows already.
func (r *reader) reserveHeaders(top []record, firstRow int) {
	if r.options.Header != Guess {
		return
	}
	asked := *r
	var rows []uint32
	for i, rec := range top[:min(len(top), maxTitle+1)] {
		if i < firstRow {
			continue
		}
		rows = append(rows, uint32(i-firstRow))
		if name := slices.IndexFunc(rec.fields, func(field string) bool { return field != "" }); name >= 0 {
			asked.options.Names = rec.fields[name : name+1]
		}
		if len(rec.fields) == r.table.Width && asked.titleLength(top) == i {
			h := ReserveHeader{Names: cloneAll(rec.fields), Rows: slices.Clone(rows)}
			if r.dropsRepeats() {
				h.text = rec.text
			}
			r.table.Reserves = append(r.table.Reserves, h)
		}
		if !r.mayBeTitle(rec) {
			return
		}
	}
}

// noteRepeat sees each record just before it becomes a row. Past the first records,
// a row of numbers is a row even if the header is the same.
func (r *reader) noteRepeat(rec record) {
	t := r.table
	for i := range t.Reserves {
		h := &t.Reserves[i]
		if row := uint32(len(t.Cells) / t.Width); rec.text == h.text && row > h.Rows[len(h.Rows)-1] && (row < sampleRecords || !r.numbers) {
			h.Rows = append(h.Rows, row)
		}
	}
}

// ReserveFor returns the header in reserve that has one of some names, if the
// table's own lacks one of them, or nil.
func (t *Table) ReserveFor(names []string) *ReserveHeader {
	lacks := func(name string) bool { return !Options{Names: []string{name}}.isNamed(t.Header) }
	if !slices.ContainsFunc(names, lacks) {
		return nil
	}
	for i, h := range t.Reserves {
		if (Options{Names: names}).isNamed(h.Names) {
			return &t.Reserves[i]
		}
	}
	return nil
}

// Headed returns the table, which must have its cells, under a header in reserve.
func (t *Table) Headed(h *ReserveHeader) *Table {
	headed := *t
	headed.Header, headed.Reserves, headed.Notes, headed.Cells = h.Names, nil, nil, make([]uint32, 0, len(t.Cells))
	rows := len(t.Cells) / t.Width
	if t.Symmetric {
		rows /= 2
	}
	for i := range len(t.Cells) / t.Width {
		if _, dropped := slices.BinarySearch(h.Rows, uint32(i%max(rows, 1))); !dropped {
			headed.Cells = append(headed.Cells, t.Cells[i*t.Width:][:t.Width]...)
		}
	}
	return &headed
}

// cloneAll copies fields, so that they do not keep the file's text in memory.
func cloneAll(fields []string) []string {
	clones := make([]string, len(fields))
	for i, field := range fields {
		clones[i] = strings.Clone(field)
	}
	return clones
}
