package compare

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// table is cells of printable text, for the terminal and the page alike.
type table struct {
	Columns []column
	Rows    [][]string
}

type column struct {
	Name    string
	Numeric bool
}

// newTable takes the columns' names; a leading > makes one numeric.
func newTable(names ...string) *table {
	t := &table{}
	for _, name := range names {
		name, numeric := strings.CutPrefix(name, ">")
		t.Columns = append(t.Columns, column{name, numeric})
	}
	return t
}

func (t *table) add(cells ...string) {
	for i, cell := range cells {
		cells[i] = printable(cell)
	}
	t.Rows = append(t.Rows, cells)
}

// split returns the series of families and those of instances.
func (r *Report) split() (families, instances []Series) {
	for _, s := range r.Series {
		switch {
		case len(s.Points) == 0:
		case s.Bound != nil:
			families = append(families, s)
		default:
			instances = append(instances, s)
		}
	}
	return families, instances
}

// summary has a row for each series, with the figures of its largest member.
// The mark follows each exponent that is a rough fit.
func summary(series []Series, mark string) *table {
	t := newTable("family", ">n", "engine", ">boxes", ">resolutions", ">conflicts", ">seconds", ">exponent", "bound", "verdict")
	for _, s := range series {
		p := cmp.Or(s.lastMeasured(), &s.Points[0])
		exponent := func(slope *float64, measure func(Point) *int64) string {
			if rough(s.Points, measure) {
				return decimal(slope, 2) + mark
			}
			return decimal(slope, 2)
		}
		verdict := s.Verdict
		if s.Exponent == nil && s.ConflictExponent != nil {
			verdict += "; conflict exponent " + exponent(s.ConflictExponent, conflicts)
		}
		if i := slices.IndexFunc(s.Points, func(p Point) bool { return p.Status != OK }); i >= 0 && p.Status == OK {
			verdict += fmt.Sprintf(" (%s at k=%d)", s.Points[i].Status, s.Points[i].K)
		}
		t.add(s.Family, fmt.Sprint(s.N), s.Engine, grouped(new(int64(p.Boxes))), grouped(p.Resolutions), grouped(p.Conflicts),
			decimal(p.Seconds, 3), exponent(s.Exponent, resolutions), s.Bound.String(), verdict)
	}
	return t
}

// details has a row for each run.
func details(series []Series) *table {
	t := newTable("file", "engine", ">boxes", ">models", ">resolutions", ">trimmed", ">conflicts", ">seconds", "checked", "status")
	for _, s := range series {
		for _, p := range s.Points {
			label := s.Family
			if s.Bound != nil {
				t.Columns[0], label = column{"k", true}, fmt.Sprint(p.K)
			}
			models := abridged(p.Count)
			if p.Count == "" && p.Answer != "" {
				models = "≥ 1"
			}
			t.add(label, s.Engine, grouped(new(int64(p.Boxes))), models, grouped(p.Resolutions), grouped(p.Trimmed),
				grouped(p.Conflicts), decimal(p.Seconds, 3), cmp.Or(p.Checked, absent), string(p.Status))
		}
	}
	return t
}

// notes lists what the figures leave unsaid, each thing once.
func notes(series []Series) []string {
	var lines []string
	add := func(line string) {
		if line = printable(line); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	for _, s := range series {
		where := s.Family
		if s.Bound != nil {
			where = fmt.Sprintf("%s n=%d", s.Family, s.N)
		}
		if p := s.lastMeasured(); p != nil && p.Order != nil {
			add(fmt.Sprintf("%s on %s: best attribute order %s", s.Engine, where, spaced(p.Order)))
		}
		said := map[Status]bool{Skipped: s.Bound != nil}
		for _, p := range s.Points {
			switch {
			case p.Note == "" || said[p.Status]:
			case p.Status == OK || p.Status == Missing:
				add(s.Engine + ": " + p.Note)
			case s.Bound != nil:
				add(fmt.Sprintf("%s on %s k=%d: %s", s.Engine, where, p.K, p.Note))
			default:
				add(fmt.Sprintf("%s on %s: %s", s.Engine, where, p.Note))
			}
			said[p.Status] = p.Status != OK
		}
	}
	return lines
}

const legend = `Each row shows its largest member. The exponent is the growth of resolutions in boxes, fitted
over all members. A solver's resolutions are those of its proof, replayed and trimmed. A bound in
brackets binds a weaker kind of resolution, not that engine.
`

// WriteTable writes the report for a terminal: a row for each series, then notes
// on what failed or could not be reported.
func (r *Report) WriteTable(w io.Writer) error {
	out := bufio.NewWriter(w)
	var parts []string
	families, instances := r.split()
	if families != nil {
		// Scripts read the rows, so rough fits are named under them.
		parts = append(parts, summary(families, "").text()+roughFits(families), legend+toleranceLine())
	}
	if instances != nil {
		parts = append(parts, details(instances).text())
	}
	if lines := notes(r.Series); lines != nil {
		parts = append(parts, strings.Join(lines, "\n")+"\n")
	}
	fmt.Fprint(out, strings.Join(parts, "\n"))
	return out.Flush()
}

func (t *table) text() string {
	rows := append([][]string{nil}, t.Rows...)
	widths := make([]int, len(t.Columns))
	for i, c := range t.Columns {
		rows[0] = append(rows[0], c.Name)
		for _, row := range rows {
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			if t.Columns[i].Numeric {
				line += fmt.Sprintf("%*s  ", widths[i], cell)
			} else {
				line += fmt.Sprintf("%-*s  ", widths[i], cell)
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
