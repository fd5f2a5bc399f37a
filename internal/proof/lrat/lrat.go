// Package lrat writes refutations in the textual LRAT format (Cruz-Filipe et
// al., CADE 2017): each line is a clause's number, its literals, and the
// numbers of the clauses from which unit propagation derives it.
package lrat

import (
	"bufio"
	"io"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
)

// Writer numbers and writes derived clauses.
type Writer struct {
	out          *bufio.Writer
	inputs, last int64           // numbers of clauses, as the caller counts them
	clean        map[int64]int64 // by input clause: the proof's number for its clean copy
}

// NewWriter starts a proof for a formula whose clauses are numbered 1 to clauses.
func NewWriter(w io.Writer, clauses int) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, 64<<10), inputs: int64(clauses), last: int64(clauses)}
}

// Add writes a clause and returns its number for later hints, which is one more
// than the last. Flush reports a failed write.
func (w *Writer) Add(clause []cnf.Lit, hints ...int64) int64 {
	w.last++
	w.write(w.written(w.last), clause, hints...)
	return w.last
}

func (w *Writer) write(id int64, clause []cnf.Lit, hints ...int64) {
	line := append(strconv.AppendInt(w.out.AvailableBuffer(), id, 10), ' ')
	for _, l := range clause {
		line = append(strconv.AppendInt(line, int64(l), 10), ' ')
	}
	line = append(line, "0 "...)
	for _, hint := range hints {
		line = append(strconv.AppendInt(line, w.written(hint), 10), ' ')
	}
	_, _ = w.out.Write(append(line, "0\n"...)) // bufio keeps the error for Flush.
}

// Flush writes what is buffered and returns the first error so far.
func (w *Writer) Flush() error { return w.out.Flush() }
