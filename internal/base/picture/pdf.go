package picture

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/xml"
	"fmt"
)

// PDF draws one of geosat's own SVG pictures on a page of its size, a unit to a point. It
// knows groups, rectangles, circles, straight paths and text, and refuses other elements.
func PDF(svg []byte) ([]byte, error) {
	p := &page{decoder: xml.NewDecoder(bytes.NewReader(svg)), classes: map[string]style{}}
	root, width, height, err := open(p.decoder)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(p, "1 0 0 -1 0 %g cm\n", height) // SVG's Y runs down.
	defaults := style{"fill": "#000", "fill-opacity": "1", "stroke-opacity": "1", "stroke-width": "1", "font-size": "16"}
	if err := p.children("svg", defaults.child(root, nil)); err != nil {
		return nil, fmt.Errorf("making a PDF: %w", err)
	}
	var content bytes.Buffer
	packer := zlib.NewWriter(&content)
	_, err = p.WriteTo(packer)
	if err := cmp.Or(err, packer.Close()); err != nil {
		return nil, err
	}
	states := ""
	for i, opacity := range p.opacities {
		states += fmt.Sprintf("/A%d<</ca %g/CA %g>>", i, opacity[0], opacity[1])
	}
	return document(
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Type/Pages/Kids[3 0 R]/Count 1>>",
		fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 %g %g]/Resources<</ExtGState<<%s>>>>/Contents 4 0 R>>", width, height, states),
		fmt.Sprintf("<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream", content.Len(), &content),
	), nil
}

// document numbers the objects from 1, and adds the table of where each begins.
func document(objects ...string) []byte {
	pdf := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	table := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(pdf))
		pdf = fmt.Appendf(pdf, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(pdf, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, len(pdf))
}
