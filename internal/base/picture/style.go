package picture

import (
	"encoding/xml"
	"fmt"
	"maps"
	"strconv"
	"strings"
)

// style holds an element's attributes, with those that it inherits.
type style map[string]string

// child returns the style of an element within s. As in a browser, a class outranks an attribute.
func (s style) child(e xml.StartElement, classes map[string]style) style {
	child := maps.Clone(s)
	for _, own := range []string{"x", "y", "transform"} {
		delete(child, own)
	}
	for _, a := range e.Attr {
		if a.Value != "100%" { // That is the parent's.
			child[a.Name.Local] = a.Value
		}
	}
	maps.Copy(child, classes[attribute(e, "class")])
	return child
}

// readClasses adds rules of the form .name{property:value;…} to classes.
func readClasses(sheet string, classes map[string]style) {
	for rule := range strings.SplitSeq(sheet, "}") {
		if name, body, ok := strings.Cut(strings.TrimSpace(rule), "{"); ok {
			class := style{}
			for declaration := range strings.SplitSeq(body, ";") {
				property, value, _ := strings.Cut(declaration, ":")
				class[property] = value
			}
			classes[strings.TrimPrefix(name, ".")] = class
		}
	}
}

// number returns 0 for what is absent.
func (s style) number(name string) float64 {
	x, _ := strconv.ParseFloat(strings.TrimRight(s[name], "ptx"), 64)
	return x
}

// colour returns #rgb or #rrggbb as PDF's three numbers, and false for none.
func (s style) colour(name string) (string, bool) {
	digits := strings.TrimPrefix(s[name], "#")
	rgb, err := strconv.ParseUint(digits, 16, 24)
	bits := 4 * (len(digits) / 3)
	most := uint64(1)<<bits - 1
	part := func(i int) float64 { return float64(rgb>>(i*bits)&most) / float64(most) }
	return fmt.Sprintf("%.3f %.3f %.3f", part(2), part(1), part(0)), err == nil
}

func (s style) face() *face {
	switch {
	case s["font-weight"] == "bold":
		return bold
	case s["font-style"] == "italic":
		return italic
	}
	return regular
}
