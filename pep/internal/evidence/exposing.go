package evidence

import (
	"math/big"
	"slices"

	"github.com/gopep/gopep/pep/internal/precise"
)

// WithExposingWeights returns the multipliers with weight added to the combinations that forced vectors to zero,
// so that the remainder is semidefinite off the face too. No finite weight may do that
// exactly, so it is done up to a margin far below the tolerance, from the last stage to the first.
func (a *PreciseAudit) WithExposingWeights() [][]*big.Float {
	const mostTries, growth = 60, 4
	raised := *a
	raised.Multipliers = make([][]*big.Float, len(a.Multipliers))
	for k, m := range a.Multipliers {
		raised.Multipliers[k] = slices.Clone(m)
	}
	p := a.problem
	margin := Tolerance / 100 * p.ValueUnit
	for _, stage := range slices.Backward(a.Reduced.Stages) {
		at, size := a.Reduced.AtUnitsBefore(stage), 0.0
		for _, w := range stage.Exposing {
			_, terms := at.Value(p.Constraints[w.Index].Entries[precise.Packed(w.Row, w.Row)])
			size = max(size, precise.Abs(w.Factor)*terms)
		}
		margin *= 2
		for step, tries := p.ValueUnit/size, 0; tries < mostTries && size > 0; step, tries = growth*step, tries+1 {
			_, _, quadratic := raised.remainder(at, p.Objective)
			if _, ok := p.Factor(quadratic, func(int) float64 { return margin }); ok {
				break
			}
			for _, w := range stage.Exposing {
				weight := &raised.Multipliers[w.Index][precise.Packed(w.Row, w.Row)]
				*weight = p.Add(*weight, p.Mul(precise.FromFloat(step), w.Factor))
			}
		}
	}
	return raised.Multipliers
}
