package solver

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/geosat-solver/geosat/internal/atomicfile"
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
	return path, atomicfile.Write(path, func(w io.Writer) error { return copyLemmas(w, in) })
}

// copyLemmas keeps the clause of each FRAT line "a ID LITERALS 0 [l HINTS 0]".
// The replay finds its own hints, and it can do without the deletions.
func copyLemmas(w io.Writer, r io.Reader) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	for lines.Scan() {
		rest, added := bytes.CutPrefix(lines.Bytes(), []byte("a "))
		if !added {
			continue
		}
		_, rest, _ = bytes.Cut(bytes.TrimSpace(rest), []byte(" "))
		rest, _, _ = bytes.Cut(rest, []byte("l"))
		if _, err := w.Write(append(bytes.Clone(rest), '\n')); err != nil {
			return err
		}
	}
	return lines.Err()
}
