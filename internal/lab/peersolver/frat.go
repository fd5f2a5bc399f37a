package peersolver

import (
	"bufio"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// asRUP returns the path of the proof that a solver wrote at path, or "" if it
// wrote none. CryptoMiniSat's notation, FRAT, is rewritten as RUP.
func asRUP(path string) (string, error) {
	f, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	defer f.Close()
	in := bufio.NewReader(f)
	if head, _ := in.Peek(2); string(head) != "o " { // The checker reports an unreadable file.
		return path, nil
	}
	path += ".rup"
	return path, atomicfile.Write(path, func(w io.Writer) error { return copySteps(w, in) })
}

// copySteps keeps the clause of each FRAT line "a ID LITERALS 0 [l HINTS 0]" and
// "d ID LITERALS 0". The replay finds its own hints.
func copySteps(w io.Writer, r io.Reader) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	for lines.Scan() {
		kind, rest, _ := strings.Cut(lines.Text(), " ")
		if kind != "a" && kind != "d" {
			continue
		}
		_, rest, _ = strings.Cut(strings.TrimSpace(rest), " ")
		clause, _, _ := strings.Cut(rest, "l")
		if kind == "d" {
			clause = "d " + clause
		}
		if _, err := io.WriteString(w, clause+"\n"); err != nil {
			return err
		}
	}
	return lines.Err()
}
