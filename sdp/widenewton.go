package sdp

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/wide"
)

// factorise is [factorisation.update] in high precision. It reports whether every pivot outlasted the cancellation.
func (l *ladder) factorise(ctx context.Context) (whole bool, err error) {
	c, w, f := l.cone, l.system, l.solver.factors
	a, m, p := w.arith, len(c.objective), len(w.y)
	schur, solved := w.storage.Slice(0, m, 0, m), w.storage.Slice(m, m+p, 0, m)
	if err := c.assemble(ctx, a, l.solver.cone.weight, schur); err != nil {
		return false, err
	}
	for k := range m {
		f.diagonal[k] = schur.At(k, k).Float64()
	}
	f.weighEqualities()
	for i, root := range f.rootOfRho {
		if !allFinite(root) {
			f.rootOfRho[i] = 1
		}
		row := solved.Row(i)
		row.Zero()
		for _, e := range c.byAtom[c.inequalities+i] {
			if e.index < m {
				a.Add(&row[e.index])
				a.Add(e.value)
				a.Store(&row[e.index])
			}
		}
	}
	c.addEqualities(a, f.rootOfRho, schur)
	if w.lower, err = a.Cholesky(ctx, w.storage, pivotFloors(a, schur)); err != nil {
		return false, err
	}
	reduced := wide.New(p, p)
	if w.reduced != nil {
		reduced = w.reduced.Matrix
	}
	a.Gram(reduced, solved)
	w.reduced, err = a.Cholesky(ctx, reduced, pivotFloors(a, reduced))
	return len(w.lower.Dropped)+len(w.reduced.Dropped) == 0, err
}

func pivotFloors(a *wide.Arith, m wide.Matrix) []int {
	floors := make([]int, m.Rows)
	for k := range floors {
		floors[k] = m.At(k, k).Log2() - a.Bits() + pivotSlack
	}
	return floors
}

// newtonSolver is [Solver.newtonSolver] in high precision. Where the start is far from the solution's
// scale, the ray is huge and cancels against the rest of the direction, so only their sum is rounded.
// The error is left to [ladder.newtonError].
func (l *ladder) newtonSolver(ctx context.Context) newtonSolver {
	s, c, w, a := l.solver, l.cone, l.system, l.arith
	number := func(x float64) *wide.Float { return new(wide.Float).SetFloat64(x) }
	w.residual.z.SetFloat64(s.cone.symmetrised(s.residual.z))
	c.adjoint(w.arith, s.cone.weight, nil, w.residual.z, w.slackImage)

	clear(s.rhs.z)
	s.cone.addIterate(-2, s.rhs.z)
	slope := l.solveReduced(s.rhs.z, 1, w.ray)
	a.Add(number(2*s.tau()*s.kappa + s.gapResidual))
	a.Sub(slope)
	if a.Store(slope).Sign() != 0 {
		a.Inv(slope, slope)
	}
	return func(_ bool, eta, tauKappa float64) (growth, inaccuracy float64) {
		if ctx.Err() != nil {
			return 0, math.Inf(1)
		}
		d := w.solution
		a.Add(l.solveReduced(s.cone.symmetrised(s.direction.s), eta, d))
		a.Add(number(tauKappa - eta*s.gapResidual))
		a.Mul(&w.growth, a.Store(&w.growth), slope)
		a.Axpy(&w.growth, w.ray.x, d.x)
		a.Axpy(&w.growth, w.ray.y, d.y)

		a.Add(number(eta))
		a.Add(&w.growth)
		share := a.Store(&w.share)
		c.apply(w.arith, s.cone.weight, d.x, nil, d.z)
		var entry wide.Float
		for i := range d.z {
			a.Add(entry.SetFloat64(s.direction.s[i]))
			a.AddProduct(&w.growth, &w.ray.z[i])
			a.SubProduct(share, &w.residual.z[i])
			a.Sub(&d.z[i])
			a.Store(&d.z[i])
		}
		d.round(s.direction.triple)
		return w.growth.Float64(), 0
	}
}

// symmetrised makes each block of v exactly symmetric, and returns v.
func (c *cone) symmetrised(v []float64) []float64 {
	for _, b := range c.blocks {
		b.view(v).MirrorLower()
	}
	return v
}

// solveReduced sets d.x and d.y for ds + dz = target and the share eta of the residuals, and d.z to the
// target. It returns the [Solver.gapChange] of the solution, whose dz is target - eta·r - F dx.
func (l *ladder) solveReduced(target []float64, eta float64, d wideTriple) *wide.Float {
	s, c, w := l.solver, l.cone, l.system
	a, m, r := w.arith, len(c.objective), w.residual
	share, by := new(wide.Float).SetFloat64(eta), make(wide.Vector, len(d.y))
	var root wide.Float
	for i := range by {
		a.Mul(&by[i], share, &r.y[i]).Negate()
		root.SetFloat64(s.factors.rootOfRho[i])
		a.Mul(&d.y[i], a.Mul(&d.y[i], &by[i], &root), &root)
	}
	d.z.SetFloat64(target)
	c.adjoint(a, s.cone.weight, d.y, d.z, d.x[:m])
	for k := range m {
		a.Add(&d.x[k])
		a.SubProduct(share, &w.slackImage[k])
		a.SubProduct(share, &r.x[k])
		a.Store(&d.x[k])
	}
	w.solve(d.x[:m], d.y.Set(by))

	a.AddDot(w.x, r.x)
	overlap := a.Store(new(wide.Float))
	a.SubProduct(share, overlap)
	a.AddDot(r.x, d.x)
	a.AddDot(r.y, d.y)
	a.SubDot(w.slackImage, d.x)
	a.AddDot(w.y, by)
	rz := s.residual.z
	a.Add(root.SetFloat64(dense.Dot(rz, target) - eta*dense.Dot(rz, rz) + s.cone.dotIterate(target) - eta*s.cone.dotIterate(rz)))
	return a.Store(overlap)
}

// solve is [factorisation.solve] in high precision, for a g that includes E'ρh.
func (w *wideSystem) solve(g, h wide.Vector) {
	a, solved := w.arith, w.storage.Slice(len(g), w.storage.Rows, 0, len(g))
	a.SolveLower(w.lower, g)
	for i := range h {
		a.Add(&h[i])
		a.SubDot(g, solved.Row(i))
		a.Store(&h[i])
	}
	a.SolveLower(w.reduced, h)
	a.SolveLowerTrans(w.reduced, h)
	for k := range g {
		a.Add(&g[k])
		for i := range h {
			a.AddProduct(solved.At(i, k), &h[i])
		}
		a.Store(&g[k])
	}
	a.SolveLowerTrans(w.lower, g)
}

// newtonError returns the error in the first two equations: weighted and relative to μ, or
// relative to the dual residual that the step is meant to remove, whichever is larger.
func (l *ladder) newtonError() float64 {
	d, share := l.system.solution, &l.system.share
	s, c, a := l.solver, l.cone, l.arith
	m := len(c.objective)
	image := make(wide.Vector, m)
	c.adjoint(a, s.cone.weight, d.y, d.z, image)
	var weighted, plain float64
	for k := range image {
		a.Add(&image[k])
		a.SubProduct(share, &l.system.residual.x[k])
		size := math.Abs(a.Float64())
		weighted, plain = weighted+size*s.weights[k], max(plain, size/s.sizes.columns[k])
	}
	for i := range d.y {
		addSparseDot(a, c.byAtom[c.inequalities+i], d.x)
		a.AddProduct(share, &l.system.residual.y[i])
		weighted += math.Abs(a.Float64()) * s.weights[m+1+i]
	}
	return max(weighted/s.mu, plain/l.residualScale())
}
