package sdp

import (
	"math"
	"math/big"
	"slices"
)

// The judge's tolerances. A violation is relative to the terms of its own row.
const (
	// acceptable is the width of a bracket, relative to the value, that is called optimal.
	acceptable = 1e-6
	// roughWidth is the widest that still gives a value, and the largest margin that a first-order estimate is trusted with.
	roughWidth = 1e-3
	// primalViolation is the most that a feasible point may show. The iteration can always drive it down to rounding.
	primalViolation = 1e-11
	// constantViolation is the most that the first feasible point may show, relative to the constants that x = 0 violates.
	constantViolation = 2e-11
	// dualViolation is the most that a dual point may show, where the bracket closes. Rounding in the
	// Newton system stops it earlier than the primal one, in the rows whose multipliers are tiny.
	dualViolation = 1e-6
	// The search goes on to these violations while that is cheap, which exposes a problem that is nearly
	// infeasible or unbounded. A lower bound outside a closed bracket needs cleanDual.
	cleanPrimal, cleanDual = 1e-13, 1e-11
	// rayViolation is a few hundred roundings: a problem that close to an infeasible one cannot be told from it by its data.
	rayViolation = 1e-13
	// rayMargin is the factor by which a ray's gain must outweigh its violations.
	rayMargin = 10
	// A bracket around 0 shows that the value is 0 once it is narrower than zeroWidth times the least value that the
	// data suggest. Only a higher precision gets there. The search goes on to cleanZero while that is cheap.
	zeroWidth, cleanZero = 1e-24, 1e-60
)

// judge keeps the evidence that a search proposes, and gives the status. It knows nothing of how points are found.
type judge struct {
	auditor
	// upper and lower are the best feasible points, and ray a certificate of rayStatus.
	upper, lower, ray *audit
	rayStatus         Status
	// The least violations seen.
	primalViolation, dualViolation float64
	// slater says that a point was strictly feasible, which rules out a duality gap.
	slater bool
	// x and multipliers are the sizes of the latest estimate of the solution. They weigh the violations of older points too.
	x, multipliers []float64
	sizes          dataSizes
}

func newJudge(p *Problem, sums arithmetic, sizes dataSizes) *judge {
	j := &judge{auditor: auditor{problem: p, sums: sums}, primalViolation: math.Inf(1), dualViolation: math.Inf(1), sizes: sizes}
	j.expect(zeroPoint(p))
	return j
}

// expect sets the estimate of the solution.
func (j *judge) expect(point Point) {
	j.x, j.multipliers = mapSlice(point.X, math.Abs), point.multiplierSizes()
}

// offerPrimal takes x as an upper bound if it is feasible. earlier is an x from well before it, or nil.
func (j *judge) offerPrimal(point Point, earlier []float64) {
	limit := primalViolation
	if earlier == nil {
		limit = 0
	}
	a := j.primal(point, 1, limit)
	// The floor is for an x that has come to rest: one that runs away can take a weakly infeasible row as near to 0 as it likes.
	if a.violation > cleanPrimal && earlier != nil && (j.slater || largest(point.X) <= settledGrowth*largest(earlier)) {
		a = j.withFloor(j.sizes.primalFloor).primal(point, 1, limit)
	}
	if !(a.violation <= limit) || !j.slater && !j.settled(a, earlier, 1) {
		return
	}
	// The terms of a huge x would hide that the constants contradict each other.
	if j.upper == nil && !j.within(a, constantViolation*j.sizes.constants) {
		return
	}
	j.slater, j.primalViolation = j.slater || a.interior, min(j.primalViolation, a.violation)
	if j.upper == nil || j.upperBound(a).Cmp(j.upperBound(j.upper)) <= 0 {
		j.upper = a
	}
}

// offerDual takes the best of some nearby dual points as a lower bound, if one of them is feasible.
func (j *judge) offerDual(points ...Point) {
	audits, violation := mapSlice(points, func(p Point) *audit { return j.withFloor(j.sizes.dualFloor).dual(p, 1) }), math.Inf(1)
	for _, a := range audits {
		if a.blursCost {
			a.violation = max(a.violation, dualViolation) // feasible, but not clean
		}
		violation = min(violation, a.violation)
	}
	if !(violation <= dualViolation) {
		return
	}
	j.dualViolation = min(j.dualViolation, violation)
	for _, a := range audits {
		if allFinite(a.violation) && (j.lower == nil || j.lowerBound(a).Cmp(j.lowerBound(j.lower)) >= 0) {
			j.lower = a
		}
	}
}

// offerInfeasibility takes multipliers as a certificate if they are one. x is an
// earlier iterate, which would be nearly feasible if the problem were.
func (j *judge) offerInfeasibility(point Point, x []float64) {
	if a := j.dual(point, 0); j.gains(a, 1, atLeast(x, j.sizes.constants)) {
		j.ray, j.rayStatus = a, Infeasible
	}
}

// offerUnboundedness takes x as a ray if it is one. The multipliers are an earlier iterate's,
// and earlier is the ray as it was then, with the same gain.
func (j *judge) offerUnboundedness(point Point, multipliers, earlier []float64) {
	a := j.primal(point, 0, rayViolation)
	if j.ray == nil && j.gains(a, -1, atLeast(multipliers, j.sizes.multipliers)) && j.settled(a, earlier, 0) {
		j.ray, j.rayStatus = a, Unbounded
	}
}

// gains reports whether a ray is feasible, and its objective has the sign by more than its violations can explain.
func (j *judge) gains(a *audit, sign float64, worth []float64) bool {
	terms := a.noise / j.sums.rounding()
	return a.violation <= rayViolation && sign*roundNumber(a.objective) > rayMargin*(a.margin(worth)+a.violation*terms)
}

func (j *judge) upperBound(a *audit) *big.Float {
	if allZero(j.problem.Objective) {
		return new(big.Float)
	}
	if j.lower == nil {
		return shifted(a.objective, a.margin(j.multipliers))
	}
	return shifted(a.objective, a.margin(larger(j.multipliers, j.lower.multipliers)))
}

func (j *judge) lowerBound(a *audit) *big.Float {
	if j.upper == nil {
		return shifted(a.objective, -a.margin(j.x))
	}
	return shifted(a.objective, -a.margin(larger(j.x, j.upper.point.X)))
}

// shifted returns x + by, with the precision of x.
func shifted(x *big.Float, by float64) *big.Float { return new(big.Float).Add(x, big.NewFloat(by)) }

// larger returns the larger size of each pair of entries.
func larger(a, b []float64) []float64 {
	sizes := slices.Clone(a)
	for i, value := range b {
		sizes[i] = max(sizes[i], math.Abs(value))
	}
	return sizes
}

// atLeast returns the size of each entry, or least if that is more.
func atLeast(values []float64, least float64) []float64 {
	return mapSlice(values, func(v float64) float64 { return max(least, math.Abs(v)) })
}

// largest returns the largest size of the values, or 0.
func largest(values []float64) (size float64) {
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	return size
}

func allZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
}
