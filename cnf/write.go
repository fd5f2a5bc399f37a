package cnf

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// Write emits f as DIMACS in the competition's 2021 dialect, with a true header
// and both weights of each weighted variable. [Read] gives the same problem
// back. Control characters in names become spaces, so a name stays a comment.
func Write(w io.Writer, f *Formula) error {
	if err := f.Validate(); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	format := "cnf"
	if f.DNF {
		format = "dnf"
	}
	if f.Task == WMC && f.Imaginary != nil {
		fmt.Fprintln(out, "c t amc-complex")
	} else if f.Task != MC {
		fmt.Fprintf(out, "c t %v\n", f.Task)
	}
	fmt.Fprintf(out, "p %s %d %d\n", format, f.Vars, f.Clauses.Len()+f.XORs.Len())
	writeNames(out, f)
	if f.Auxiliary > 0 {
		fmt.Fprintln(out, "c", auxiliaryWord, f.Auxiliary)
	}
	if f.Task.Projected() {
		fmt.Fprint(out, "c p show")
		for _, v := range f.Shown {
			fmt.Fprint(out, " ", v)
		}
		fmt.Fprintln(out, " 0")
	}
	writeNumbers(out, f)
	if err := writeRows(out, "", &f.Clauses); err != nil {
		return err
	}
	if err := writeRows(out, "x ", &f.XORs); err != nil {
		return err
	}
	return out.Flush()
}

// writeNumbers writes the weights and the multiplier.
func writeNumbers(out io.Writer, f *Formula) {
	one, zero := big.NewRat(1, 1), new(big.Rat)
	if f.Task.Weighted() {
		for _, v := range f.weighted() {
			w, im := cmp.Or(f.Weights[v], Weight{one, one}), Weight{}
			if f.Imaginary != nil {
				im = cmp.Or(f.Imaginary.Weights[v], Weight{zero, zero})
			}
			fmt.Fprintf(out, "c p weight %d %s%s 0\n", v, ratio.Format(w.Pos), formatImaginary(im.Pos))
			fmt.Fprintf(out, "c p weight %d %s%s 0\n", -v, ratio.Format(w.Neg), formatImaginary(im.Neg))
		}
	}
	if f.Task.Weighted() && f.Imaginary != nil && f.Imaginary.Multiplier != nil {
		fmt.Fprintf(out, "c MUST MULTIPLY BY %s%s 0\n", ratio.Format(cmp.Or(f.Multiplier, one)), formatImaginary(f.Imaginary.Multiplier))
	} else if f.Multiplier != nil {
		fmt.Fprintf(out, "c MUST MULTIPLY BY %s 0\n", formatMultiplier(f.Multiplier))
	}
}

// weighted lists the variables that have a real or an imaginary weight.
func (f *Formula) weighted() []int {
	vars := slices.Collect(maps.Keys(f.Weights))
	if f.Imaginary != nil {
		vars = slices.AppendSeq(vars, maps.Keys(f.Imaginary.Weights))
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func formatImaginary(part *big.Rat) string {
	switch {
	case part == nil:
		return ""
	case part.Sign() < 0:
		return ratio.Format(part) + "i"
	}
	return "+" + ratio.Format(part) + "i"
}

func writeNames(out io.Writer, f *Formula) {
	for _, v := range slices.Sorted(maps.Keys(f.Names)) {
		mark := ""
		if f.Helpers[v] {
			mark = "$"
		}
		for _, name := range slices.Concat(f.Aliases[v], []string{f.Names[v]}) {
			fmt.Fprintf(out, "c %d%s %s\n", v, mark, strings.Map(controlToSpace, name))
		}
	}
}

func controlToSpace(r rune) rune {
	if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) {
		return ' '
	}
	return r
}

func formatMultiplier(m *big.Rat) string {
	if n := m.Num(); m.IsInt() && n.Sign() > 0 && int(n.TrailingZeroBits()) == n.BitLen()-1 {
		return "2**" + strconv.Itoa(n.BitLen()-1)
	}
	return m.RatString()
}

func writeRows(out *bufio.Writer, prefix string, rows *Rows) error {
	for row := range rows.All() {
		line := append(out.AvailableBuffer(), prefix...)
		for _, l := range row {
			line = append(strconv.AppendInt(line, int64(l), 10), ' ')
		}
		if _, err := out.Write(append(line, "0\n"...)); err != nil {
			return err
		}
	}
	return nil
}
