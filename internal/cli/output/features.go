package output

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/productline/explain"
)

// Explanation is the answer of "geosat explain". Its literals are spelled as --assume
// takes them. Exactly one of Conflict and Report is set.
type Explanation struct {
	Possible bool `json:"possible"`
	*Conflict
	*Report
	chosen []string
}

// Conflict is an [explain.Conflict] in names.
type Conflict struct {
	Choices  []string `json:"choices"`
	Reasons  []Reason `json:"reasons"`
	TakeBack []string `json:"take_back"`
}

// Reason is an [explain.Reason].
type Reason struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// Report is an [explain.Report] in names.
type Report struct {
	Core          []string   `json:"core"`
	Dead          []string   `json:"dead"`
	FalseOptional []string   `json:"false_optional"`
	Together      [][]string `json:"together"`
}

func spellAll[L cnf.Lit | int](table *names.Table, lits []L) []string {
	words := make([]string, len(lits))
	for i, l := range lits {
		words[i] = table.Spell(cnf.Lit(l))
	}
	return words
}

// NewConflict spells why choices are impossible.
func NewConflict(table *names.Table, c *explain.Conflict) Explanation {
	reasons := make([]Reason, len(c.Reasons))
	for i, r := range c.Reasons {
		reasons[i] = Reason(r)
	}
	return Explanation{Conflict: &Conflict{spellAll(table, c.Choices), reasons, spellAll(table, c.TakeBack)}}
}

// NewReport spells what follows from possible choices, or from none.
func NewReport(table *names.Table, r *explain.Report, choices []cnf.Lit) Explanation {
	together := make([][]string, len(r.Together))
	for i, set := range r.Together {
		together[i] = spellAll(table, set)
	}
	report := &Report{spellAll(table, r.Core), spellAll(table, r.Dead), spellAll(table, r.FalseOptional), together}
	return Explanation{Possible: true, Report: report, chosen: spellAll(table, choices)}
}

// WriteText writes the explanation for a person.
func (e Explanation) WriteText(w io.Writer) error {
	var out strings.Builder
	if e.Conflict != nil {
		e.Conflict.write(&out)
	} else {
		e.Report.write(&out, e.chosen)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (c *Conflict) write(out io.Writer) {
	choices := strings.Join(c.Choices, ", ")
	switch {
	case len(c.Choices) == 0:
		fmt.Fprintln(out, "The model is void. These constraints allow no configuration:")
	case len(c.Reasons) == 0:
		fmt.Fprintf(out, "The choices %s contradict each other.\n", choices)
	case len(c.Choices) == 1:
		fmt.Fprintf(out, "The choice %s is impossible, because:\n", choices)
	default:
		fmt.Fprintf(out, "The choices %s are impossible together, because:\n", choices)
	}
	for _, r := range c.Reasons {
		fmt.Fprintf(out, "  %s:%d: %s\n", oneLine(r.File), r.Line, oneLine(r.Text))
	}
	if len(c.TakeBack) > 0 {
		fmt.Fprintf(out, "Fewest choices to take back: %s\n", strings.Join(c.TakeBack, ", "))
	}
}

// oneLine keeps a user's text from steering the terminal, or filling it.
func oneLine(text string) string {
	const longest = 300
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + " … (" + strconv.Itoa(len(runes)-longest) + " more characters)"
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

func (r *Report) write(out io.Writer, chosen []string) {
	list := func(title string, words []string) {
		fmt.Fprintf(out, "%s (%d): %s\n", title, len(words), cmp.Or(strings.Join(words, ", "), "none"))
	}
	if len(chosen) > 0 {
		given := map[string]bool{}
		for _, word := range chosen {
			given[strings.TrimPrefix(word, "-")] = true
		}
		others := func(words []string) []string {
			return slices.DeleteFunc(slices.Clone(words), func(word string) bool { return given[word] })
		}
		fmt.Fprintln(out, "The choices are possible.")
		list("They also need", others(r.Core))
		list("They rule out", others(r.Dead))
		return
	}
	fmt.Fprintln(out, "The model has configurations.")
	list("Dead features", r.Dead)
	list("Core features", r.Core)
	list("Falsely optional features", r.FalseOptional)
	fmt.Fprintf(out, "Sets of features that always go together (%d):", len(r.Together))
	if len(r.Together) == 0 {
		fmt.Fprint(out, " none")
	}
	for _, set := range r.Together {
		fmt.Fprint(out, "\n  ", strings.Join(set, ", "))
	}
	fmt.Fprintln(out)
}
