package join

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/profile"
)

// checkMismatch warns of a column or a constant whose cells are written so that they
// cannot equal those of another, as 1,234.5 and 1234.5 are.
func (c *compiler) checkMismatch(g group, parties [][]example) {
	if c.dict.readings[g.columns[0]].NumeralsAsText {
		return
	}
	for i, party := range parties {
		for j, other := range parties {
			if i == j || min(i, j) >= len(g.columns) {
				continue
			}
			message := accentMismatch(party, other)
			if message == "" && !g.ordered { // An ordering has warnings of its own.
				message = kindMismatch(party, other)
			}
			if message != "" {
				c.warn(message)
				return
			}
		}
	}
}

// kindMismatch looks at a party of nothing but dates, times or numbers, and at another.
func kindMismatch(party, other []example) string {
	const moments = profile.Date | profile.Clock
	isPresent := func(e example) bool { return e.traits&profile.NullWord == 0 }
	only := func(kinds profile.Traits) (example, bool) {
		e, found := find(party, kinds, 0)
		return e, found && !slices.ContainsFunc(party, func(e example) bool { return isPresent(e) && e.traits&kinds == 0 })
	}
	first := slices.IndexFunc(other, isPresent)
	if first < 0 {
		return ""
	}
	if e, found := only(moments); found {
		if !slices.ContainsFunc(other, func(e example) bool { _, alike := find(party, e.traits&moments, 0); return alike }) {
			return fmt.Sprintf("%v is not a %s, so it equals none such as %v", other[first], e.kind(), e)
		}
	} else if e, found := only(profile.Numeral); found {
		text, odd := find(other, profile.Figure, moments)
		if _, some := find(other, profile.Numeral|moments, 0); !some && !odd {
			text, odd = other[first], true
		}
		if odd {
			return fmt.Sprintf("%v is text, so it equals no number such as %v; write numbers plainly, or see --decimal-comma", text, e)
		}
	}
	return ""
}

func accentMismatch(party, other []example) string {
	apart, found := find(party, profile.Decomposed, 0)
	whole, accented := find(other, profile.BeyondASCII, 0)
	if _, alike := find(other, profile.Decomposed, 0); !found || !accented || alike {
		return ""
	}
	return fmt.Sprintf("%v has its accents as characters of their own and %v has not, so words that look alike may differ; save both in Unicode's form NFC", apart, whole)
}
