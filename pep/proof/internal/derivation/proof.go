package derivation

import (
	"math/big"
	"slices"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

func (w *writer) proof() error {
	w.add(heading, words("Proof"))
	w.add(paragraph, words("The hypotheses give these constraints. Multiply the greater (or left) side less the other by the weight."))
	var measures []summand
	for _, m := range w.Multipliers {
		c, err := w.Instance(m.Reference)
		if err != nil {
			return err
		}
		if w.IsMeasure(m.Reference) {
			measures = append(measures, summand{m.Lower()[0][0].Rat(), slices.Concat(sym("("), w.scalar(c.Lower[0][0]), sym(")"))})
		} else {
			w.weighted(m, c)
		}
	}
	w.add(paragraph, words("The sum "), w.letter("S"), words(" of the results is nonnegative. Expanding both sides shows that"))
	w.add(item, w.sum(measures), sym("+"), w.letter("S"), sym("+"), w.letter("R"), sym("="), signed(w.Bound.Rat(), true))
	if len(w.Squares) == 0 && w.Slack.Sign() == 0 {
		w.add(paragraph, words("with "), w.letter("R"), sym("="), integer(0), words(". This gives the bound."))
		return nil
	}
	w.add(paragraph, words("where "), w.letter("R"), words(" is the sum of the nonnegative terms"))
	for _, square := range w.Squares {
		w.add(item, w.sum([]summand{{square.Weight, w.norm(w.root(square))}}))
	}
	if w.Slack.Sign() != 0 {
		w.add(item, signed(w.Slack, false))
	}
	w.add(paragraph, words("This gives the bound."))
	return nil
}

func (w *writer) weighted(m certificate.Multiplier, c certificate.Constraint) {
	weights := m.Lower()
	if len(weights) == 1 {
		w.constraint(slices.Concat(w.constraintLabel(m.Reference), words(", with weight "), signed(weights[0][0].Rat(), false), words(": ")), c)
		return
	}
	w.constraint(slices.Concat(w.constraintLabel(m.Reference), words(": ")), c)
	w.add(item, words("It adds the trace of "), w.letter("W"), sym("times"), w.letter("M"), words(", for the symmetric positive semidefinite weight with"))
	w.entries("W", len(weights), func(i, j int) []token { return signed(weights[i][j].Rat(), false) })
}

// root returns the vector whose norm a square takes.
func (w *writer) root(s certificate.Square) certificate.Combination {
	v := certificate.Combination{}
	for k, coef := range s.Coefs {
		if coef.Sign() != 0 {
			v[w.Vectors[s.First+k].Name] = certificate.NewNumber(new(big.Rat).SetFrac(coef, s.Coefs[0]))
		}
	}
	return v
}
