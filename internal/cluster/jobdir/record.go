package jobdir

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"regexp"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// version is that of the job folder's format. A later one must still open
// testdata/v1.
const version = 1

// maxRecordBytes bounds a manifest or a result.
const maxRecordBytes = 256 << 20

// envelope is the outside of a manifest or a result. The checksum covers the
// body as writeRecord spells it, so reformatting the JSON does no harm.
type envelope struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	SHA256  string          `json:"sha256"`
	Body    json.RawMessage `json:"body"`
}

// record is what an envelope can hold.
type record interface {
	manifest | Result
	format() string
}

func checksum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func writeRecord[R record](path string, r R) error {
	body, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "{\n  \"format\": %q,\n  \"version\": %d,\n  \"sha256\": %q,\n  \"body\": %s\n}\n", r.format(), version, checksum(body), body)
		return err
	})
}

func readRecord[R record](ctx context.Context, path string) (r R, err error) {
	in, err := os.Open(path)
	if err != nil {
		return r, err
	}
	defer in.Close()
	var data []byte
	text, err := textio.Open(ctx, in, maxRecordBytes)
	if err == nil {
		data, err = io.ReadAll(text)
	}
	if err == nil {
		r, err = parseRecord[R](data)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return r, fmt.Errorf("%s:%d: damaged: %w", path, 1+bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n")), err)
	} else if err != nil {
		return r, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func parseRecord[R record](data []byte) (r R, err error) {
	var e envelope
	if err := json.Unmarshal(data, &e); err != nil {
		return r, err
	}
	switch {
	case e.Format != r.format():
		return r, fmt.Errorf("not a %s file", r.format())
	case e.Version != version:
		return r, fmt.Errorf("format version %d, but this geosat reads version %d", e.Version, version)
	}
	if err := json.Unmarshal(e.Body, &r); err != nil {
		return r, errors.New("damaged: " + err.Error()) // Its offset is not one in the file.
	}
	if body, err := json.Marshal(r); err != nil || checksum(body) != e.SHA256 {
		return r, errors.New("damaged: the checksum does not match")
	}
	return r, nil
}

// fraction is an exact number, written as an integer or as two with a slash.
type fraction struct{ *big.Rat }

// fractionPattern is compiled on first use, to keep it out of every command's start-up.
var fractionPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?(0|[1-9][0-9]*)(/[1-9][0-9]*)?$`)
})

func (f fraction) MarshalText() ([]byte, error) {
	if f.Rat == nil {
		return nil, errors.New("a number is missing")
	}
	return []byte(f.RatString()), nil
}

func (f *fraction) UnmarshalText(text []byte) error {
	// big.Rat alone would also take an exponent that fills memory.
	if !fractionPattern().Match(text) {
		return fmt.Errorf("%.40q is not a fraction", text)
	}
	f.Rat = new(big.Rat)
	return f.Rat.UnmarshalText(text)
}
