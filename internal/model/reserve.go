package model

import (
	"bytes"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// A file of two lines can declare millions of variables, and the engines keep
// arrays by variable, used or not. These are the least bytes that a variable costs.
const (
	plainBytes     = 1  // whether it is used
	projectedBytes = 2  // and whether it is hidden, as the helpers of terms and XORs are
	circuitBytes   = 16 // as one of the free variables under the root
)

// reserveFor refuses a formula whose variables alone pass the process's limit on memory.
func reserveFor(f *cnf.Formula) error {
	if f.Task.Projected() || f.DNF || f.XORs.Len() > 0 {
		return memory.Reserve(projectedBytes * memory.Size(f.Vars))
	}
	return memory.Reserve(plainBytes * memory.Size(f.Vars))
}

// ReserveForCircuit refuses a circuit whose variables alone pass the process's limit on memory.
func ReserveForCircuit(vars int) error { return memory.Reserve(circuitBytes * memory.Size(vars)) }

// largestVariable looks through the start of a circuit, at c2d's header or d4's
// edges. It leaves whatever is malformed to the circuit's reader.
func largestVariable(head []byte) (largest int) {
	const headerWords, edgeWords = 3, 2 // before the variables
	for line := range bytes.Lines(head) {
		skip := edgeWords
		if line = bytes.TrimSpace(line); bytes.HasPrefix(line, []byte("nnf")) {
			skip = headerWords
		} else if len(line) == 0 || line[0] < '0' || line[0] > '9' {
			continue
		}
		for word := range bytes.FieldsSeq(line) {
			if skip--; skip >= 0 {
				continue
			}
			if v, err := strconv.Atoi(string(bytes.TrimPrefix(word, []byte("-")))); err == nil && v <= cnf.MaxVars {
				largest = max(largest, v)
			}
		}
	}
	return largest
}
