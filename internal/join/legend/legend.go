// Package legend writes and reads the comment lines that let the models of an
// exported join be turned back into rows. docs/exports.md describes them.
package legend

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

const (
	prefix = "c geosat "
	// Version 2 differs only in that its values may skip codes, and is written only then.
	denseVersion, sparseVersion = "1", "2"
	// maxColumns, maxBits and maxWords are past anything that is written.
	maxWords   = 8
	maxColumns = 1 << 10
	maxBits    = 32
)

// Legend says how a formula's variables spell the answers of a query.
type Legend struct {
	DNF     bool // the formula is the gaps, so its models are not answers
	Query   string
	Columns []Field
	Hidden  []Field  // the query's variables outside the head
	Values  []string // by code; "" is null
	// Some, unless nil, takes the place of Values, and has only the codes that an answer may hold.
	Some map[uint32]string
}

// Field is a run of formula variables that spell a code, most significant first.
type Field struct {
	Name        string
	First, Bits int
	// Spellings has the codes that this column writes otherwise than Values does.
	Spellings map[uint32]string
}

// Text returns how a column writes a code.
func (l *Legend) Text(column int, code uint32) string {
	if text, ok := l.Columns[column].Spellings[code]; ok {
		return text
	}
	if l.Some != nil {
		return l.Some[code]
	}
	return l.Values[code]
}

// has reports whether a code has a value.
func (l *Legend) has(code uint32) bool {
	_, some := l.Some[code]
	return some || uint64(code) < uint64(len(l.Values))
}

// Write writes the legend as comments. All text is quoted in ASCII, so none can
// end a line or pass for a directive.
func (l *Legend) Write(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	version, format := denseVersion, "cnf"
	if l.Some != nil {
		version = sparseVersion
	}
	if l.DNF {
		format = "dnf"
	}
	fmt.Fprintf(out, "%sexport %s %s\n%squery %+q\n", prefix, version, format, prefix, l.Query)
	for _, f := range l.Columns {
		fmt.Fprintf(out, "%scolumn %d %d %+q\n", prefix, f.First, f.Bits, f.Name)
		for _, code := range slices.Sorted(maps.Keys(f.Spellings)) {
			fmt.Fprintf(out, "%sspelling %d %+q\n", prefix, code, f.Spellings[code])
		}
	}
	for _, f := range l.Hidden {
		fmt.Fprintf(out, "%shidden %d %d %+q\n", prefix, f.First, f.Bits, f.Name)
	}
	for code, text := range l.Values {
		fmt.Fprintf(out, "%svalue %d %+q\n", prefix, code, text)
	}
	for _, code := range slices.Sorted(maps.Keys(l.Some)) {
		fmt.Fprintf(out, "%svalue %d %+q\n", prefix, code, l.Some[code])
	}
	fmt.Fprintf(out, "%send %d %d\n", prefix, len(l.Columns), len(l.Values)+len(l.Some))
	return out.Flush()
}

// readComments finds the legend in an exported file, and reads on only until it
// meets the formula.
func readComments(ctx context.Context, r io.Reader, name string) (*parser, error) {
	p := new(parser)
	if err := textio.EachLine(ctx, r, name, p.line); err != nil {
		return nil, err
	}
	switch {
	case p.Legend == nil:
		return nil, fmt.Errorf("%s: not written by geosat export: it has no line %q", name, prefix+"export")
	case !p.ended:
		return nil, fmt.Errorf("%s: the file is cut short: it has no line %q", name, prefix+"end")
	}
	return p, nil
}

type parser struct {
	*Legend
	ended      bool
	hasFormula bool // there has been a line other than a comment
}

var errDamaged = errors.New("this comment of geosat export is damaged or out of place")

func (p *parser) line(line string) error {
	head, _, _ := strings.Cut(line, `"`)
	var words []string
	for word := range strings.FieldsSeq(head) {
		if words = append(words, word); len(words) > maxWords {
			break
		}
	}
	if len(words) > 0 && words[0][0] != 'c' && words[0][0] != 'C' {
		p.hasFormula = true
	}
	if p.ended && p.hasFormula {
		return textio.Stop
	}
	if p.ended || len(words) < 3 || words[0] != "c" || words[1] != "geosat" {
		return nil
	}
	kind, args := words[2], words[3:]
	if p.Legend == nil {
		return p.begin(kind, args)
	}
	numbers := make([]int, len(args))
	for i, arg := range args {
		n, err := strconv.ParseUint(arg, 10, min(32, strconv.IntSize-1))
		if err != nil {
			return errDamaged
		}
		numbers[i] = int(n)
	}
	if kind == "end" && slices.Equal(numbers, []int{len(p.Columns), len(p.Values) + len(p.Some)}) {
		p.ended = true
		return nil
	}
	text, err := strconv.Unquote(strings.TrimSpace(line[len(head):]))
	if err != nil {
		return errDamaged
	}
	return p.entry(kind, numbers, text)
}

func (p *parser) begin(kind string, args []string) error {
	switch {
	case kind != "export" || len(args) == 0:
		return nil
	case args[0] != denseVersion && args[0] != sparseVersion:
		return fmt.Errorf("this is version %.20q of the export format, and this geosat reads versions %s and %s", args[0], denseVersion, sparseVersion)
	case len(args) != 2 || args[1] != "cnf" && args[1] != "dnf":
		return errDamaged
	}
	p.Legend = &Legend{DNF: args[1] == "dnf"}
	if args[0] == sparseVersion {
		p.Some = map[uint32]string{}
	}
	return nil
}

func (p *parser) entry(kind string, numbers []int, text string) error {
	isField := len(numbers) == 2 && numbers[0] >= 1 && numbers[0] <= cnf.MaxVars && numbers[1] <= maxBits &&
		len(p.Columns)+len(p.Hidden) < maxColumns
	switch {
	case kind == "query" && len(numbers) == 0:
		p.Query = text
	case kind == "column" && isField:
		p.Columns = append(p.Columns, Field{text, numbers[0], numbers[1], map[uint32]string{}})
	case kind == "hidden" && isField:
		p.Hidden = append(p.Hidden, Field{Name: text, First: numbers[0], Bits: numbers[1]})
	case kind == "spelling" && len(numbers) == 1 && len(p.Columns) > 0:
		p.Columns[len(p.Columns)-1].Spellings[uint32(numbers[0])] = text
	case kind == "value" && len(numbers) == 1 && p.Some != nil && !p.has(uint32(numbers[0])):
		p.Some[uint32(numbers[0])] = text
	case kind == "value" && len(numbers) == 1 && p.Some == nil && numbers[0] == len(p.Values):
		p.Values = append(p.Values, text)
	default:
		return errDamaged
	}
	return nil
}
