package evidence

import (
	"cmp"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/precise"
)

// A solver's iterate is never exactly a ray, a contradiction or a proof of 0, and at any precision it is as nearly one
// for a value of 1e100, a feasible point of that size, or a value of 1e-100. What tells them apart is how the small parts
// of the iterate lie. In a true certificate they are the solver's noise, and sink ever further below the rest as the
// precision rises. Along a geometric rate they fade step by step, and fill the whole range down to the noise.
// So each test here asks for an error that is a tiny share, the depth, of the least thing above the gap.

// aboveNoise goes down from a size that is known to matter, and returns the last one before a gap of the given depth.
func aboveNoise(sizes []float64, level, depth float64) float64 {
	slices.Sort(sizes)
	for _, size := range slices.Backward(sizes) {
		if size > depth*level {
			level = min(level, size)
		}
	}
	return level
}

// isFeasible reports whether the point satisfies every constraint and every pair, up to the given share. At 0 it does so exactly.
func (a *PreciseAudit) isFeasible(share float64) bool {
	for k := range a.problem.Constraints {
		if !a.holds(k, share) {
			return false
		}
	}
	return a.pairMiss <= share
}

// isExactlyFeasible reports whether each constraint holds by more than the enclosure of its value, or identically.
func (a *PreciseAudit) isExactlyFeasible() bool { return !a.problem.Model.Uncertain && a.isFeasible(0) }

// PairMiss returns the largest violation of a left-out pair, beside its terms.
func (a *PreciseAudit) PairMiss() float64 { return a.pairMiss }

// isConverged reports whether the point is feasible, and its objective is not owed to what is left of its violations.
func (a *PreciseAudit) isConverged() bool {
	return a.isExactlyFeasible() || a.isFeasible(a.depth) && a.Error()+Caution*a.PairLoss <= Tolerance*precise.Abs(a.Primal)
}

// isRay reports whether the point, of a Direction problem, is a direction in which the objective grows.
func (a *PreciseAudit) isRay() bool {
	const margin = 64 // over the uncertainty of the data
	return precise.Float(a.Primal) > margin*a.rounding() && a.isConverged()
}

// keepsGrowing reports whether the point, of a Confined problem, is one of a family whose objective grows with the radius.
// The bound on the trace must carry a share of the proof, so that the value goes like a power of the radius.
// And the huge parts of the point must stand clear of the ordinary ones: a finite value is reached through every size between.
func (a *PreciseAudit) keepsGrowing(gap float64) bool {
	return a.isHeldByRadius() && a.isFeasible(a.depth) && a.standsClear(gap)
}

// NeedsRoom reports whether a Confined problem is solved, and its radius too small to tell growth from a huge value.
func (a *PreciseAudit) NeedsRoom(gap float64) bool { return a.isHeldByRadius() && !a.standsClear(gap) }

func (a *PreciseAudit) isHeldByRadius() bool {
	const leastPower = 0.02
	return a.radiusShare() >= leastPower && a.Error()+Caution*a.PairLoss <= Tolerance*precise.Float(a.Primal)
}

func (a *PreciseAudit) standsClear(gap float64) bool {
	const clearance = 2.5 // squaring is the most that one matrix inequality can do to a size
	sizes, ordinary := a.pointSizes(), 1.0
	slices.Sort(sizes)
	for _, size := range sizes {
		if size*gap > math.Pow(ordinary, clearance) {
			return true
		}
		ordinary = max(ordinary, size)
	}
	return false
}

// radiusShare returns the share of the dual objective that the added bounds account for.
func (a *PreciseAudit) radiusShare() (share float64) {
	for k, c := range a.problem.Constraints {
		if c.ID.Function == precise.Added {
			share += precise.Float(a.problem.Mul(a.Multipliers[k][0], c.Entries[0].Constant))
		}
	}
	if dual := precise.Float(a.Dual); dual > 0 {
		return share / dual
	}
	return 0
}

// IsCapped reports whether the objective has reached the ceiling of a Direction or Confined problem.
func (a *PreciseAudit) IsCapped() bool {
	return precise.Float(a.Primal) > a.problem.Ceiling/2
}

// weightedRow is a diagonal entry of a constraint, or the objective, with the size of its weight in a proof.
type weightedRow struct {
	precise.Expr
	id     program.Constraint
	weight float64
}

// rowsAboveNoise returns the rows whose contribution to the proof, at points of the expected size, is not noise.
// The objective itself never is.
func (a *PreciseAudit) rowsAboveNoise(objective precise.Expr) []weightedRow {
	rows := []weightedRow{{objective, program.Constraint{Function: precise.Added}, 1}}
	for k, c := range a.problem.Constraints {
		for i := range c.Size {
			rows = append(rows, weightedRow{c.Entries[precise.Packed(i, i)], c.ID, precise.Abs(a.Multipliers[k][precise.Packed(i, i)])})
		}
	}
	contribution := func(r weightedRow) float64 { return r.weight * (precise.Abs(r.Constant) + a.unit(r.Expr)) }
	sizes := make([]float64, len(rows))
	for k, r := range rows {
		sizes[k] = contribution(r)
	}
	level := aboveNoise(sizes, sizes[0], a.depth)
	return slices.DeleteFunc(rows, func(r weightedRow) bool { return !(contribution(r) >= level) })
}

// leastTerm returns the size of the least term of the proof that is not noise.
func (a *PreciseAudit) leastTerm(objective precise.Expr) float64 {
	least := math.Inf(1)
	for _, r := range a.rowsAboveNoise(objective) {
		sizes := []float64{precise.Abs(r.Constant)}
		for k := range r.Linear {
			sizes = append(sizes, a.unit(precise.Expr{Linear: r.Linear[k : k+1]}))
		}
		for k := range r.Products {
			sizes = append(sizes, a.unit(precise.Expr{Products: r.Products[k : k+1]}))
		}
		for _, size := range sizes {
			if r.weight*size > 0 {
				least = min(least, r.weight*size)
			}
		}
	}
	return least
}

// bounds reports whether the multipliers bound the objective by their constant, to within the allowed error at all points of the expected size.
func (a *PreciseAudit) bounds(objective precise.Expr, allowed float64) bool {
	_, linear, quadratic := a.remainder(a.atUnits, objective)
	room := allowed - a.linearDeficit(linear, a.atUnits.Point)
	if !(room >= 0) || math.IsInf(room, 0) {
		return false
	}
	_, ok := a.problem.Factor(quadratic, func(int) float64 { return room })
	return ok
}

// provesZero reports whether the multipliers prove that the objective is at most 0.
func (a *PreciseAudit) provesZero() bool {
	if a.Reduced.Objective.IsZero() {
		return true
	}
	return a.SeemsZero() && a.bounds(a.problem.Objective, a.depth*a.leastTerm(a.problem.Objective))
}

// SeemsZero reports whether the bound that the multipliers claim is noise beside them.
func (a *PreciseAudit) SeemsZero() bool {
	return precise.Float(a.Dual) <= a.depth*a.leastTerm(a.problem.Objective)
}

// attainsZero reports whether the point shows that the value is at least 0.
func (a *PreciseAudit) attainsZero() bool {
	unit := cmp.Or(a.unit(a.problem.Objective), a.problem.ValueUnit)
	return -precise.Float(a.Primal)+Caution*(a.loss+a.PairLoss) <= a.depth*a.level*unit && a.isFeasible(a.depth)
}

// provesConflict reports whether the weighted constraints add up to a negative constant less squares.
func (a *PreciseAudit) provesConflict() bool {
	contradiction := a.contradiction()
	return precise.Sign(contradiction.Constant) < 0 && a.bounds(precise.Expr{}, a.depth*a.leastTerm(contradiction))
}

// contradiction returns the weighted sum of the constraints' constants.
func (a *PreciseAudit) contradiction() precise.Expr {
	return precise.Expr{Constant: a.problem.Sub(a.Dual, a.problem.Objective.Constant)}
}

// support returns the constraints whose weights are not noise.
func (a *PreciseAudit) support() (ids []program.Constraint) {
	for _, r := range a.rowsAboveNoise(a.contradiction()) {
		ids = append(ids, r.id)
	}
	return slices.Compact(ids)
}
