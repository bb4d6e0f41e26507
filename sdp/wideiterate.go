package sdp

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/wide"
)

// wideTriple is a [triple] in high precision.
type wideTriple struct{ x, y, z wide.Vector }

// wideSystem is the iterate and the Newton system of the top rung. The solver's own fields hold them rounded.
//
// The dual point is exact: its residual must fall far below the rounding errors of its entries. The slack is not,
// as x defines it, and an error that is small in scaled coordinates leaves it in the cone.
type wideSystem struct {
	x, y, duals  wide.Vector // duals are the inequalities' multipliers
	primal, dual wide.Float
	residual     wideTriple

	arith          *wide.Arith // at the precision that the Schur matrix needs
	storage        wide.Matrix // M + E'ρE above E
	lower, reduced *wide.Factor
	slackImage     wide.Vector // F'r for the residual r of the slack
	growth, share  wide.Float  // of τ, and of the residuals, in the solution
	ray, solution  wideTriple
	movedDuals     wide.Vector
}

// pivotSlack is how many bits of a pivot must outlast the cancellation for it to count.
const pivotSlack = 16

func (l *ladder) newWideSystem() *wideSystem {
	s := l.solver
	triple := func() wideTriple {
		return wideTriple{make(wide.Vector, len(s.x)), make(wide.Vector, len(s.y)), make(wide.Vector, l.cone.size)}
	}
	w := &wideSystem{
		x: make(wide.Vector, len(s.x)).SetFloat64(s.x), y: make(wide.Vector, len(s.y)).SetFloat64(s.y),
		duals: make(wide.Vector, l.cone.inequalities), movedDuals: make(wide.Vector, l.cone.inequalities),
		residual: triple(), slackImage: make(wide.Vector, len(s.objective)), ray: triple(), solution: triple(),
		arith: wide.NewArith(leastWideBits), storage: wide.New(len(s.objective)+len(s.y), len(s.objective)),
	}
	for i, lambda := range s.cone.lambda {
		w.duals[i].SetFloat64(lambda * s.cone.weight[i])
	}
	for _, b := range l.cone.blocks {
		b.reserve()
	}
	return w
}

// evaluate is [Solver.evaluate] in high precision.
func (l *ladder) evaluate() (e evaluation) {
	s, c, w, a := l.solver, l.cone, l.system, l.arith
	m, r := len(s.objective), w.residual
	c.atoms.Set(w.duals)
	c.atoms[c.inequalities:].Set(w.y)
	for i, b := range c.blocks {
		b.adjointOfIterate(a, s.cone.blocks[i].lambda, c.atoms[b.firstAtom:])
	}
	c.gather(a, r.x)
	w.dual.Set(&r.x[m]).Negate()
	r.x[m].SetZero()
	for k := range m {
		e.image = max(e.image, math.Abs(r.x[k].Float64())/s.sizes.columns[k])
		a.AddProduct(&c.objective[k], &w.x[m])
		a.Sub(&r.x[k])
		a.Store(&r.x[k])
	}
	c.apply(a, s.cone.weight, w.x, r.y, r.z)
	r.round(s.residual)
	e.primal, e.dual = a.Dot(&w.primal, c.objective, w.x).Float64(), w.dual.Float64()
	a.Add(&w.primal)
	a.Sub(&w.dual)
	e.difference = a.Float64() / s.tau()
	a.AddDot(w.x, r.x)
	e.overlapX = a.Float64()
	a.AddDot(w.y, r.y)
	e.overlapY = a.Float64()
	return e
}

func (t wideTriple) round(out triple) {
	t.x.Round(out.x)
	t.y.Round(out.y)
	t.z.Round(out.z)
}

// prepareMove finds the dual point after a step, and reports whether it is inside the cone.
func (l *ladder) prepareMove(step float64) bool {
	s, w, a := l.solver, l.system, l.arith
	along, keep := l.stepWeights(step)
	var dz, factor wide.Float
	for i, weight := range s.cone.weight {
		a.AddProduct(a.Mul(&dz, along, &w.solution.z[i]), factor.SetFloat64(weight))
		a.AddProduct(keep, &w.duals[i])
		if a.Store(&w.movedDuals[i]).Sign() <= 0 {
			return false
		}
	}
	for k, b := range l.cone.blocks {
		solution := b.view(w.solution.z)
		for i, lambda := range s.cone.blocks[k].lambda {
			for j := range i + 1 {
				a.AddProduct(along, solution.At(i, j))
				if j == i {
					a.AddProduct(keep, factor.SetFloat64(lambda))
				}
				a.Store(b.factor.At(i, j))
			}
		}
		if f, _ := a.Cholesky(context.Background(), b.factor, nil); len(f.Dropped) > 0 {
			return false
		}
	}
	return true
}

// stepWeights returns the shares of the Newton solution and of the iterate in the next iterate.
func (l *ladder) stepWeights(step float64) (along, keep *wide.Float) {
	along, keep = new(wide.Float).SetFloat64(step), new(wide.Float).SetFloat64(1)
	l.arith.Add(keep)
	l.arith.AddProduct(along, &l.system.growth)
	return along, l.arith.Store(keep)
}

// commitMove adopts the prepared point, once the cone in double precision has moved there.
func (l *ladder) commitMove(step float64) {
	s, w, a := l.solver, l.system, l.arith
	along, keep := l.stepWeights(step)
	move := func(v, solution wide.Vector, rounded []float64) {
		for i := range v {
			a.AddProduct(keep, &v[i])
			a.AddProduct(along, &solution[i])
			rounded[i] = a.Store(&v[i]).Float64()
		}
	}
	move(w.x, w.solution.x, s.x)
	move(w.y, w.solution.y, s.y)
	w.duals, w.movedDuals = w.movedDuals, w.duals
	for i, lambda := range s.cone.lambda {
		s.cone.weight[i] = w.duals[i].Float64() / lambda
	}
	for i, b := range s.cone.blocks {
		eigenvectors, _ := b.lastRescaling()
		l.cone.blocks[i].rescaleExactly(a, eigenvectors, b.lambda)
	}
}
