package round

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Multipliers returns those of one of the round's audits, with weight added to the presolve's exposing combinations,
// so that the remainder is semidefinite off the face too. No finite weight may do that
// exactly, so it is done up to a margin far below the tolerance, from the last pass to the first.
func (r *Round) Multipliers(a *evidence.Audit) [][]float64 {
	weights := make([][]float64, len(a.Multipliers))
	for k, m := range a.Multipliers {
		weights[k] = slices.Clone(m)
	}
	reduced := r.Scaled.Reduced
	margin := exposingMargin * r.Scaled.ValueUnit
	for pass, exposing := range slices.Backward(reduced.Exposing) {
		view := evidence.NewAudit(a.System, reduced.UnitPoint(reduced.ZerosBefore[pass]), weights)
		size := 0.0
		for _, w := range exposing {
			size = max(size, math.Abs(w.Factor)*view.Sizes[w.Index])
		}
		margin *= 2
		for step, tries := r.Scaled.ValueUnit/system.OrOne(size), 0; tries < exposingTries; step, tries = exposingGrowth*step, tries+1 {
			_, remainder, _ := view.Remainder(nil)
			for i := range remainder.Rows {
				remainder.Row(i)[i] += margin
			}
			if dense.Cholesky(remainder) {
				break
			}
			for _, w := range exposing {
				weights[w.Index][system.Packed(w.Row, w.Row)] += step * w.Factor
			}
		}
	}
	return weights
}
