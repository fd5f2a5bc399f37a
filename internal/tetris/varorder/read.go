package varorder

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Read parses an order of some of the variables 1 to vars: numbers between
// blanks, commas or semicolons. A 0 is skipped, and "c" or "#" begins a comment.
func Read(ctx context.Context, r io.Reader, name string, vars int) ([]int, error) {
	var order []int
	seen := map[int]bool{}
	err := textio.EachLine(ctx, r, name, func(line string) error {
		for word := range strings.FieldsFuncSeq(line, func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' }) {
			if word[0] == '#' || strings.EqualFold(word, "c") {
				break
			}
			switch v, err := strconv.Atoi(word); {
			case err != nil || v < 0 || v > vars:
				return fmt.Errorf("%.40q is not one of the variables 1 to %d", word, vars)
			case seen[v]:
				return fmt.Errorf("variable %d is listed twice", v)
			case v != 0:
				order, seen[v] = append(order, v), true
			}
		}
		return nil
	})
	if err == nil && len(order) == 0 && vars > 0 {
		err = fmt.Errorf("%s:1: the order lists no variable", name)
	}
	return order, err
}
