package output

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"

	"github.com/geosat-solver/geosat/join"
)

// PrintExplanation writes the report of join --explain.
func PrintExplanation(w io.Writer, e join.Explanation) error {
	_, err := fmt.Fprintf(w, `order: %s
order width: %.4g
acyclic: %s
treewidth: %s
fractional hypertree width: %s
cover-width: %s
AGM bound: %s
why this order: %s
engine: %v
why this engine: %s
`, strings.Join(e.Order, ", "), e.OrderWidth, map[bool]string{true: "yes", false: "no"}[e.Acyclic],
		formatWidth(e.Treewidth), formatWidth(e.FractionalHypertreeWidth), formatWidth(e.CoverWidth), formatBound(e.Log2AGM),
		e.WhyOrder, e.Engine, e.WhyEngine)
	return err
}

func formatWidth(w join.Width) string {
	if w.Exact {
		return fmt.Sprintf("%.4g", w.Value)
	}
	return fmt.Sprintf("at most %.4g", w.Value)
}

// formatBound writes 2^exponent: whole while its digits can be trusted, and
// otherwise to six of them.
func formatBound(exponent float64) string {
	if bound := math.Exp2(exponent); bound < 1e11 {
		return fmt.Sprintf("%.0f", math.Floor(bound+0.01))
	}
	whole, fraction := math.Modf(exponent)
	return new(big.Float).SetMantExp(big.NewFloat(math.Exp2(fraction)), int(whole)).Text('e', 5)
}
