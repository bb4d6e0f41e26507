package derivation

import (
	"html"
	"strings"
)

// MathML renders the document as a fragment of HTML, with formulas in MathML. It has no scripts or styles.
func (d Document) MathML() string {
	var out strings.Builder
	for i, l := range d {
		if l.style == item && d[i-1].style < item {
			out.WriteString("<ul>\n")
		}
		out.WriteString([...]string{heading: "<h3>", paragraph: "<p>", item: "<li>", detail: "<br/>"}[l.style])
		for _, run := range runs(l.tokens) {
			switch run[0].kind {
			case prose:
				out.WriteString(html.EscapeString(run[0].text))
			case code:
				out.WriteString(element("code", run[0].text))
			default:
				out.WriteString(mathMLFormula(run))
			}
		}
		switch {
		case l.style < item:
			out.WriteString([...]string{heading: "</h3>\n", paragraph: "</p>\n"}[l.style])
		case i == len(d)-1 || d[i+1].style < item:
			out.WriteString("</li>\n</ul>\n")
		case d[i+1].style == item:
			out.WriteString("</li>\n")
		}
	}
	return out.String()
}

func element(tag, text string) string {
	return "<" + tag + ">" + html.EscapeString(text) + "</" + tag + ">"
}

func fence(text string) string {
	return `<mo stretchy="false" lspace="0" rspace="0">` + html.EscapeString(text) + "</mo>"
}

// mathMLFormula starts a new element after each operator, because browsers break lines only between elements.
func mathMLFormula(tokens []token) string {
	var out strings.Builder
	for _, t := range tokens {
		switch {
		case t.kind == name:
			out.WriteString(mathMLName(t.pieces()))
		case t.kind == number:
			out.WriteString(mathMLNumber(t))
		case strings.HasSuffix(spell(t.text).text, " ") && t.text != "times":
			out.WriteString(`<mo form="infix">` + spell(t.text).mathML + "</mo></math><wbr/><math>")
		case t.text == "|^2":
			out.WriteString("<msup>" + fence(spell(t.text).mathML) + "<mn>2</mn></msup>")
		default:
			out.WriteString(fence(spell(t.text).mathML))
		}
	}
	return "<math>" + out.String() + "</math>"
}

func mathMLNumber(t token) string {
	digits := element("mn", strings.Replace(t.text, cut, "…", 1))
	switch {
	case t.denominator != "":
		return "<mfrac>" + digits + element("mn", t.denominator) + "</mfrac>"
	case t.exponent != "":
		return digits + fence("·") + "<msup><mn>10</mn>" + element("mn", strings.Replace(t.exponent, "-", "−", 1)) + "</msup>"
	}
	return digits
}

func mathMLName(pieces []piece) string {
	var out strings.Builder
	for _, p := range pieces {
		switch {
		case p.index != "" && p.upper != "":
			out.WriteString("<msubsup>" + element("mi", p.word) + element("mn", p.index) + element("mn", p.upper) + "</msubsup>")
		case p.upper != "":
			out.WriteString("<msup>" + element("mi", p.word) + element("mn", p.upper) + "</msup>")
		case p.index != "":
			out.WriteString("<msub>" + element("mi", p.word) + element("mn", p.index) + "</msub>")
		case p.isWord():
			out.WriteString(element("mi", p.word))
		default:
			out.WriteString(element("mtext", strings.NewReplacer("'", "′", " ", "\u00a0").Replace(p.word)))
		}
	}
	return "<mrow>" + out.String() + "</mrow>"
}
