package tablefile

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"regexp"
	"strings"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/textio"
)

// ErrMemory reports a table that does not fit in Options.Memory.
var ErrMemory = errors.New("the table does not fit in memory")

// maxPiece is the most text that is read into one piece, where its size is not known.
const maxPiece = 1 << 22

// fits checks an allocation beforehand, as Go cannot recover from one that fails.
func (o Options) fits(bytes int64) error {
	if o.Memory > 0 && bytes > o.Memory {
		return ErrMemory
	}
	return nil
}

// load returns all the text of a file. What exceeds the file's size, as from a pipe
// or a decompressor, is gathered in pieces: a growing buffer would leave behind
// several times its size in address space.
func load(ctx context.Context, r io.Reader, o Options) (string, error) {
	plain, err := textio.Open(ctx, r, textio.MaxBytes)
	if err != nil {
		return "", err
	}
	next := int64(1 << 12)
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() < min(textio.MaxBytes, math.MaxInt) {
			next = max(next, info.Size()+1)
		}
	}
	var pieces []string
	for total := int64(0); ; next = min(total, maxPiece) {
		// Joining the pieces takes as much again.
		if err := o.fits(2*total + next); err != nil {
			return "", err
		}
		var piece strings.Builder
		piece.Grow(int(next))
		n, err := io.CopyN(&piece, plain, next)
		pieces, total = append(pieces, piece.String()), total+n
		if err == io.EOF { //nolint:errorlint // Only the bare io.EOF is a clean end.
			return strings.Join(pieces, ""), nil
		} else if err != nil {
			return "", err
		}
	}
}

// otherFormats are told by their first bytes.
var otherFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "this is a zip archive or a spreadsheet; save the table as CSV"},
	{"\xd0\xcf\x11\xe0", "this is a spreadsheet; save the table as CSV"},
	{"\x89geosatdb", "this is a geosat database; give it with --db"},
	{"PAR1\x15", "this is Parquet; save the table as CSV"},
	{"SQLite format 3\x00", "this is a SQLite database; save a table of it as CSV: sqlite3 -header -csv FILE 'select * from TABLE'"},
}

var jsonStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*(\[\s*)?\{\s*"[^"\n]*"\s*:`) })

// checkFormat refuses a file that is not delimited text, and says how to make it so.
func checkFormat(text string, o Options) error {
	for _, format := range otherFormats {
		if strings.HasPrefix(text, format.magic) {
			return errors.New(format.advice)
		}
	}
	start := text[:min(len(text), sampleBytes)]
	line, _, _ := strings.Cut(start, "\n")
	isArray := strings.HasPrefix(line, "[") && strings.Contains(line, ",") && json.Valid([]byte(line))
	if o.Delimiter == 0 && o.Separator == "" && (isArray || jsonStart().MatchString(start)) {
		return errors.New("this is JSON or JSON Lines; convert it to CSV, as with jq -r '[.[]] | @csv' for a row a line (--delimiter reads it as text)")
	}
	return nil
}
