package sdp

import (
	"math"

	"github.com/gopep/gopep/internal/dense"
)

// exposure is how far an error of relative size 1 in every term would move the iterate's measures.
type exposure struct {
	// gap is in the units of μ; dual and primal are residuals, for unit columns.
	gap, dual, primal float64
}

// uncertainty is an exposure times the relative error that there is.
type uncertainty = exposure

// noise says which precision the iterate needs.
type noise struct {
	// scaled is for errors in the scaled vectors, and data for errors in the vectors as given.
	scaled, data exposure
	// cancelled is the most bits that cancel in a scaled vector.
	cancelled int
}

// magnitudes returns for each variable the sum of its coefficients' sizes, weighted by those of the atoms.
func (c *wideCone) magnitudes(atoms []float64) []float64 {
	sums := make([]float64, len(c.byVariable))
	for k, coefficients := range c.byVariable {
		for _, e := range coefficients {
			sums[k] += e.magnitude * atoms[e.index]
		}
	}
	return sums
}

// measureNoise reads the rounded iterate.
func (l *ladder) measureNoise() noise {
	s := l.solver
	var scaled, data []float64
	for i, lambda := range s.cone.lambda {
		scaled = append(scaled, lambda*s.cone.weight[i])
	}
	for _, y := range s.y {
		scaled = append(scaled, math.Abs(y))
	}
	data = append(data, scaled...)
	cancelled := 0
	for i, b := range s.cone.blocks {
		w, lengths := l.cone.blocks[i], b.dualLengths()
		bounds := make([]float64, b.vectors)
		for u := range bounds {
			if bounds[u] = dense.Dot(w.magnitudes.Row(u), lengths[b.vectors:]); lengths[u] > 0 {
				cancelled = max(cancelled, log2(bounds[u])-log2(lengths[u]))
			}
		}
		for _, p := range w.pairs {
			scaled = append(scaled, lengths[p.u]*lengths[p.v])
			data = append(data, bounds[p.u]*lengths[p.v]+lengths[p.u]*bounds[p.v])
		}
	}
	return noise{l.expose(scaled), l.expose(data), cancelled}
}

// dualLengths returns √(u'Zu) for each vector, and then for each unit vector.
func (b *block) dualLengths() []float64 {
	lengths := make([]float64, b.rows.Rows)
	for i := range lengths {
		for j, value := range b.rows.Row(i) {
			lengths[i] += value * b.lambda[j] * value
		}
		lengths[i] = math.Sqrt(lengths[i])
	}
	return lengths
}

func (l *ladder) expose(atoms []float64) (e exposure) {
	s, sizes := l.solver, l.cone.magnitudes(atoms)
	e.gap = s.tau() * sizes[len(s.objective)]
	for k, c := range s.objective {
		size, x := sizes[k]+math.Abs(c)*s.tau(), math.Abs(s.x[k])
		e = exposure{e.gap + x*size, max(e.dual, size/s.sizes.columns[k]), max(e.primal, x*s.sizes.columns[k])}
	}
	return e
}

// uncertainty returns what the residuals do not show: the errors of the data and of the residuals' own arithmetic.
func (l *ladder) uncertainty() uncertainty {
	if !l.on(wideScaling) {
		// The embedding bounds the traces of the iterate by those of its start.
		s, trace := l.solver, float64(l.solver.cone.degree+1)
		dual, primal := doubleRounding*trace*s.sizes.dual, doubleRounding*trace*s.sizes.slack
		return uncertainty{dual * s.sizes.slack, dual, primal}
	}
	data, scaled := math.Ldexp(1, -min(l.dataBits, l.arith.Bits())), doubleRounding
	if l.on(wideNewton) {
		scaled = 0
	}
	n := l.noise
	return uncertainty{data*n.data.gap + scaled*n.scaled.gap, data*n.data.dual + scaled*n.scaled.dual, data*n.data.primal + scaled*n.scaled.primal}
}

// plainError returns the direction's error in the dual equations, relative to the residual that it is meant to
// remove. The weighted error misses this where variables are nearly dependent, as their weights are then too small.
func (l *ladder) plainError(eta float64) float64 {
	s, d := l.solver, &l.solver.direction
	change := make([]float64, len(s.x))
	s.cone.adjoint(d.z, change)
	for i, row := range s.equalities {
		row.addTo(change, d.y[i])
	}
	worst := 0.0
	for k, c := range s.objective {
		worst = max(worst, math.Abs(change[k]-c*d.x[len(s.objective)]-eta*s.residual.x[k])/s.sizes.columns[k])
	}
	return worst / l.residualScale()
}

// residualScale is the dual residual against which a direction's error is judged.
func (l *ladder) residualScale() float64 {
	// Errors up to this share of the terms are ordinary rounding, and the weighted error judges them.
	const ordinary = 1e-6
	s := l.solver
	scale := max(s.dualResidual, s.remaining*s.firstDual)
	if l.on(wideNewton) && l.drivesResiduals() {
		return scale
	}
	return max(scale, ordinary*l.noise.scaled.dual)
}
