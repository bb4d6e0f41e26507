package solve

import (
	"context"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// showsZero reports whether a narrow bracket around 0 means that the value is 0.
//
// It may instead be a linear rate, such as 1e-30, that the solver has not reached. Then the measure's
// own terms shrink with the solver's error, and no proof does without the initial condition.
// So a zero must be a cancellation of terms that stay large, or have such a proof.
func showsZero(ctx context.Context, s *search.Search, r *round.Round, exhausted bool) bool {
	a, width := s.Latest, s.Upper-s.Lower
	if a.ObjectiveSize >= 1e-4*r.Scaled.ValueUnit && width <= evidence.Tolerance*a.ObjectiveSize {
		return true
	}
	return hasStrictProof(a) || (exhausted || r.Best.Error <= search.ExhaustedError) && hasCoarseProof(ctx, s, r, a)
}

// hasStrictProof reports whether the constraints without constants bound the measure
// with room to spare, beyond rounding and the residual.
func hasStrictProof(a *evidence.Audit) bool {
	linear, quadratic, size := a.Remainder(func(c system.Constraint) bool { return !c.HasConstant() })
	margin := 1e3*evidence.Roundoff*size + a.Deficit(linear, dense.Matrix{})
	for i := range quadratic.Rows {
		quadratic.Row(i)[i] -= margin
	}
	return quadratic.Rows > 0 && dense.Cholesky(quadratic)
}

// hasCoarseProof reports whether the large multipliers alone bound the measure, up to rounding.
// Those of a linear rate fade step by step, so cutting off the small ones leaves a visible deficit.
// Small ones that are only the solver's error leave one too, so it solves once more without their constraints.
func hasCoarseProof(ctx context.Context, s *search.Search, r *round.Round, a *evidence.Audit) bool {
	kept, isProof := coarsen(r, a)
	if isProof {
		return true
	}
	for _, w := range slices.Concat(r.Scaled.Reduced.Exposing...) {
		kept[w.Index] = true
	}
	coarse := a.System.Clone()
	all := coarse.Constraints
	coarse.Constraints = nil
	for k, c := range all {
		if kept[k] && !c.HasConstant() {
			coarse.Constraints = append(coarse.Constraints, c)
		}
	}
	coarse.BoundTrace(s.Units)
	again := search.New(s.Problem, s.Aside("zero")).NewRound(1, coarse)
	if again == nil {
		return false
	}
	again.Floor = 1e-16
	again.Advance(ctx, search.Coarse)
	_, isProof = coarsen(again, again.Audit())
	return isProof
}

// coarsen marks the constraints that have no constant and a large multiplier, and reports whether they bound the measure by 0.
func coarsen(r *round.Round, a *evidence.Audit) (kept []bool, isProof bool) {
	reduced := r.Scaled.Reduced
	point := reduced.UnitPoint(len(reduced.Zeros))
	copy(point.Variables, r.Scaled.Units.Variables)
	view, isKept := evidence.NewAudit(a.System, point, a.Multipliers), map[*system.Expr]bool{}
	for k, c := range a.System.Constraints {
		weight := max(slices.Max(a.Multipliers[k]), -slices.Min(a.Multipliers[k])) * view.Sizes[k]
		kept = append(kept, !c.HasConstant() && weight >= 1e-3*r.Scaled.ValueUnit)
		isKept[&c.Entries[0]] = kept[k]
	}
	linear, quadratic, _ := view.Remainder(func(c system.Constraint) bool { return isKept[&c.Entries[0]] })
	return kept, view.Deficit(linear, quadratic) <= 1e-13*r.Scaled.ValueUnit
}
