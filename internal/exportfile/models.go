package exportfile

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/lines"
)

// Decode reads a solver's output and calls yield with the row of each model,
// until it returns false. Models that differ only in hidden variables give one
// row. The slice is reused.
func (l *Legend) Decode(ctx context.Context, r io.Reader, name string, yield func([]string) bool) error {
	d := decoder{legend: l, yield: yield, row: make([]string, len(l.Columns)), slots: map[int]int{}, seen: map[string]bool{}}
	for _, f := range l.Columns {
		for v := f.First; v < f.First+f.Bits; v++ {
			if _, ok := d.slots[v]; !ok {
				d.slots[v] = len(d.slots)
			}
		}
	}
	d.signs = make([]int, len(d.slots))
	err := lines.Each(ctx, r, name, d.line)
	switch {
	case err != nil:
		return err
	case d.open:
		return fmt.Errorf("%s: the last model is cut short: it does not end in 0", name)
	case d.verdict == "UNKNOWN" || d.verdict == "INDET" || d.verdict == "INDETERMINATE":
		return fmt.Errorf("%s: the solver gave up, so rows may be missing", name)
	case d.models == 0 && (strings.HasPrefix(d.verdict, "SAT") || d.foreign && d.verdict == ""):
		return fmt.Errorf(`%s: no model found; want a solver's lines such as "v 1 -2 3 0"`, name)
	}
	return nil
}

type decoder struct {
	legend *Legend
	yield  func([]string) bool
	slots  map[int]int // the place in signs of each variable that a column needs
	signs  []int       // the literal that the current model has, or 0
	row    []string
	seen   map[string]bool

	open    bool // literals have been read since the last 0
	models  int
	verdict string // the solver's last word on satisfiability
	foreign bool   // there was a line that no solver's convention explains
}

func (d *decoder) line(line string) error {
	fields := strings.Fields(line)
	if len(fields) == 0 {
		return nil
	}
	switch first := strings.ToUpper(fields[0]); first {
	case "V":
		return d.literals(fields[1:])
	case "C":
	case "P":
		return errors.New("this is a formula, not a solver's models")
	case "S", "SAT", "UNSAT", "INDET", "SATISFIABLE", "UNSATISFIABLE":
		d.verdict = first
		if first == "S" && len(fields) > 1 {
			d.verdict = strings.ToUpper(fields[1])
		}
	default:
		// MiniSat's result file has literals without the v.
		if _, err := strconv.Atoi(first); err == nil {
			return d.literals(fields)
		}
		d.foreign = true
	}
	return nil
}

func (d *decoder) literals(fields []string) error {
	for _, field := range fields {
		lit, err := strconv.Atoi(field)
		if err != nil {
			return fmt.Errorf("%.40q is not a literal", field)
		}
		if d.open = lit != 0; !d.open {
			if err := d.model(); err != nil {
				return err
			}
		} else if slot, ok := d.slots[max(lit, -lit)]; ok {
			if d.signs[slot] == -lit {
				return fmt.Errorf("the model makes variable %d both true and false", max(lit, -lit))
			}
			d.signs[slot] = lit
		}
	}
	return nil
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
		if uint64(code) >= uint64(len(d.legend.Values)) {
			return fmt.Errorf("the model gives %.40q the unused code %d, so it is not a model of this export", f.Name, code)
		}
		d.row[column], key = d.legend.Text(column, code), binary.LittleEndian.AppendUint32(key, code)
	}
	clear(d.signs)
	d.models++
	if len(d.legend.Hidden) > 0 {
		if d.seen[string(key)] {
			return nil
		}
		d.seen[string(key)] = true
	}
	if !d.yield(d.row) {
		return lines.Stop
	}
	return nil
}
