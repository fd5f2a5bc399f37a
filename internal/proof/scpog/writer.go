// Package scpog writes the certificate of a count in SCPOG (Bryant, Tan and Heule,
// SAT 2025): a graph of products and sums, and hinted steps which show that every
// model of the formula satisfies its root.
//
// An engine describes its search from the leaves up. Each [Branch] becomes a
// product and each decision a sum, with a [Lemma] which says that the node holds
// wherever a few literals do. Lines go out as they are made.
//
// Decisions whose nodes have no other parent are proved together, by [Writer.Chain].
// A node with several parents needs a lemma of its own, which lists every literal
// that its clauses have lost: the format has no other way to say where the node holds.
package scpog

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
)

// ID is the number of a clause. The formula's own are 1, 2, 3 and so on.
type ID = int64

const (
	header = "c SCPOG certificate, geosat layout 1\n"
	// deleteBatch is how many clauses one D line drops.
	deleteBatch = 256
)

// Writer numbers and writes the lines of a certificate.
type Writer struct {
	out   *bufio.Writer
	err   error
	line  []byte
	shown func(v int) bool

	inputs, last ID
	lastNode     cnf.Lit
	clean        map[ID]ID // by clause of the formula: its copy without repeats
	unwanted     []ID
	tautologies

	args, clause []cnf.Lit
	hints        []ID
}

// NewWriter starts the certificate of clauses over the variables up to vars, of
// which the shown ones are counted.
func NewWriter(out io.Writer, vars int, clauses *cnf.Rows, shown func(v int) bool) *Writer {
	w := &Writer{out: bufio.NewWriterSize(out, 1<<16), shown: shown, lastNode: cnf.Lit(vars), clean: map[ID]ID{}}
	w.inputs, w.last = ID(clauses.Len()), ID(clauses.Len())
	_, w.err = w.out.WriteString(header)
	seenIn := make([]int32, 2*vars+1) // by literal plus vars
	for i := range clauses.Len() {
		id, lits, clash := ID(i+1), w.clause[:0], 0
		for _, l := range clauses.At(i) {
			if ID(seenIn[vars-int(l)]) == id {
				clash = l.Var()
			}
			if ID(seenIn[vars+int(l)]) != id {
				seenIn[vars+int(l)], lits = int32(id), append(lits, l)
			}
		}
		if w.clause = lits; clash != 0 {
			w.needed = append(w.needed, clash)
		} else if len(lits) < len(clauses.At(i)) {
			w.clean[id] = w.Add(lits, id) // cake_scpog never takes "1 1" for a unit.
		}
	}
	slices.Sort(w.needed)
	w.needed = slices.Compact(w.needed)
	return w
}

// Err returns the first error so far. Lines after it are dropped.
func (w *Writer) Err() error { return w.err }

// Add writes a clause that the hints imply, and returns its number. Each hint in
// turn must be unit, and the last false.
func (w *Writer) Add(clause []cnf.Lit, hints ...ID) ID {
	id := w.begin("a", 1)
	w.literals(clause...)
	w.line = append(w.line, "0 "...)
	for _, hint := range hints {
		if hint <= w.inputs && len(w.clean) > 0 {
			if copied, ok := w.clean[hint]; ok {
				hint = copied
			}
		}
		w.number(hint)
	}
	w.end()
	return id
}

// Delete lets a checker forget an added clause that no later hint names.
func (w *Writer) Delete(id ID) {
	if w.unwanted = append(w.unwanted, id); len(w.unwanted) < deleteBatch {
		return
	}
	w.line = append(w.line[:0], "D "...)
	for _, id := range w.unwanted {
		w.number(id)
	}
	w.end()
	w.unwanted = w.unwanted[:0]
}

// Refuted ends the certificate of a formula whose clause id is empty.
func (w *Writer) Refuted(id ID) error {
	w.Add(nil, id)
	w.name(0)
	return w.flush()
}

func (w *Writer) name(root cnf.Lit) {
	w.line = append(strconv.AppendInt(append(w.line[:0], "r "...), int64(root), 10), '\n')
	w.write()
}

func (w *Writer) flush() error {
	if w.err == nil {
		w.err = w.out.Flush()
	}
	return w.err
}

// begin starts a line that takes so many clause numbers, and returns the first.
func (w *Writer) begin(command string, numbers int) ID {
	id := w.last + 1
	w.last += ID(numbers)
	w.line = w.line[:0]
	w.number(id)
	w.line = append(append(w.line, command...), ' ')
	return id
}

func (w *Writer) number(n int64) { w.line = append(strconv.AppendInt(w.line, n, 10), ' ') }

func (w *Writer) literals(lits ...cnf.Lit) {
	for _, l := range lits {
		w.number(int64(l))
	}
}

func (w *Writer) end() {
	w.line = append(w.line, "0\n"...)
	w.write()
}

func (w *Writer) write() {
	if w.err == nil {
		_, w.err = w.out.Write(w.line)
	}
}
