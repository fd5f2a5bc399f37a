package ddnnf

import "bytes"

// Format is a text format for circuits.
type Format string

// The formats, named for the compilers that brought them in.
const (
	D4  Format = "d4"
	C2D Format = "c2d"
)

// File is a circuit with what its file can say about the variables.
type File struct {
	Circuit *Circuit
	Vars    int
	// Projected says that the variables outside the root's scope are hidden. If
	// it is false they are free.
	Projected bool
}

// Neither format has comments or a place for a projection, and d4's has none for
// the number of variables. So a file of ours states these by a seal: a chain of
// AND nodes with one child each, above the circuit proper. It means nothing to
// other readers, and no compiler has a reason to write one. A later meaning must
// take another length.
const (
	sealWhole     = 2 // the largest variable in the file is the last; d4's format only
	sealProjected = 3 // the variables in the file are the shown ones
)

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
