package evidence

import (
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/wide"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/pep/internal/system"
)

// PreciseAudit measures a point and multipliers on a problem of the exact model, before its reduction.
type PreciseAudit struct {
	Reduced *precise.Reduced
	Point   *precise.Point
	// Multipliers has a lower triangle for each of the problem's constraints. Each is in its cone.
	Multipliers [][]*big.Float
	// Primal and Dual are the two objectives.
	Primal, Dual *big.Float
	// Violated lists the left-out pairs that the point violates most.
	Violated []Violation
	// PairLoss is what those violations may add to the objective.
	PairLoss float64

	problem *precise.Problem
	at      *precise.Evaluation
	atUnits *precise.Evaluation // at a point of the expected size
	// values are each constraint's entries, and sizes the sizes of their terms.
	values        [][]*big.Float
	sizes         [][]float64
	objectiveSize float64
	// loss and excess are how far the residuals could move the primal and the dual objective.
	loss, excess float64
	// level is the least size, in units, that is not the solver's noise; pairMiss is the largest violation of a pair beside it.
	level, pairMiss float64
	depth           float64
}

// NewPreciseAudit measures the point and the multipliers, which it may raise into their cones.
// depth is the share of a quantity below which another is noise.
func NewPreciseAudit(r *precise.Reduced, point *precise.Point, multipliers [][]*big.Float, depth float64) *PreciseAudit {
	p := r.Problem
	a := &PreciseAudit{Reduced: r, Point: point, Multipliers: multipliers, problem: p, at: p.At(point), atUnits: r.AtUnits(), depth: depth}
	a.Primal, a.objectiveSize = a.at.Value(p.Objective)
	for k, c := range p.Constraints {
		values, sizes := a.at.Values(c)
		a.values, a.sizes = append(a.values, values), append(a.sizes, sizes)
		a.loss += a.charge(k)
	}
	a.level = aboveNoise(a.pointSizes(), 1, depth)
	a.chargeUnweighted()
	a.scanPairs()
	var linear []*big.Float
	var quadratic wide.Matrix
	a.Dual, linear, quadratic = a.remainder(a.at, p.Objective)
	a.excess = a.linearDeficit(linear, point) + negativePart(quadratic)
	return a
}

// charge returns a constraint's violation weighted by its multiplier.
func (a *PreciseAudit) charge(k int) float64 {
	c, multiplier := a.problem.Constraints[k], a.Multipliers[k]
	if c.Size > 1 {
		factor := a.raiseToCone(multiplier, c.Size)
		kernels, half, weighted := wide.NewArith(int(a.problem.Bits)), wide.New(c.Size, c.Size), wide.New(c.Size, c.Size)
		kernels.Product(half, precise.Symmetric(a.values[k], c.Size), factor)
		kernels.Product(weighted, factor.T(), half)
		return negativePart(weighted)
	}
	if c.Relation == gram.Nonnegative && precise.Sign(multiplier[0]) < 0 {
		multiplier[0] = nil
	}
	if c.Relation == gram.Nonnegative && precise.Sign(a.values[k][0]) >= 0 {
		return 0
	}
	return precise.Abs(a.problem.Mul(multiplier[0], a.values[k][0]))
}

// raiseToCone adds to a matrix's diagonal until it is positive semidefinite, and returns its Cholesky factor.
func (a *PreciseAudit) raiseToCone(lower []*big.Float, order int) wide.Matrix {
	const growth = 16
	matrix, largest := precise.Symmetric(lower, order), precise.Norm(lower)
	isUsed := func(i int) bool { return precise.Sign(lower[precise.Packed(i, i)]) != 0 }
	for shift := 0.0; ; shift = max(growth*shift, a.depth*a.depth*largest, math.SmallestNonzeroFloat64) {
		factor, ok := a.problem.Factor(matrix, func(i int) float64 {
			if isUsed(i) || shift > largest {
				return shift
			}
			return 0
		})
		if !ok && shift < math.MaxFloat64/growth {
			continue
		}
		for i := range order {
			if diagonal := &lower[precise.Packed(i, i)]; isUsed(i) || shift > largest {
				*diagonal = a.problem.Add(*diagonal, precise.FromFloat(shift))
			}
		}
		return factor
	}
}

// chargeUnweighted covers the rows that the reduction removed, which no multiplier prices. They must simply hold.
func (a *PreciseAudit) chargeUnweighted() {
	rows := make([]int, len(a.problem.Constraints))
	for _, o := range a.Reduced.Origins {
		if rows[o.Index] = len(o.Rows); precise.Sign(o.Opposite.Factor) != 0 {
			rows[o.Opposite.Index] = 1
		}
	}
	for _, slack := range a.Reduced.Slacks {
		for _, k := range slack.Constraints {
			rows[k] = 0
		}
	}
	for k, count := range rows {
		if count == 0 && !a.holds(k, a.depth) {
			a.loss = math.Inf(1)
		}
	}
}

// holds reports whether a constraint holds up to the given share of its terms, or of the least that is not noise.
func (a *PreciseAudit) holds(k int, share float64) bool {
	c, values := a.problem.Constraints[k], a.values[k]
	allowed := func(i int) float64 {
		diagonal := precise.Packed(i, i)
		return share * max(a.sizes[k][diagonal], a.level*a.unit(c.Entries[diagonal]))
	}
	if c.Size > 1 {
		_, ok := a.problem.Factor(precise.Symmetric(values, c.Size), allowed)
		return ok
	}
	sign := precise.Sign(values[0])
	return sign == 0 || sign > 0 && c.Relation != gram.Zero || share > 0 && precise.Abs(values[0]) <= allowed(0)
}

// unit returns the size of an expression's terms at points of the expected size.
func (a *PreciseAudit) unit(e precise.Expr) float64 {
	return a.problem.Model.Units.Size(e, a.atUnits.Lengths)
}

// pointSizes returns the squared length of each vector in use and the size of each variable, in their units.
func (a *PreciseAudit) pointSizes() (sizes []float64) {
	a.problem.EachExpr(func(e *precise.Expr) {
		for _, t := range e.Linear {
			sizes = append(sizes, precise.Abs(a.Point.Variables[t.Variable])/a.problem.Model.Units.Variables[t.Variable])
		}
		for _, p := range e.Products {
			for _, v := range [2]int{p.U, p.V} {
				if unit := a.atUnits.Lengths[v]; unit > 0 {
					sizes = append(sizes, system.Square(a.at.Lengths[v]/unit))
				}
			}
		}
	})
	return sizes
}

// eachWeighted visits each entry of each constraint with its weight in the proof, unless that is 0.
func (a *PreciseAudit) eachWeighted(visit func(weight *big.Float, e precise.Expr)) {
	for k, c := range a.problem.Constraints {
		c.EachEntry(func(i, j int, e precise.Expr) {
			if weight := a.Multipliers[k][precise.Packed(i, j)]; precise.Sign(weight) != 0 {
				visit(precise.Ldexp(weight, min(1, i-j)), e)
			}
		})
	}
}

// remainder adds the weighted constraints to an objective. It returns the constant, the coefficients of the variables,
// and minus the quadratic form in a point's coordinates. For a proof the second is zero and the third positive semidefinite.
func (a *PreciseAudit) remainder(at *precise.Evaluation, objective precise.Expr) (constant *big.Float, linear []*big.Float, quadratic wide.Matrix) {
	p, columns := a.problem, at.Real.Cols
	kernels, half := wide.NewArith(int(p.Bits)), wide.New(at.Real.Rows, columns)
	linear = make([]*big.Float, p.Variables)
	var coef wide.Float
	add := func(weight *big.Float, e precise.Expr) {
		constant = p.Add(constant, p.Mul(weight, e.Constant))
		for _, t := range e.Linear {
			linear[t.Variable] = p.Add(linear[t.Variable], p.Mul(weight, t.Coef))
		}
		for _, t := range e.Products {
			kernels.Axpy(coef.SetBig(precise.Ldexp(precise.Neg(p.Mul(weight, t.Coef)), -1)), at.Real.Row(t.V), half.Row(t.U))
		}
	}
	add(big.NewFloat(1), objective)
	a.eachWeighted(add)
	quadratic = wide.New(columns, columns)
	if columns > 0 && half.Rows > 0 {
		kernels.Product(quadratic, at.Real.T(), half)
	}
	for i := range columns {
		for j := range i + 1 {
			kernels.Add(quadratic.At(i, j))
			kernels.Add(quadratic.At(j, i))
			kernels.Store(quadratic.At(i, j))
		}
	}
	quadratic.MirrorLower()
	return constant, linear, quadratic
}

func (a *PreciseAudit) linearDeficit(linear []*big.Float, p *precise.Point) (sum float64) {
	for j, coef := range linear {
		sum += precise.Abs(a.problem.Mul(coef, p.Variables[j]))
	}
	return sum
}

// negativePart returns the sum of a symmetric matrix's negative eigenvalues, as a positive number.
// Double precision is enough for a product of complementary matrices, whose eigenvalues are alike.
func negativePart(m wide.Matrix) (sum float64) {
	rounded, values := dense.New(m.Rows, m.Rows), make([]float64, m.Rows)
	m.Round(rounded)
	largest := 0.0
	for _, x := range rounded.Data {
		largest = max(largest, math.Abs(x))
	}
	if largest == 0 {
		return 0
	}
	for i := range rounded.Data {
		rounded.Data[i] /= largest
	}
	if slices.ContainsFunc(rounded.Data, math.IsNaN) || !dense.SymEigen(rounded, values) {
		return math.Inf(1)
	}
	for _, value := range values {
		sum += largest * max(0, Roundoff*float64(m.Rows)-value)
	}
	return sum
}

// Error bounds the distance of either objective from the value of the problem with the pairs that it has.
func (a *PreciseAudit) Error() float64 {
	return precise.Abs(a.problem.Sub(a.Dual, a.Primal)) + Caution*(a.loss+a.excess) + a.rounding()
}

// rounding is what the data's own precision leaves open.
func (a *PreciseAudit) rounding() float64 {
	return math.Ldexp(a.objectiveSize, -a.problem.Cancellation)
}

// lower and upper are the bounds that the point and the multipliers give. ok is false if they give none.
func (a *PreciseAudit) lower() (bound *big.Float, ok bool) {
	return a.shifted(a.Primal, -Caution*(a.loss+a.PairLoss)-a.rounding())
}

func (a *PreciseAudit) upper(reach float64) (bound *big.Float, ok bool) {
	return a.shifted(a.Dual, (Caution+reach-1)*a.excess+a.rounding())
}

func (a *PreciseAudit) shifted(x *big.Float, by float64) (*big.Float, bool) {
	if math.IsNaN(by) || math.IsInf(by, 0) {
		return nil, false
	}
	sum := new(big.Float).SetPrec(a.problem.Bits).SetFloat64(by)
	if x != nil {
		sum.Add(sum, x)
	}
	return sum, true
}
