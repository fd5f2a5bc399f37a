package textio

import (
	"strings"
	"unicode"
)

// formulaSigns begin a formula in a spreadsheet, in their plain, full-width and small forms.
const formulaSigns = "=+-@＝＋－＠﹦﹢﹣﹫"

// Inert returns a cell of a CSV file with an apostrophe wherever a spreadsheet
// could see a formula begin. That is at its start, and also after a semicolon, a
// tab or a line end: a spreadsheet that splits rows there, as in much of Europe,
// does not heed the quotes around the cell.
func Inert(cell string) string {
	var out strings.Builder
	for cell != "" {
		end := strings.IndexAny(cell, ";\t\r\n") + 1
		if end == 0 {
			end = len(cell)
		}
		// Blanks, quotes and invisible marks may be dropped before the sign is looked for.
		visible := strings.TrimLeftFunc(cell[:end], func(r rune) bool { return r == '"' || r == ' ' || !unicode.IsPrint(r) })
		if strings.IndexAny(visible, formulaSigns) == 0 {
			out.WriteByte('\'')
		}
		out.WriteString(cell[:end])
		cell = cell[end:]
	}
	return out.String()
}
