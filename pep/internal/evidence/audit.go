// Package evidence measures what a point and multipliers establish about a problem. It imports no search.
package evidence

import (
	"cmp"
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// Audit measures a point and multipliers on the unscaled system, without the solver.
type Audit struct {
	System      *system.System
	Point       *system.Point
	Multipliers [][]float64
	// Shortened, if set, is the audit of the same point with its receding vectors shortened.
	Shortened *Audit

	real          dense.Matrix // the system's vectors
	length, noise []float64    // of each, and of its rounding error
	// Slacks and Sizes are, for each constraint, its least eigenvalue and the size of its terms.
	Slacks, Sizes []float64

	// Primal and Dual are the two objectives; Loss and excess how far residuals could move them.
	Primal, Dual, Loss, excess, Rounding float64
	ObjectiveSize                        float64
}

// NewAudit measures the point. multipliers has a lower triangle for each constraint.
func NewAudit(s *system.System, p *system.Point, multipliers [][]float64) *Audit {
	a := &Audit{System: s, Point: p, Multipliers: multipliers, real: p.Realise(s.Vectors)}
	basis := make([]float64, p.Vectors.Rows)
	for i := range basis {
		basis[i] = system.Norm(p.Vectors.Row(i))
	}
	for i, v := range s.Vectors {
		spread := 0.0
		for at, c := range v {
			spread += system.Square(c * basis[at])
		}
		a.length, a.noise = append(a.length, system.Norm(a.real.Row(i))), append(a.noise, Roundoff*math.Sqrt(spread))
	}
	a.measurePrimal()
	return a
}

// Evaluate returns the value of e at the point, the sum of the sizes of its terms, and its rounding error.
func (a *Audit) Evaluate(e system.Expr) (value, size, noise float64) {
	value, size = e.Constant, math.Abs(e.Constant)
	for _, t := range e.Linear {
		term := t.Coef * a.Point.Variables[t.Variable]
		value, size = value+term, size+math.Abs(term)
	}
	for _, p := range e.Products {
		value += p.Coef * dense.Dot(a.real.Row(p.U), a.real.Row(p.V))
		size += math.Abs(p.Coef) * a.length[p.U] * a.length[p.V]
		noise += math.Abs(p.Coef) * (a.noise[p.U]*a.length[p.V] + a.noise[p.V]*(a.length[p.U]+a.noise[p.U]))
	}
	return value, size, noise + Roundoff*size
}

// measurePrimal charges each violation at its multiplier, which is what it can add to the objective.
func (a *Audit) measurePrimal() {
	a.Primal, a.ObjectiveSize, a.Rounding = a.Evaluate(a.System.Objective)
	a.Dual = a.System.Objective.Constant
	noises := system.Square(a.Rounding)
	for k, c := range a.System.Constraints {
		values, total := make([]float64, len(c.Entries)), 0.0
		c.EachEntry(func(i, j int, weight float64, e system.Expr) {
			value, size, noise := a.Evaluate(e)
			multiplier := weight * a.Multipliers[k][system.Packed(i, j)]
			values[system.Packed(i, j)], total = value, max(total, size)
			a.Dual += multiplier * e.Constant
			noises += system.Square(multiplier * noise)
		})
		slack, loss := violation(c, values, a.Multipliers[k])
		a.Slacks, a.Sizes, a.Loss = append(a.Slacks, slack), append(a.Sizes, total), a.Loss+loss
	}
	a.Rounding = math.Sqrt(noises)
	a.chargeUnweighted()
}

// violation returns a constraint's least eigenvalue, and its negative part weighted by the multiplier.
func violation(c system.Constraint, values, multiplier []float64) (slack, loss float64) {
	if c.Size == 1 {
		if slack = values[0]; c.Relation == gram.Zero {
			slack = -math.Abs(slack)
		}
		return slack, max(0, -slack) * math.Abs(multiplier[0])
	}
	vectors, weights, eigenvalues := system.Unpack(values, c.Size), system.Unpack(multiplier, c.Size), make([]float64, c.Size)
	if !dense.SymEigen(vectors, eigenvalues) {
		return math.Inf(-1), math.Inf(1)
	}
	image := make([]float64, c.Size)
	for i := 0; i < c.Size && eigenvalues[i] < 0; i++ {
		dense.Gemv(dense.NoTrans, 1, weights, vectors.Row(i), 0, image)
		loss -= eigenvalues[i] * math.Abs(dense.Dot(image, vectors.Row(i)))
	}
	return eigenvalues[0], loss
}

// Remainder returns what is left of the objective after adding the weighted constraints that
// pass the test: the coefficients of the variables, and minus the quadratic form in the point's
// coordinates. For a proof the first is zero and the second positive semidefinite.
func (a *Audit) Remainder(test func(c system.Constraint) bool) (linear []float64, quadratic dense.Matrix, size float64) {
	linear = make([]float64, a.System.Variables)
	half := dense.New(a.real.Rows, a.real.Cols)
	add := func(multiplier float64, e system.Expr) {
		for _, t := range e.Linear {
			linear[t.Variable] += multiplier * t.Coef
		}
		for _, p := range e.Products {
			dense.Axpy(-multiplier*p.Coef/2, a.real.Row(p.V), half.Row(p.U))
			size += math.Abs(multiplier*p.Coef) * a.length[p.U] * a.length[p.V]
		}
	}
	add(1, a.System.Objective)
	for k, c := range a.System.Constraints {
		if test == nil || test(c) {
			c.EachEntry(func(i, j int, weight float64, e system.Expr) { add(weight*a.Multipliers[k][system.Packed(i, j)], e) })
		}
	}
	quadratic = dense.New(a.real.Cols, a.real.Cols)
	dense.Gemm(dense.Trans, dense.NoTrans, 1, a.real, half, 0, quadratic)
	for i := range quadratic.Rows {
		for j := range i + 1 {
			quadratic.Row(i)[j] += quadratic.At(j, i)
		}
	}
	quadratic.MirrorLower()
	return linear, quadratic, size
}

// Deficit returns how much the remainder can add to the bound at points of this point's size.
func (a *Audit) Deficit(linear []float64, quadratic dense.Matrix) (sum float64) {
	for j, coef := range linear {
		sum += math.Abs(coef * a.Point.Variables[j])
	}
	if dense.Cholesky(quadratic.Clone()) {
		return sum
	}
	eigenvalues := make([]float64, quadratic.Rows)
	if !dense.SymEigen(quadratic, eigenvalues) {
		return math.Inf(1)
	}
	for _, value := range eigenvalues {
		sum += max(0, -value)
	}
	return sum
}

// Ordinary returns the audit that shows the sizes of things.
func (a *Audit) Ordinary() *Audit { return cmp.Or(a.Shortened, a) }

// MeasureDual measures how far the multipliers are from a proof, at points of this size.
func (a *Audit) MeasureDual() {
	linear, quadratic, _ := a.Ordinary().Remainder(nil)
	a.excess = a.Deficit(linear, quadratic)
	// In the cheaper formulation a matrix multiplier is definite by construction; in the other only nearly.
	for k, c := range a.System.Constraints {
		if c.Size > 1 {
			values := make([]float64, len(c.Entries))
			for i, e := range c.Entries {
				values[i], _, _ = a.Evaluate(e)
			}
			_, loss := violation(c, a.Multipliers[k], values)
			a.excess += loss
		} else if c.Relation == gram.Nonnegative {
			a.excess += max(0, -a.Multipliers[k][0]) * math.Abs(a.Slacks[k])
		}
	}
}

// Lower returns the objective at the point, less what its violations and rounding may have added.
func (a *Audit) Lower() float64 { return a.Primal - Caution*(a.Loss+a.Rounding) }

// Upper returns the bound that the multipliers give. It needs [Audit.MeasureDual].
func (a *Audit) Upper() float64 { return a.Dual + Caution*(a.excess+a.Ordinary().Rounding) }

// ZeroIsFeasible reports whether the constants alone clearly satisfy every constraint.
func ZeroIsFeasible(s *system.System) bool {
	for _, c := range s.Constraints {
		values := make([]float64, len(c.Entries))
		for i, e := range c.Entries {
			values[i] = e.Constant
		}
		if slack, _ := violation(c, values, values); slack < 0 {
			return false
		}
	}
	return true
}

// Support returns the constraints whose multipliers matter.
func (a *Audit) Support() (ids []program.Constraint) {
	for k, c := range a.System.Constraints {
		if slices.ContainsFunc(a.Multipliers[k], func(m float64) bool { return m != 0 }) {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// Error bounds the distance of either objective from the value of the system. It needs [Audit.MeasureDual].
func (a *Audit) Error() float64 {
	return math.Abs(a.Dual-a.Primal) + (a.Primal - a.Lower()) + (a.Upper() - a.Dual)
}
