package picture

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func framed(body string) []byte {
	return []byte(`<svg xmlns="http://www.w3.org/2000/svg" width="200pt" height="100pt" viewBox="0 0 200 100">` + body + `</svg>`)
}

// operators follows the file's own table to the page's content.
func operators(t *testing.T, body string) string {
	pdf, err := PDF(framed(body))
	require.NoError(t, err)
	var table, object, length int
	_, err = fmt.Sscanf(string(pdf[bytes.LastIndex(pdf, []byte("startxref")):]), "startxref\n%d", &table)
	require.NoError(t, err)
	_, err = fmt.Sscanf(strings.Split(string(pdf[table:]), "\n")[6], "%d", &object)
	require.NoError(t, err)
	_, err = fmt.Sscanf(string(pdf[object:]), "4 0 obj\n<</Length %d", &length)
	require.NoError(t, err)
	_, stream, _ := bytes.Cut(pdf[object:], []byte("stream\n"))
	unpacker, err := zlib.NewReader(bytes.NewReader(stream[:length]))
	require.NoError(t, err)
	content, err := io.ReadAll(unpacker)
	require.NoError(t, err)
	return string(content)
}

func TestShapesKeepTheirPlacesAndStyles(t *testing.T) {
	content := operators(t, `<style>.thin{fill:none;stroke-dasharray:5 3}</style><rect width="100%" height="100%" fill="#f00"/>
<g transform="translate(3 4) rotate(-90)" stroke="#0000ff"><path class="thin" fill="#000" d="M1 2h3v-4L7 8Z"><title>no text</title></path></g>`)
	assert.Contains(t, content, "1.000 0.000 0.000 rg 0 0 200 100 re f")
	assert.Contains(t, content, "1 0 0 1 3.00 4.00 cm\n0.00000 -1.00000 1.00000 0.00000 0 0 cm")
	assert.Contains(t, content, "gs 0.000 0.000 1.000 RG 1 w [5 3] 0 d 1.00 2.00 m 4.00 2.00 l 4.00 -2.00 l 7.00 8.00 l h  S")
	assert.Equal(t, 2, strings.Count(content, " gs "))
	for _, unknown := range []string{`<image/>`, `<path d="M0 0C1 1 2 2 3 3L"/>`, `<g transform="scale(2)"/>`, `<g>`} {
		_, err := PDF(framed(unknown))
		assert.Error(t, err, unknown)
	}
}

func TestTextEndsAtItsAnchor(t *testing.T) {
	left, right, top := 200.0, 0.0, 100.0
	for line := range strings.Lines(operators(t, `<text x="100" y="50" font-size="10" text-anchor="end">AVA <tspan>≥ я</tspan></text>`)) {
		var x, y float64
		if _, err := fmt.Sscanf(line, "%g %g l", &x, &y); err == nil {
			left, right, top = min(left, x), max(right, x), min(top, y)
		}
	}
	assert.InDelta(t, 100-Width("AVA ≥ я", 10), left, 1)
	assert.InDelta(t, 100, right, 1)
	assert.InDelta(t, 43, top, 0.5, "capitals stand on the baseline")
}

func TestATitleStaysTextAndFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		title := "</text><script>&" + rapid.String().Draw(t, "title")
		svg, err := Titled(framed(""), title)
		require.NoError(t, err)
		var parsed struct {
			Lines []string `xml:"text"`
		}
		require.NoError(t, xml.Unmarshal(svg, &parsed))
		squeeze := func(text string) string { return graphic(strings.Join(strings.Fields(text), "")) }
		require.Equal(t, squeeze(title), squeeze(strings.Join(parsed.Lines, "")))
		for _, line := range parsed.Lines {
			require.LessOrEqual(t, bold.width(line, titleSize), 200.0)
		}
		_, err = PDF(svg)
		require.NoError(t, err)
	})
}
