package finder

import (
	"context"
	"slices"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// Up to so many weights and vectors people read a proof, and a search for each weight is cheap.
const (
	maxPruned        = 48
	maxPrunedVectors = 24
)

// prune drops, one by one, the inequalities of a short proof that its bound does not need.
// Those that come last in the order of the samples, which look backwards, are tried first.
func (p *problem) prune(ctx context.Context, proof *certificate.Checked, g goal) *certificate.Checked {
	weights := 0
	for _, m := range proof.Multipliers {
		weights += len(slices.Concat(m.Lower()...))
	}
	if weights > maxPruned || len(proof.Vectors) > maxPrunedVectors {
		return proof
	}
	q := *p
	q.theorem = proof.Theorem // it may be another rounding than p's
	if g.sharp != nil && proof.Bound.Rat().Cmp(g.sharp) == 0 {
		g.near = nil
	} else {
		g.sharp = nil
	}
	for _, candidate := range slices.Backward(proof.Multipliers) {
		var rest []certificate.Reference
		for _, m := range proof.Multipliers {
			if m.String() != candidate.String() {
				rest = append(rest, m.Reference)
			}
		}
		if len(rest) == len(proof.Multipliers) || ctx.Err() != nil {
			continue
		}
		if shorter, err := q.attempt(ctx, rest, g); err == nil {
			proof = shorter
		}
	}
	return proof
}
