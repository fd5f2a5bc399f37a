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

// Detect tells a circuit's format by the start of its text. It returns "" for
// any other text, and decided is false if it needs to see more.
func Detect(text []byte, whole bool) (format Format, decided bool) {
	for len(text) > 0 {
		end := bytes.IndexAny(text, "\r\n")
		if end < 0 {
			end = len(text)
		}
		line := bytes.TrimSpace(text[:end])
		words := bytes.Fields(bytes.ToLower(line[:min(len(line), 16)]))
		switch {
		case end == len(text) && !whole && len(words) < 2:
			return "", false
		case len(words) == 0 || words[0][0] == 'c':
			text = text[min(end+1, len(text)):]
		default:
			return formatOf(string(words[0])), true
		}
	}
	return "", whole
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
