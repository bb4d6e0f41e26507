package proof

import (
	"fmt"

	"github.com/gopep/gopep/pep/proof/internal/derivation"
)

// Format is a way to write a theorem for people. In each, the names that a user chose stay text.
type Format string

// The formats.
const (
	Text     Format = "text"
	LaTeX    Format = "latex"    // a whole document for pdflatex
	Markdown Format = "markdown" // with formulas between dollar signs
	MathML   Format = "mathml"   // a fragment of HTML, without scripts
	SymPy    Format = "sympy"    // a Python script that rechecks the proof; it has no statement alone
)

// Statement returns the theorem: the unknowns, the classes with their samples, the assumptions and the bound.
// Every number is exact.
func (p *Proof) Statement(format Format) (string, error) { return p.render(format, false) }

// Derivation returns the theorem and its proof: the constraints used, their weights, and the remaining squares.
// Of a long number it shows the first digits, and says so.
func (p *Proof) Derivation(format Format) (string, error) { return p.render(format, true) }

func (p *Proof) render(format Format, withProof bool) (string, error) {
	if format == SymPy && withProof {
		return derivation.SymPy(p.checked)
	}
	render, ok := map[Format]func(derivation.Document) string{
		Text: derivation.Document.Text, LaTeX: derivation.Document.LaTeX,
		Markdown: derivation.Document.Markdown, MathML: derivation.Document.MathML,
	}[format]
	if !ok {
		return "", fmt.Errorf("unknown format %q", format)
	}
	document, err := derivation.New(p.checked, derivation.Options{WithProof: withProof, Typeset: format != Text})
	if err != nil {
		return "", err
	}
	return render(document), nil
}
