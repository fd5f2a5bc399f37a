package cnf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// ReadOptions adjusts [Read]. The zero value reads the file as it stands.
type ReadOptions struct {
	// Name is what errors and warnings call the input.
	Name string
	// Task, unless nil, overrules the task that the file states or implies.
	Task *Task
	// Show, unless nil, replaces the file's shown variables and, where Task is
	// nil, makes the task a projected one.
	Show []int
	// ShowFunc, unless nil, supplies Show once the formula's Vars and Names are
	// known. An empty list shows nothing. Read returns its error as it is.
	ShowFunc func(*Formula) ([]int, error)
	// Weights says how "w" lines are read.
	Weights WeightDialect
	// Warn, unless nil, receives each warning, led by the name and the line.
	Warn func(message string)
	// Note is like Warn, for remarks on a sound file, such as that a weight was inferred.
	Note func(message string)
	// OnRow, unless nil, is told the line on which each clause, term or XOR row begins.
	OnRow func(xor bool, line int)
	// Complex says that the caller heeds [Formula.Imaginary]. Otherwise complex weights are an error.
	Complex bool
}

// ParseError is input that is not a formula.
type ParseError struct {
	Name string
	Line int // from 1
	Err  error
}

func (e *ParseError) Error() string { return fmt.Sprintf("%s:%d: %v", e.Name, e.Line, e.Err) }

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

var errMaxSAT = errors.New("this is a MaxSAT file, whose clauses begin with a weight; geosat reads no soft clauses, and \"geosat optimize\" takes costs of literals in their place")

// Read parses a DIMACS file in one pass. Its errors are *[ParseError], that of
// ShowFunc, or the cause of ctx ending. Memory follows what the input holds, not
// what its header claims.
func Read(ctx context.Context, r io.Reader, opts ReadOptions) (*Formula, error) {
	if opts.Name == "" {
		opts.Name = "input"
	}
	p := &parser{opts: opts, f: &Formula{}, maxVar: MaxVars}
	p.line = 1
	p.rows = &p.f.Clauses
	var err error
	if p.r, p.err = textio.Open(ctx, r, textio.MaxBytes); p.err == nil {
		err = p.parse()
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case p.err != nil: // A broken stream explains whatever else went wrong.
		return nil, p.errorAt(p.line, p.err)
	case err != nil:
		return nil, err
	}
	return p.f, nil
}

type header struct {
	line          int // 0 if there is none
	format        string
	vars, clauses int
	extra         bool // a third number follows
}

type parser struct {
	scanner
	opts   ReadOptions
	f      *Formula
	header header
	maxVar int

	rows    *Rows // where literals go: the clauses, or the XORs until the next 0
	rowLine int   // the last line that held a literal or a 0
	task    taskLines
	weights weightLines

	multiplier multiplierLines
}

func (p *parser) errorAt(line int, err error) error {
	return &ParseError{Name: p.opts.Name, Line: line, Err: err}
}

func (p *parser) fail(err error) error { return p.errorAt(p.line, err) }

func (p *parser) warn(line int, message string) { p.tell(p.opts.Warn, line, message) }

func (p *parser) tell(listener func(string), line int, message string) {
	if listener != nil {
		listener(fmt.Sprintf("%s:%d: %s", p.opts.Name, line, message))
	}
}

func (p *parser) parse() error {
	for {
		p.plainLiterals()
		c, ok := p.peek()
		var err error
		switch {
		case !ok:
			if !p.nextLine() {
				return p.finish()
			}
		case p.rowLine == p.line || c == '-' || c == '+' || isDigit(c):
			err = p.literal(p.word())
		case c == '%':
			// Reading on lets a decompressor check its checksum.
			line := p.line
			for p.skipLine(); p.nextLine(); {
				p.skipLine()
			}
			p.line = line
			return p.finish()
		default:
			err = p.directive(c)
		}
		if err != nil {
			return err
		}
	}
}

// directive reads a line that does not begin with a number; c is its first byte.
func (p *parser) directive(c byte) error {
	switch c {
	case 'c', 'C':
		p.pos++
		return p.comment()
	case 'x', 'X':
		if p.rowOpen() {
			return p.fail(errors.New("an XOR row begins before the last row has ended with 0"))
		}
		if p.pos++; p.opts.OnRow != nil {
			p.opts.OnRow(true, p.line)
		}
		p.rows, p.rowLine = &p.f.XORs, p.line
		return nil
	}
	switch word := p.word(); strings.ToLower(word) {
	case "p":
		return p.readHeader()
	case "w":
		return p.readWeight(bareWeights)
	case "vp":
		return p.readShown()
	case "h":
		return p.fail(errMaxSAT)
	case "a", "e", "d", "r":
		return p.fail(errors.New("quantifier lines (QDIMACS and its kin) are not supported; project with \"c p show\""))
	default:
		return p.fail(fmt.Errorf("%s is not a literal, a comment or a header", quote(word)))
	}
}

func (p *parser) readHeader() error {
	h := header{line: p.line, format: strings.ToLower(p.word())}
	switch h.format {
	case "cnf", "dnf", "pcnf", "wcnf", "wpcnf", "pwcnf":
	default:
		return p.fail(fmt.Errorf("the header's format is %s; want \"p cnf VARIABLES CLAUSES\"", quote(h.format)))
	}
	var err error
	if h.vars, err = headerNumber(p.word(), "variables", MaxVars); err != nil {
		return p.fail(err)
	}
	if h.clauses, err = headerNumber(p.word(), "clauses", MaxClauses); err != nil {
		return p.fail(err)
	}
	word := p.word()
	if h.extra = ratio.IsInteger(word); h.extra {
		word = p.word()
	}
	if word != "" && word != "c" {
		return p.fail(fmt.Errorf("unexpected %s after the header", quote(word)))
	}
	p.skipLine()
	if first := p.header; first.line != 0 {
		if first.line = h.line; first != h || p.rowLine != 0 {
			return p.fail(fmt.Errorf("a second header; the first is on line %d", p.header.line))
		}
		return nil
	}
	if largest := p.f.largestVar(); largest > h.vars {
		return p.fail(fmt.Errorf("the header declares %d variables, but a clause above it uses variable %d", h.vars, largest))
	}
	p.header, p.maxVar = h, h.vars
	return nil
}

func headerNumber(word, what string, limit int) (int, error) {
	if word == "" {
		return 0, fmt.Errorf("the header lacks the number of %s", what)
	}
	if !ratio.IsInteger(word) || word[0] == '-' {
		return 0, fmt.Errorf("the header's number of %s is %s", what, quote(word))
	}
	n, err := strconv.Atoi(word)
	if err != nil || n > limit {
		return 0, fmt.Errorf("the header declares %s %s; the limit is %d", clip(word), what, limit)
	}
	return n, nil
}

// finish checks what only the whole file can show.
func (p *parser) finish() error {
	f, h := p.f, p.header
	if p.rowOpen() {
		if h.line == 0 || p.rowCount()+1 != h.clauses {
			return p.errorAt(p.rowLine, fmt.Errorf("the file is cut short: clause %d does not end with 0", p.rowCount()+1))
		}
		if err := p.endRow(); err != nil {
			return err
		}
	}
	if p.mayBeMaxSAT() && f.Clauses.Len() > 0 && (h.extra || f.Clauses.allBeginPositive()) {
		return p.errorAt(h.line, errMaxSAT)
	}
	f.Vars, f.DNF = h.vars, h.format == "dnf"
	switch {
	case h.line == 0 && p.rowCount() == 0:
		return p.errorAt(1, errors.New("no formula: the input has neither a \"p cnf\" header nor a clause"))
	case h.line == 0:
		f.Vars = max(f.largestVar(), p.task.largest.variable)
		p.warn(1, fmt.Sprintf("no \"p cnf\" header; taking the variables to be 1 to %d", f.Vars))
	case h.clauses != p.rowCount():
		p.warn(h.line, fmt.Sprintf("the header declares %d clauses but the file has %d; counting those", h.clauses, p.rowCount()))
	}
	if f.Auxiliary > f.Vars {
		return p.errorAt(p.task.auxiliaryLine, fmt.Errorf("%d variables are said to be auxiliary, but there are only %d", f.Auxiliary, f.Vars))
	}
	p.settleNames()
	f.Multiplier = p.multiplier.value()
	return p.settleTask()
}

// mayBeMaxSAT reports a "p wcnf" file with no sign so far of being a count.
func (p *parser) mayBeMaxSAT() bool {
	return p.header.format == "wcnf" && p.weights.line == 0 && p.task.statedLine == 0
}

func (r *Rows) allBeginPositive() bool {
	for row := range r.All() {
		if len(row) == 0 || row[0] < 0 {
			return false
		}
	}
	return true
}

func (f *Formula) largestVar() int {
	largest := 0
	for _, rows := range []*Rows{&f.Clauses, &f.XORs} {
		for _, l := range rows.lits {
			largest = max(largest, l.Var())
		}
	}
	return largest
}

// clip shortens a word of the input for a message.
func clip(word string) string {
	if len(word) > 40 {
		return word[:40] + "..."
	}
	return word
}

func quote(word string) string { return strconv.Quote(clip(word)) }
