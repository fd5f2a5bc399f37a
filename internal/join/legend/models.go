package legend

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Checker decides whether assignments extend to models of an export's formula.
type Checker interface {
	// Add takes the next literal, and reports false if it contradicts an earlier one.
	Add(cnf.Lit) bool
	// End judges the assignment, and makes ready for the next.
	End() (extends bool, err error)
}

var errNoModel = errors.New("the clauses rule this model out, so it is not a model of this export")

// Decode reads a solver's output and calls yield with the row of each model,
// until it returns false. e.Repeats says whether a row can come twice.
// The slice is reused. A model that the formula rules out is an error;
// newChecker makes the judge of that.
func (e *Export) Decode(ctx context.Context, r io.Reader, name string, newChecker func(*cnf.Formula) Checker, warn func(string), yield func([]string) bool) error {
	for _, message := range e.warnings {
		warn(message)
	}
	l := e.Legend
	d := decoder{legend: l, yield: yield, repeats: e.Repeats, warn: warn, seed: maphash.MakeSeed(), row: make([]string, len(l.Columns)), slots: map[int]int{}, seen: map[string]uint64{}}
	for _, f := range l.Columns {
		for v := f.First; v < f.First+f.Bits; v++ {
			if _, ok := d.slots[v]; !ok {
				d.slots[v] = len(d.slots)
			}
		}
	}
	d.signs = make([]int, len(d.slots))
	if e.Formula != nil && !e.Formula.DNF {
		d.checker, d.vars = newChecker(e.Formula), e.Formula.Vars
	}
	err := textio.EachLine(ctx, r, name, d.line)
	switch {
	case err != nil:
		return err
	case d.open:
		return fmt.Errorf("%s: the last model is cut short: it does not end in 0", name)
	case d.verdict == "UNKNOWN" || d.verdict == "INDET" || d.verdict == "INDETERMINATE":
		return fmt.Errorf("%s: the solver gave up, so rows may be missing", name)
	case d.models == 0 && (strings.HasPrefix(d.verdict, "SAT") || d.foreign && d.verdict == ""):
		return fmt.Errorf(`%s: no model found; want a solver's lines such as "v 1 -2 3 0"`, name)
	case d.models == 0 && d.verdict == "":
		warn(name + ": there is neither a model nor a verdict, so the result is empty; check that the solver ran")
	}
	return nil
}

type decoder struct {
	legend  *Legend
	checker Checker // nil without a formula
	vars    int     // that the formula declares
	yield   func([]string) bool
	slots   map[int]int // the place in signs of each variable that a column needs
	signs   []int       // the literal that the current model has, or 0
	row     []string
	repeats Repeats
	seed    maphash.Seed
	warn    func(string)      // nil once it has spoken of repeats
	seen    map[string]uint64 // each row's first value of hidden
	hidden  uint64            // a hash of the current model's other literals, or 0 if it has none

	open    bool // literals have been read since the last 0
	models  int
	verdict string // the solver's last word on satisfiability
	foreign bool   // there was a line that no solver's convention explains
}

func (d *decoder) line(line string) error {
	first, rest := cutWord(line)
	switch first {
	case "V":
		return d.literals(rest)
	case "", "C":
	case "P":
		return errors.New("this is a formula, not a solver's models")
	case "S", "SAT", "UNSAT", "INDET", "SATISFIABLE", "UNSATISFIABLE":
		d.verdict = first
		if second, _ := cutWord(rest); first == "S" && second != "" {
			d.verdict = second
		}
	default:
		// MiniSat's result file has literals without the v.
		if _, err := strconv.Atoi(first); err == nil {
			return d.literals(line)
		}
		d.foreign = true
	}
	return nil
}

// cutWord returns a line's first word in upper case, and what follows it.
func cutWord(line string) (word, rest string) {
	word = strings.TrimSpace(line)
	if end := strings.IndexFunc(word, unicode.IsSpace); end >= 0 {
		word, rest = word[:end], word[end:]
	}
	return strings.ToUpper(word), rest
}

func (d *decoder) literals(text string) error {
	for field := range strings.FieldsSeq(text) {
		lit, err := strconv.Atoi(field)
		if err != nil {
			return fmt.Errorf("%.40q is not a literal", field)
		}
		if d.open = lit != 0; d.open {
			err = d.literal(lit)
		} else {
			err = d.model()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) literal(lit int) error {
	if slot, ok := d.slots[max(lit, -lit)]; ok {
		if d.signs[slot] == -lit {
			return errBothSigns(lit)
		}
		d.signs[slot] = lit
	} else if len(d.legend.Hidden) > 0 {
		d.hidden += maphash.Comparable(d.seed, lit)>>32 + 1
	}
	switch {
	case d.checker == nil:
	case lit > d.vars || lit < -d.vars:
		return fmt.Errorf("the model has the literal %d, but the formula has %d variables, so it is not a model of this export", lit, d.vars)
	case !d.checker.Add(cnf.Lit(lit)):
		return errBothSigns(lit)
	}
	return nil
}

func errBothSigns(lit int) error {
	return fmt.Errorf("the model makes variable %d both true and false", max(lit, -lit))
}

func (d *decoder) model() error {
	var key []byte
	for column, f := range d.legend.Columns {
		var code uint32
		for v := f.First; v < f.First+f.Bits; v++ {
			sign := d.signs[d.slots[v]]
			if sign == 0 {
				return fmt.Errorf("the model gives no value to variable %d, a bit of %.40q; decode needs whole models", v, f.Name)
			}
			if code <<= 1; sign > 0 {
				code |= 1
			}
		}
		if !d.legend.has(code) {
			return fmt.Errorf("the model gives %.40q the unused code %d, so it is not a model of this export", f.Name, code)
		}
		d.row[column], key = d.legend.Text(column, code), binary.LittleEndian.AppendUint32(key, code)
	}
	if d.checker != nil {
		if extends, err := d.checker.End(); !extends {
			return cmp.Or(err, errNoModel)
		}
	}
	clear(d.signs)
	d.models++
	if !d.dropsRepeat(key) && !d.yield(d.row) {
		return textio.Stop
	}
	return nil
}

// dropsRepeat ends a model, and reports that its row is not wanted again.
func (d *decoder) dropsRepeat(key []byte) bool {
	hidden := d.hidden
	if d.hidden = 0; d.repeats == KeepRepeats || d.repeats == MergeHidden && hidden == 0 {
		return false
	}
	first, again := d.seen[string(key)]
	if !again {
		d.seen[string(key)] = hidden
	} else if first == hidden && d.repeats == MergeHidden && d.warn != nil {
		d.warn("a whole model comes twice, as samples do, but models with hidden variables give each row once; --repeats keep gives a row for each")
		d.warn = nil
	}
	return again
}
