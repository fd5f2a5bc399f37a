// Package nnf reads and writes circuits in the formats of d4 and c2d, which dsharp
// and Ganak write too.
package nnf

import (
	"bytes"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
)

// Format is a text format for circuits.
type Format string

// The formats, named for the compilers that brought them in.
const (
	D4  Format = "d4"
	C2D Format = "c2d"
)

// File is a circuit with what its file can say about the variables.
type File struct {
	Circuit *ddnnf.Circuit
	Vars    int
	// Projected says that the variables outside the root's scope are hidden. If
	// it is false they are free.
	Projected bool
	Source    Source
}

// Detect reports whether a text begins as a circuit does, after any comments.
func Detect(head []byte) bool {
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\r' || r == '\n' }) {
		for word := range bytes.FieldsSeq(line) {
			if word[0] != 'c' && word[0] != 'C' {
				return formatOf(string(bytes.ToLower(word))) != ""
			}
			break
		}
	}
	return false
}

// formatOf returns the format whose first line begins with word, in lower case.
func formatOf(word string) Format {
	switch word {
	case "nnf":
		return C2D
	case "o", "a", "t", "f":
		return D4
	}
	return ""
}
