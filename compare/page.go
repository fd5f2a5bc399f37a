package compare

import (
	_ "embed" // for the page's template
	"html/template"
	"io"
)

//go:embed page.html
var pageTemplate string

func (r *Report) writePage(w io.Writer, sections []section) error {
	page, err := template.New("page").Funcs(template.FuncMap{"inline": inline}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	content := struct {
		Summary                            *table
		Title, Legend, Tolerance, Footnote string
		Engines                            []definition
		Sections                           []section
	}{Title: printable(r.Title), Legend: legend, Tolerance: percent(tolerance), Engines: r.glossary(), Sections: sections}
	if families, _ := r.split(); families != nil {
		content.Summary = summary(families, roughMark)
		if roughFits(families) != "" {
			content.Footnote = roughFootnote()
		}
	}
	return page.Execute(w, content)
}

// inline is safe, since the SVG writer escapes all text.
func inline(p plot) template.HTML { return template.HTML(p.svg) }
