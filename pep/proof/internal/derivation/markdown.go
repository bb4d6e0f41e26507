package derivation

import (
	"slices"
	"strings"
)

// Markdown renders the document as Markdown, with formulas between dollar signs.
func (d Document) Markdown() string {
	var out strings.Builder
	for i, l := range d {
		if i > 0 && (l.style < item || d[i-1].style < item) {
			out.WriteString("\n")
		}
		out.WriteString([...]string{heading: "## ", paragraph: "", item: "- ", detail: "  - "}[l.style])
		for _, run := range runs(l.tokens) {
			switch run[0].kind {
			case prose:
				out.WriteString(run[0].text)
			case code:
				out.WriteString(codeSpan(run[0].text))
			default:
				out.WriteString(markdownFormula(run))
			}
		}
		out.WriteString("\n")
	}
	return out.String()
}

// markdownFormula falls back on plain text for names that Markdown's own escapes would spoil.
func markdownFormula(tokens []token) string {
	for _, t := range tokens {
		if t.kind == name && (strings.Contains(t.text, `"`) || strings.Contains(t.text, "](") || isEscaped(t)) {
			return codeSpan(plain(tokens))
		}
	}
	return "$" + strings.NewReplacer(`\,`, " ", `\allowbreak`, "", "*", `\ast `).Replace(strings.TrimSpace(latexFormula(tokens, ""))) + "$"
}

func isEscaped(t token) bool {
	return slices.ContainsFunc(t.pieces(), func(p piece) bool { return p.word == "#" || p.word == "_" })
}

// codeSpan fences text with more backticks than it holds.
func codeSpan(text string) string {
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if len(fence) > 1 {
		text = " " + text + " "
	}
	return fence + text + fence
}
