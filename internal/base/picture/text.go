// Package picture measures text for SVG pictures, puts a title on them and turns them
// into PDF. It does nothing before its first use, whereas a plotting library would
// parse its fonts at the start of every count.
package picture

import (
	"html"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Fonts is a font-family whose members all have the widths that [Width] reports.
const Fonts = "Liberation Sans,Arial,Helvetica,sans-serif"

// Slack is about the factor by which the font of a viewer that has none of those is wider.
const Slack = 1.2

// Escape returns any text as the content of an XML element, on one line.
func Escape(text string) string { return html.EscapeString(graphic(text)) }

func graphic(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Width returns the width of a line of text in a font of the given size.
func Width(text string, size float64) float64 { return regular.width(graphic(text), size) }

// face is a font that is parsed on first use.
type face struct {
	ttf  []byte
	once sync.Once
	font *sfnt.Font
}

var (
	regular = &face{ttf: liberationsansregular.TTF}
	bold    = &face{ttf: liberationsansbold.TTF}
	italic  = &face{ttf: liberationsansitalic.TTF}
)

// em is the size at which glyphs are loaded, which is that of the fonts' own grid.
const em = fixed.Int26_6(2048)

// layOut returns the width of a line in units of em, and calls place with each glyph and
// where it begins. A letter that the font lacks is drawn as an empty box.
func (f *face) layOut(text string, place func(glyph sfnt.GlyphIndex, at fixed.Int26_6)) (at fixed.Int26_6) {
	f.once.Do(func() { f.font = must(sfnt.Parse(f.ttf)) })
	var buffer sfnt.Buffer
	var previous sfnt.GlyphIndex
	for _, r := range text {
		glyph := must(f.font.GlyphIndex(&buffer, r))
		if kern, err := f.font.Kern(&buffer, previous, glyph, em, font.HintingNone); err == nil { // Most pairs have none.
			at += kern
		}
		place(glyph, at)
		at, previous = at+must(f.font.GlyphAdvance(&buffer, glyph, em, font.HintingNone)), glyph
	}
	return at
}

func (f *face) width(text string, size float64) float64 {
	return size * float64(f.layOut(text, func(sfnt.GlyphIndex, fixed.Int26_6) {})) / float64(em)
}

// must is for reading the built-in fonts, which no input can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
