package sdp

import (
	"math/big"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/wide"
)

// Point is a primal and a dual point. Read as a certificate, X is a direction in which the
// primal is unbounded, or the dual part a direction that shows the primal infeasible.
type Point struct {
	X []float64
	// Factors holds for each block the rows of a square F with Z = FF'.
	Factors [][][]float64
	// Inequalities and Equalities are the multipliers of those rows.
	Inequalities, Equalities []float64
}

// Point returns a copy of the current iterate, for the problem as it was given.
func (s *Solver) Point() Point {
	r, tau := s.reduction, s.tau()
	point := Point{
		X:            make([]float64, len(r.original.Objective)),
		Inequalities: make([]float64, len(s.cone.rows)),
		Equalities:   make([]float64, len(r.original.Equalities)),
	}
	if r.certificate != nil {
		copy(point.X, r.certificate.X)
		copy(point.Equalities, r.certificate.Equalities)
		for _, b := range s.cone.blocks {
			zero := make([][]float64, b.n)
			for i := range zero {
				zero[i] = make([]float64, b.n)
			}
			point.Factors = append(point.Factors, zero)
		}
		return point
	}
	for k, old := range r.variables {
		point.X[old] = s.x[k] / tau
	}
	for i, old := range r.equalities {
		point.Equalities[old] = s.y[i] / tau
	}
	for i, l := range s.cone.lambda {
		point.Inequalities[i] = l * s.cone.weight[i] / tau
	}
	for _, b := range s.cone.blocks {
		point.Factors = append(point.Factors, b.dualFactor(tau))
	}
	return point
}

// point is [Solver.Point] in high precision.
func (l *ladder) point() conic.Point {
	s, a := l.solver, l.arith
	r, point := s.reduction, widenPoint(s.Point())
	copy(point.X, l.witness.x.Big())
	copy(point.Equalities, l.witness.equalities.Big())
	if !l.on(wideScaling) {
		return point
	}
	tau := new(wide.Float).SetFloat64(s.tau())
	if l.on(wideNewton) {
		w := l.system
		tau = &w.x[len(s.objective)]
		var quotient wide.Float
		inverse := a.Inv(new(wide.Float), tau)
		for k, old := range r.variables {
			point.X[old] = a.Mul(&quotient, &w.x[k], inverse).Big()
		}
		for i, old := range r.equalities {
			point.Equalities[old] = a.Mul(&quotient, &w.y[i], inverse).Big()
		}
		for i := range w.duals {
			point.Inequalities[i] = a.Mul(&quotient, &w.duals[i], inverse).Big()
		}
	}
	for i, b := range l.cone.blocks {
		point.Factors[i] = b.dualFactor(a, s.cone.blocks[i].lambda, tau).Big()
	}
	return point
}

func (l *ladder) objectives() (primal, dual *big.Float) {
	if !l.on(wideNewton) {
		return big.NewFloat(l.solver.progress.Primal), big.NewFloat(l.solver.progress.Dual)
	}
	w, a := l.system, l.arith
	inverse := a.Inv(new(wide.Float), &w.x[len(w.x)-1])
	return a.Mul(new(wide.Float), &w.primal, inverse).Big(), a.Mul(inverse, &w.dual, inverse).Big()
}
