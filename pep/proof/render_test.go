package proof_test

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep/proof"
)

func derivation(t *testing.T, p *proof.Proof, format proof.Format) string {
	t.Helper()
	text, err := p.Derivation(format)
	require.NoError(t, err)
	return text
}

func TestTextDerivation(t *testing.T) {
	p, err := proof.Check(strings.NewReader(stored(t, "proof-v1.json")))
	require.NoError(t, err)
	assert.Equal(t, stored(t, "proof-v1.txt"), derivation(t, p, proof.Text))
	_, err = p.Derivation("pdf")
	assert.ErrorContains(t, err, "unknown format")
}

func TestTheStatementLeavesNothingOut(t *testing.T) {
	const long = "1000000000000000000001/1000000000000000000000"
	for _, c := range []struct {
		file string
		want []string
	}{
		{stored(t, "proof-v1-custom.json"), []string{
			`the user-defined class "weakly convex"`, "pair: fi + 1/2 |xi - xj|^2 >= fj + <gj, xi - xj>", "each: 4 >= |gi|^2",
			"min(|x1 - x0|^2, |x2 - x1|^2) <= 1/3",
		}},
		{stored(t, "proof-v1-spaces.json"), []string{"Let K, from H0 to H1, be in linear(L = 1, smin = 0)", "of the adjoint", "Let h, on H1,"}},
		{fileOf(t, prove(t, "matrix.star")), []string{"M[2, 1] = t; M[2, 2] = 1", "|x|^2 = 4", "vectors of H1: y"}},
		{fileOf(t, prove(t, "ori-ppa N=2")), []string{"an eps-subgradient with eps eps(x1)", "Some are roundings"}},
		// The names in a file are only labels, and a subspace counts even if no vector lies in it.
		{edited(t, "proof-v1.json", `"domain":[0]`, `"domain":[1,0]`, `"codomain":[0]`, `"codomain":[1,0]`,
			`"assumptions":[`, `"assumptions":[{"name":"harmless","lower":[[{"constant":"-`+long+`"}]]},`,
		), []string{`"harmless": 0 >= ` + long, "on H1 + H0"}},
	} {
		p, err := proof.Check(strings.NewReader(c.file))
		require.NoError(t, err)
		statement, err := p.Statement(proof.Text)
		require.NoError(t, err)
		assert.NotContains(t, statement, "...")
		for _, want := range c.want {
			assert.Contains(t, strings.Join(strings.Fields(statement), " "), want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	p := prove(t, "names.star")
	assert.Contains(t, derivation(t, p, proof.Text), "+ S' + R", "the sum is not named like the user's point")

	latex := derivation(t, p, proof.LaTeX)
	assert.NotContains(t, latex, `\input`)
	assert.Equal(t, 1, strings.Count(latex, `\end{document}`))

	assert.Contains(t, derivation(t, p, proof.Markdown), "- ``` \"</code><b>\\\\end{document} *bold* [link](x) ``\" ```: ")

	page := derivation(t, p, proof.MathML)
	assert.NotContains(t, page, "<script")
	assert.NotContains(t, page, "<b>")
}

func TestMathMLIsWellFormed(t *testing.T) {
	for _, command := range []string{"names.star", "matrix.star", "ori-ppa N=2", "lojasiewicz-gradient-lmi N=1"} {
		var page struct {
			Headings []string `xml:"h3"`
		}
		require.NoError(t, xml.Unmarshal([]byte("<div>"+derivation(t, prove(t, command), proof.MathML)+"</div>"), &page))
		assert.Equal(t, []string{"Theorem", "Proof"}, page.Headings)
	}
}

func TestLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	for _, command := range []string{"names.star", "ori-ppa N=2", "lojasiewicz-gradient-lmi N=1"} {
		compile := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex")
		compile.Dir = t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(compile.Dir, "proof.tex"), []byte(derivation(t, prove(t, command), proof.LaTeX)), 0o600))
		log, err := compile.CombinedOutput()
		require.NoError(t, err, string(log))
	}
}
