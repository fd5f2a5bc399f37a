package names

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/big"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// ReadCosts reads a table with a literal and a number on each line, and a comma, a semicolon
// or blanks between them. It skips blank lines, a header, and lines that begin with # and no name.
func (t *Table) ReadCosts(ctx context.Context, r io.Reader, file string, warn func(message string)) (map[cnf.Lit]*big.Rat, error) {
	costs, lines, number, headed := map[cnf.Lit]*big.Rat{}, map[cnf.Lit]int{}, 0, false
	err := textio.EachLine(ctx, r, file, func(line string) error {
		number++
		if line = strings.TrimSpace(strings.TrimRight(line, ",; \t")); line == "" {
			return nil
		}
		name, word := cutLastField(line)
		l, rest, nameErr := t.first(name, func(rune) bool { return false })
		cost, costErr := ratio.Parse(word)
		switch {
		case nameErr != nil && line[0] == '#':
			return nil
		case nameErr != nil && name != "" && costErr != nil && !strings.ContainsFunc(word, unicode.IsDigit) && len(costs) == 0 && !headed:
			headed = true
			return nil
		case name == "" || nameErr != nil && strings.ContainsAny(name, ",;\t"):
			return fmt.Errorf("%.80q is not a name and then one number, such as 1200.5", line)
		case nameErr != nil || rest != "":
			return t.explain(cmp.Or(nameErr, error(unknownError(name))))
		case costErr != nil:
			return fmt.Errorf("the cost %w", costErr)
		case lines[l] != 0:
			return fmt.Errorf("%s has a cost on line %d already", t.Spell(l), lines[l])
		}
		costs[l], lines[l] = cost, number
		return nil
	})
	if err == nil && len(costs) == 0 {
		warn(file + " holds no cost, so every model costs 0")
	}
	return costs, err
}

// cutLastField returns the last field of a line, without any quotes, and what stands before it.
func cutLastField(line string) (before, field string) {
	cut := strings.LastIndexAny(line, ",; \t") + 1
	before = strings.TrimSpace(line[:cut])
	if strings.HasSuffix(before, ",") || strings.HasSuffix(before, ";") {
		before = strings.TrimSpace(before[:len(before)-1])
	}
	if field = line[cut:]; len(field) > 2 && field[0] == '"' && field[len(field)-1] == '"' {
		field = field[1 : len(field)-1]
	}
	return before, field
}
