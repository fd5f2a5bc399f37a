package lrat

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// CleanInputs derives each input clause that repeats a literal once more without
// the repeats, and makes later hints cite that copy. Checkers such as cake_lpr
// take a clause as a list, so that "1 1" is never unit for them, though they see
// when it is false. It must be called before Add.
func (w *Writer) CleanInputs(clauses *cnf.Rows) {
	w.clean = map[int64]int64{}
	var lits []cnf.Lit
	for i := range clauses.Len() {
		lits = append(lits[:0], clauses.At(i)...)
		slices.Sort(lits)
		if lits = slices.Compact(lits); len(lits) == len(clauses.At(i)) || tautology(lits) {
			continue
		}
		id, copyID := int64(i+1), w.inputs+int64(len(w.clean))+1
		w.write(copyID, lits, id)
		w.clean[id] = copyID
	}
}

func tautology(sorted []cnf.Lit) bool {
	return slices.ContainsFunc(sorted, func(l cnf.Lit) bool {
		_, opposed := slices.BinarySearch(sorted, -l)
		return opposed
	})
}

// written turns a caller's number for a clause into the proof's, in which the
// clean copies lie between the inputs and the added clauses.
func (w *Writer) written(id int64) int64 {
	if id > w.inputs {
		return id + int64(len(w.clean))
	}
	if copyID, ok := w.clean[id]; ok {
		return copyID
	}
	return id
}
