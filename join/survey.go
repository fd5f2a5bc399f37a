package join

import (
	"iter"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// survey gives the warnings the distinct cells of a column. Each method yields at
// least those that it does for a [dbfile.Column], and may yield more.
type survey interface {
	Samples() iter.Seq[tablefile.Cell]
	PaddedTwins() iter.Seq[tablefile.Cell]
	Numbers(number string) iter.Seq[tablefile.Cell]
	Words(word string) iter.Seq[tablefile.Cell]
}

// wholeColumn is the survey of a column in memory, which always yields every cell.
type wholeColumn struct {
	table *tablefile.Table
	texts []uint32
}

func (c wholeColumn) all(yield func(tablefile.Cell) bool) {
	for _, id := range c.texts {
		if !yield(c.table.Cell(id)) {
			return
		}
	}
}

func (c wholeColumn) Samples() iter.Seq[tablefile.Cell] {
	return c.table.CellsOf(slices.Values(c.texts))
}
func (c wholeColumn) PaddedTwins() iter.Seq[tablefile.Cell]   { return c.all }
func (c wholeColumn) Numbers(string) iter.Seq[tablefile.Cell] { return c.all }
func (c wholeColumn) Words(string) iter.Seq[tablefile.Cell]   { return c.all }
