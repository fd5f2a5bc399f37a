package value

import "strings"

// IsFormula reports text that a spreadsheet would run.
func IsFormula(cell string) bool {
	if cell == "" || cell[0] >= 'A' || cell[0]-'0' <= 9 {
		return false
	}
	trimmed := strings.TrimLeft(cell, " \n")
	return trimmed != "" && strings.IndexByte("=+-@\t\r", trimmed[0]) >= 0 && KindOf(cell) == Text
}

// IsGuarded reports a formula behind one or more apostrophes. A writer that puts
// an apostrophe before formulas puts one before these too, so that a reader can
// take exactly one off.
func IsGuarded(cell string) bool {
	return cell != "" && cell[0] == '\'' && IsFormula(strings.TrimLeft(cell, "'"))
}
