package report

import (
	_ "embed"
	"html/template"
	"io"
)

//go:embed page.html
var pageTemplate string

// Page is a self-contained HTML report. All its strings are text, and are escaped.
type Page struct {
	Title, Summary string
	Sections       []Section
	// Footer says how the page was made.
	Footer string
}

// Section shows those of its parts that are set, in this order.
type Section struct {
	Heading string
	Facts   []Fact
	Note    string
	Plot    Plot
	// Table has its headings in the first row.
	Table [][]string
	Code  string
	// Markup is the one part that is not escaped: its maker must have done that.
	Markup template.HTML
}

// Fact is a few lines under a label.
type Fact struct {
	Label string
	Lines []string
}

// Write writes the page. It needs no script and no network.
func (p Page) Write(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"svg": func(plot Plot) (template.HTML, error) {
			svg, err := InlineSVG(plot)
			return template.HTML(svg), err
		},
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}
