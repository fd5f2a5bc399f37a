package picture

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
)

const titleSize, titleLine, titleMargin = 17, 22, 12

// Titled returns an SVG picture with a title above it, in as many lines as that needs.
// An empty title leaves it as it is.
func Titled(svg []byte, title string) ([]byte, error) {
	if strings.TrimSpace(title) == "" {
		return svg, nil
	}
	root, width, height, err := open(xml.NewDecoder(bytes.NewReader(svg)))
	if err != nil {
		return nil, err
	}
	lines := wrap(title, (width-2*titleMargin)/Slack)
	band, unit := float64(titleMargin+titleLine*len(lines)), strings.TrimLeft(attribute(root, "width"), "0123456789.")
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g%[3]s" height="%[2]g%[3]s" viewBox="0 0 %[1]g %[2]g">
<rect width="100%%" height="100%%" fill="#fff"/>
`, width, height+band, unit)
	for i, line := range lines {
		fmt.Fprintf(&out, `<text x="%g" y="%d" text-anchor="middle" font-family="%s" font-size="%d" font-weight="bold">%s</text>`+"\n",
			width/2, titleMargin/2+titleLine*(i+1), Fonts, titleSize, Escape(line))
	}
	// A nested picture's size is in the units of the outer one.
	inner := bytes.Replace(svg[bytes.Index(svg, []byte("<svg")):], []byte(`width="`+attribute(root, "width")+`" height="`+attribute(root, "height")+`"`),
		fmt.Appendf(nil, `width="%g" height="%g"`, width, height), 1)
	fmt.Fprintf(&out, "<g transform=\"translate(0 %g)\">\n%s</g>\n</svg>\n", band, inner)
	return out.Bytes(), nil
}

// wrap breaks a title at its line ends, between words, and within a word that fills a line.
func wrap(title string, room float64) (lines []string) {
	for paragraph := range strings.Lines(strings.TrimSpace(title)) {
		line := ""
		for _, r := range graphic(strings.Join(strings.Fields(paragraph), " ")) {
			if line != "" && bold.width(line+string(r), titleSize) > room {
				full, rest := line, ""
				if space := strings.LastIndexByte(line, ' '); space > 0 && r != ' ' {
					full, rest = line[:space], line[space+1:]
				}
				lines, line = append(lines, full), rest
			}
			line = strings.TrimLeft(line+string(r), " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// open reads up to the root element, and returns it with the size of its view box.
func open(decoder *xml.Decoder) (root xml.StartElement, width, height float64, err error) {
	for ok := false; !ok; {
		var token xml.Token
		if token, err = decoder.Token(); err != nil {
			return root, 0, 0, fmt.Errorf("reading a picture: %w", err)
		}
		root, ok = token.(xml.StartElement)
	}
	if _, err = fmt.Sscanf(attribute(root, "viewBox"), "0 0 %g %g", &width, &height); err != nil {
		err = fmt.Errorf("reading a picture's view box: %w", err)
	}
	return root, width, height, err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
