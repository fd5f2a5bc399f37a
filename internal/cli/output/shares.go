package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/cli/names"
)

// MarginalsFormats are what [Shares.Print] can write.
var MarginalsFormats = []string{"table", "csv", "jsonl"}

// Shares is the report of the marginals command.
type Shares struct {
	task      cnf.Task
	names     *names.Table
	named     bool
	total     dpll.Result
	marginals []dpll.Marginal
	picked    bool // they are not all
	// For a network, each marginal's value is its probability, and this has each variable's first state.
	first      []cnf.Lit
	roughTotal wide.Float
}

// NewShares returns the report on the marginals of f, which are all of them unless picked is set.
func NewShares(f *cnf.Formula, total dpll.Result, marginals []dpll.Marginal, picked bool) *Shares {
	return &Shares{f.Task, names.New(f), len(f.Names) > 0, total, marginals, picked, nil, wide.Float{}}
}

// NewPosteriors is [NewShares] for a network and its task.
func NewPosteriors(n *cnf.Network, task *cnf.Formula, total dpll.Result, posteriors []dpll.Posterior, picked bool) *Shares {
	s := NewShares(task, total, make([]dpll.Marginal, len(posteriors)), picked)
	s.first, s.roughTotal = n.FirstStates(), wide.FromRat(total.Value)
	for i, p := range posteriors {
		s.marginals[i] = dpll.Marginal{Var: p.State.Var(), Value: p.Probability, Core: p.Certain, Dead: p.Probability.Sign() == 0}
	}
	return s
}

// variable returns the number of a row's variable, which for a network is that of the state's.
func (s *Shares) variable(m dpll.Marginal) int {
	if s.first == nil {
		return m.Var
	}
	after, _ := slices.BinarySearch(s.first, cnf.Lit(m.Var+1))
	return after - 1
}

// count returns the text of the weight of a row's models.
func (s *Shares) count(m dpll.Marginal) string {
	switch {
	case s.first != nil && s.total.Rounded:
		return wide.FromRat(m.Value).Mul(s.roughTotal).String()
	case s.first != nil:
		return new(big.Rat).Mul(m.Value, s.total.Value).RatString()
	case s.total.Rounded:
		return scientific(m.Value)
	}
	return m.Value.RatString()
}

// probability returns a marginal over the total, not in lowest terms, or nil if
// the total is 0.
func (s *Shares) probability(m dpll.Marginal) *big.Rat {
	total := s.total.Value
	if total.Sign() == 0 {
		return nil
	} else if s.first != nil {
		return m.Value
	}
	top, bottom := new(big.Int).Mul(m.Value.Num(), total.Denom()), new(big.Int).Mul(m.Value.Denom(), total.Num())
	if bottom.Sign() < 0 {
		top.Neg(top)
	}
	return ratio.Coprime(top, bottom.Abs(bottom))
}

// probabilityText has 16 digits and any exponent. It is empty if the total is 0.
func (s *Shares) probabilityText(m dpll.Marginal) string {
	if p := s.probability(m); p != nil {
		return decimal(p)
	}
	return ""
}

func (s *Shares) name(m dpll.Marginal) string {
	name, _ := s.names.Name(m.Var)
	return name
}

func status(m dpll.Marginal) string {
	switch {
	case m.Core:
		return "core"
	case m.Dead:
		return "dead"
	}
	return ""
}

// Summary says in a line how many models there are, and how many core and dead variables.
func (s *Shares) Summary() string {
	if s.first != nil && s.total.Rounded {
		return fmt.Sprintf("total weight: %s; each posterior has a relative error of at most %g", shorten(decimal(s.total.Value)), errorBound(s.total))
	} else if s.first != nil {
		return "total weight: " + brief(s.total.Value)
	}
	if !s.total.Satisfiable {
		return "there is no model, so no variable has a probability"
	}
	tally := map[string]int{}
	for _, m := range s.marginals {
		tally[status(m)]++
	}
	total := "models: " + brief(s.total.Value)
	if s.total.Value.Sign() == 0 {
		total = "the models weigh 0 in all, so no variable has a probability"
	} else if s.task.Weighted() {
		total = "total weight: " + brief(s.total.Value)
	}
	rows := "variables"
	if s.picked {
		rows = "variables picked"
	}
	return fmt.Sprintf("%s; %s: %d, core: %d, dead: %d", total, rows, len(s.marginals), tally["core"], tally["dead"])
}

// brief returns a value exactly if that is short.
func brief(value *big.Rat) string {
	if value.Num().BitLen()+value.Denom().BitLen() <= 64 {
		return value.RatString()
	}
	return "about " + shorten(decimal(value))
}

// shorten rounds a decimal to six digits, whatever its exponent.
func shorten(number string) string {
	digits, exponent, scientific := strings.Cut(number, "e")
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return number
	}
	if digits = strconv.FormatFloat(x, 'g', 6, 64); scientific {
		return digits + "e" + exponent
	}
	return digits
}

// Print writes a row for each variable, in one of the [MarginalsFormats].
func (s *Shares) Print(w io.Writer, format string) error {
	out := bufio.NewWriterSize(w, 1<<16)
	rows := s.printTable
	switch format {
	case "csv":
		rows = s.printCSV
	case "jsonl":
		rows = s.printJSON
	}
	if err := rows(out); err != nil {
		return err
	}
	return out.Flush()
}

// printTable has the count last, as it may run to thousands of digits.
func (s *Shares) printTable(w io.Writer) error {
	if _, err := fmt.Fprintln(w, s.Summary()); err != nil || !s.total.Satisfiable {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(variable, name, rest string) error {
		if s.named {
			variable += "\t" + name
		}
		_, err := io.WriteString(table, variable+"\t"+rest+"\n")
		return err
	}
	heads, rest := "\tstatus\tcount", func(m dpll.Marginal) string { return "\t" + status(m) + "\t" + s.count(m) }
	if s.first != nil {
		heads, rest = "", func(dpll.Marginal) string { return "" }
	}
	err := row("variable", "name", "probability"+heads)
	for i := 0; i < len(s.marginals) && err == nil; i++ {
		m := s.marginals[i]
		err = row(strconv.Itoa(s.variable(m)), printable(s.name(m)), shorten(s.probabilityText(m))+rest(m))
	}
	if err != nil {
		return err
	}
	return table.Flush()
}

// printable quotes a name that a terminal would not show as it is.
func printable(name string) string {
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}

func (s *Shares) printCSV(w io.Writer) error {
	_, err := fmt.Fprintln(w, "variable,name,count,probability")
	for i := 0; i < len(s.marginals) && err == nil; i++ {
		m := s.marginals[i]
		_, err = fmt.Fprintf(w, "%d,%s,%s,%s\n", s.variable(m), csvField(textio.Inert(s.name(m))), s.count(m), s.probabilityText(m))
	}
	return err
}

// csvField quotes more than encoding/csv does, for spreadsheets that split at
// commas, semicolons and tabs alike.
func csvField(text string) string {
	if strings.ContainsAny(text, "\",;\t\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (s *Shares) printJSON(w io.Writer) error {
	type row struct {
		Variable    int          `json:"variable"`
		Name        string       `json:"name,omitempty"`
		Count       string       `json:"count"`
		Probability *json.Number `json:"probability"` // null if the total is 0
		Core        bool         `json:"core"`
		Dead        bool         `json:"dead"`
	}
	encoder := json.NewEncoder(w)
	for _, m := range s.marginals {
		r := row{Variable: s.variable(m), Name: s.name(m), Count: s.count(m), Core: m.Core, Dead: m.Dead}
		if p := json.Number(s.probabilityText(m)); p != "" {
			r.Probability = &p
		}
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}
