package evidence

import (
	"cmp"
	"math"
	"math/big"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// Judge turns evidence about one model into its status. Searches submit what they find, in any
// order, and the judge keeps what passes its tests. Nothing else gives a status.
//
//	optimal      a lower and an upper bound that agree to the tolerance
//	optimal, 0   a proof of 0 and a point that attains it, both on the exact model
//	unbounded    a feasible point, and a ray or a growing family of points, on the exact model
//	infeasible   multipliers that make a contradiction of the exact model
//	inaccurate   anything less, with the bounds that are established
type Judge struct {
	Standard
	lower, upper bound
	// Witness and Proof are the precise audits behind the bounds, and Growth the one that shows a ray or a family.
	Witness, Proof, Growth *PreciseAudit
	// Conflict lists the constraints that make a contradiction.
	Conflict []program.Constraint
	// Feasible says that some point satisfies the constraints, and NoRay that no direction raises the objective.
	Feasible, NoRay bool
	// Exceeds says that an exactly feasible point has reached the level of an Exceeding problem.
	Exceeds bool

	infeasible, atLeastZero, atMostZero, isCone bool
	// atZero is the objective at the point zero, if that is feasible.
	atZero *big.Float
}

// bound is an established bound, or none if its value is nil.
type bound struct {
	value *big.Float
	// estimate is the objective that it was widened from, and error that of the whole iterate.
	estimate, error float64
	isPrecise       bool
}

// NewJudge returns a judge who knows nothing yet.
func NewJudge(standard Standard) *Judge { return &Judge{Standard: standard} }

// SubmitWitness offers a lower bound, which must allow for every pair, from a point in double precision.
func (j *Judge) SubmitWitness(a *Audit, lower float64) {
	err, size := a.Primal-lower, math.Abs(a.Primal)
	if err < settled*size && math.Abs(a.Dual-a.Primal) < known*size && j.Accuracy > illPosedAccuracy && j.seesConstants(a) {
		j.raise(bound{value: big.NewFloat(lower), estimate: a.Primal, error: err})
	}
}

// seesConstants reports whether a point is feasible on the scale of the least constant, or of its own objective.
// Beside a huge constant a solver can miss every other constraint, and then give it no multiplier to be charged by.
func (j *Judge) seesConstants(a *Audit) bool {
	if j.resolution.Constants >= coarse {
		return true
	}
	units := j.resolution.units
	norms := units.Norms(a.System.Dictionary)
	level := max(j.resolution.Constants, math.Abs(a.Primal)/system.OrOne(units.Size(a.System.Objective, norms)))
	for k, c := range a.System.Constraints {
		if -a.Slacks[k] > settled*max(a.Sizes[k], level*units.Size(c.Entries[0], norms)) {
			return false
		}
	}
	return true
}

// SubmitProof offers an upper bound from multipliers in double precision. It holds for points of the iterate's size.
// That is the size of the worst case only if the iterate has converged, on a scale finer than any in the data.
func (j *Judge) SubmitProof(a *Audit) {
	err := a.Error()
	if j.lower.value != nil {
		err = min(err, math.Abs(a.Upper()-precise.Float(j.lower.value)))
	}
	if err < j.Accuracy*math.Abs(a.Dual) {
		j.lowerTo(bound{value: big.NewFloat(a.Upper() + (j.Reach-1)*a.excess), estimate: a.Dual, error: err})
	}
}

// SubmitModel tests the point zero, at which each constraint is its constant.
func (j *Judge) SubmitModel(m *precise.Model) {
	j.deepen()
	objective, holds := m.AtZero()
	if j.isCone = m.IsCone(); !holds {
		return
	}
	j.Feasible, j.atZero = true, cmp.Or(objective, new(big.Float))
	j.atLeastZero = j.atZero.Sign() >= 0
	j.raise(bound{value: j.atZero, estimate: precise.Float(j.atZero), isPrecise: true})
}

// SubmitReduction takes a contradiction that the reduction of the exact model has found.
func (j *Judge) SubmitReduction(r *precise.Reduced) {
	if r.Conflict != nil && isOfModel(r.Problem) {
		j.infeasible, j.Conflict = true, r.Contradiction()
	}
}

// isOfModel reports whether a problem's constraints all hold at each feasible point of the model.
func isOfModel(p *precise.Problem) bool {
	return p.Guess == nil && (p.Aim == precise.WorstCase || p.Aim == precise.Feasibility)
}

// Submit takes what an iterate establishes about the exact model.
func (j *Judge) Submit(a *PreciseAudit) {
	p := a.problem
	if isOfModel(p) && !j.Feasible && a.provesConflict() {
		j.infeasible, j.Conflict = true, a.support()
		return
	}
	switch p.Aim {
	case precise.WorstCase:
		j.submitBounds(a)
	case precise.Direction:
		j.submitDirection(a)
	case precise.Confined:
		if a.keepsGrowing(j.Gap) {
			j.Growth = a
		} else if a.radiusShare() < min(j.Accuracy, Tolerance)*headroom {
			// The problem is convex, so an optimum that is well inside the radius is the optimum.
			j.submitBounds(a)
		}
	case precise.Feasibility:
		j.Feasible = j.Feasible || a.isConverged()
	case precise.Exceeding:
		j.Exceeds = j.Exceeds || a.isExactlyFeasible()
	}
}

func (j *Judge) submitBounds(a *PreciseAudit) {
	err, isGuess := a.Error(), a.problem.Guess != nil
	hasConverged := err < j.Accuracy*precise.Abs(a.Dual)
	if value, ok := a.lower(); ok && (hasConverged && a.PairLoss <= settled*precise.Abs(a.Primal) || a.isExactlyFeasible()) {
		estimate := precise.Float(a.Primal)
		j.Feasible = j.Feasible || a.isConverged()
		if j.raise(bound{value, estimate, Caution * (a.loss + a.PairLoss), true}) {
			j.Witness = a
		}
	}
	if value, ok := a.upper(j.Reach); ok && hasConverged && !isGuess && j.lowerTo(bound{value, precise.Float(a.Dual), err, true}) {
		j.Proof = a
	}
	if hasConverged {
		return
	}
	if !j.atMostZero && !isGuess && a.provesZero() {
		j.atMostZero, j.Proof = true, a
	}
	if j.atMostZero && !j.atLeastZero && a.attainsZero() {
		j.atLeastZero, j.Feasible, j.Witness = true, true, a
	}
}

func (j *Judge) submitDirection(a *PreciseAudit) {
	switch {
	case a.isRay():
		j.Growth = a
	case a.problem.Guess == nil && a.provesZero():
		if j.NoRay = true; j.isCone && j.atZero != nil {
			j.upper, j.Proof = bound{value: j.atZero, estimate: precise.Float(j.atZero), isPrecise: true}, a
		}
	}
}

// raise takes a lower bound if it is the best so far. An upper bound that it refutes was premature.
func (j *Judge) raise(b bound) (taken bool) {
	if j.upper.value != nil && b.value.Cmp(j.upper.value) > 0 && b.isPrecise {
		j.upper, j.Proof = bound{}, nil
	}
	if taken = j.lower.value == nil || b.value.Cmp(j.lower.value) > 0; taken {
		j.lower = b
	}
	return taken
}

// lowerTo takes an upper bound if it is the best so far. It outranks a lower bound from double precision.
func (j *Judge) lowerTo(b bound) (taken bool) {
	if j.lower.value != nil && b.value.Cmp(j.lower.value) < 0 && b.isPrecise {
		if j.lower.isPrecise {
			return false
		}
		j.lower = bound{}
	}
	if taken = j.upper.value == nil || b.value.Cmp(j.upper.value) < 0; taken {
		j.upper = b
	}
	return taken
}

// Outcome is the status of a model. A bound that is not established is infinite, and an unknown value NaN.
type Outcome struct {
	Status       sdp.Status
	Value        float64
	Lower, Upper *big.Float
	// Width is the relative width of the bracket.
	Width float64
}

// IsCone reports whether the model that was submitted has no constants.
func (j *Judge) IsCone() bool { return j.isCone }

// LacksPoint reports whether a lower bound waits for a feasible point of the exact model.
func (j *Judge) LacksPoint() bool { return j.NeedsPoint && !j.Feasible && j.lower.value != nil }

// IsAttainedAtZero reports whether the lower bound is that of the point zero.
func (j *Judge) IsAttainedAtZero() bool { return j.atZero != nil && j.lower.value == j.atZero }

// ProvesZero reports whether the value is known to be at most 0.
func (j *Judge) ProvesZero() bool { return j.atMostZero }

// Outcome returns what the evidence so far establishes.
func (j *Judge) Outcome() Outcome {
	above, below := new(big.Float).SetInf(false), new(big.Float).SetInf(true)
	isPositive := j.lower.value != nil && j.lower.value.Sign() > 0
	switch {
	case j.infeasible:
		return Outcome{sdp.Infeasible, math.Inf(-1), below, below, 0}
	case j.Growth != nil && j.Feasible:
		return Outcome{sdp.Unbounded, math.Inf(1), above, above, 0}
	case j.atMostZero && j.atLeastZero && !isPositive:
		return Outcome{sdp.Optimal, 0, new(big.Float), new(big.Float), 0}
	}
	r := Outcome{sdp.Inaccurate, math.NaN(), below, above, math.Inf(1)}
	lower := j.lower
	if j.LacksPoint() {
		lower = bound{}
	}
	if lower.value != nil {
		r.Lower = lower.value
	}
	if j.Growth != nil {
		return r
	}
	if j.atMostZero && !isPositive {
		r.Upper = new(big.Float)
	}
	if j.upper.value == nil {
		return r.widened(lower, bound{})
	}
	if r.Upper = j.upper.value; lower.value == nil {
		return r.widened(bound{}, j.upper)
	}
	if r.Lower.Cmp(r.Upper) > 0 {
		r.Lower, r.Upper = r.Upper, r.Lower
	}
	low, high := precise.Float(r.Lower), precise.Float(r.Upper)
	if width := precise.Float(new(big.Float).Sub(r.Upper, r.Lower)); width == 0 {
		r.Width = 0
	} else if r.Lower.Sign() == r.Upper.Sign() {
		r.Width = width / min(math.Abs(low), math.Abs(high))
	}
	if r.Width <= known {
		r.Value = max(low, min(high, j.lower.estimate/2+j.upper.estimate/2))
	}
	if r.Width <= Tolerance {
		r.Status = sdp.Optimal
		return r
	}
	return r.widened(j.lower, j.upper)
}

// widened gives room to bounds that no bracket has borne out.
func (r Outcome) widened(lower, upper bound) Outcome {
	r.Lower = new(big.Float).Sub(r.Lower, big.NewFloat(unconfirmed*lower.error))
	r.Upper = new(big.Float).Add(r.Upper, big.NewFloat(unconfirmed*upper.error))
	return r
}
