package evidence

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// slopeShare returns the finest scale among a function's slopes: mu/L, or how unlike g and L·x are
// at the samples where they are most alike. A step of 1e12/mu shows only here, since the unit of g absorbs it.
func (s *surveyor) slopeShare(f *program.Function) float64 {
	found := slopes(f.Class)
	if found == nil {
		return 1
	}
	least, largest := slices.Min(found), slices.Max(found)
	share := least / largest
	// The unit of a gradient lies between the slopes, and a branch of the worst case may lie at the steeper.
	s.Reach = max(s.Reach, 1/share)
	for _, slope := range []float64{least, largest} {
		evenest := 0.0
		for i := 1; i < len(f.Samples); i++ {
			x := slope * s.probe(f.Samples[i].X.Recipe()).distance(s.probe(f.Samples[i-1].X.Recipe()))
			g := s.probe(f.Samples[i].G.Recipe()).distance(s.probe(f.Samples[i-1].G.Recipe()))
			if x > 0 && g > 0 {
				evenest = max(evenest, min(x, g)/max(x, g))
			}
		}
		if evenest > 0 {
			share = min(share, evenest)
		}
	}
	return share
}

func (p probe) distance(q probe) float64 {
	for k := range p {
		p[k] -= q[k]
	}
	return p.length()
}

// slopes returns the ratios of g to x at which the terms of a condition, a·x² + b·x·g + c·g², balance. They are about mu and L.
func slopes(class form.Class) (found []float64) {
	add := func(slope float64) {
		if slope > 0 && !math.IsInf(slope, 0) {
			found = append(found, slope)
		}
	}
	for _, condition := range class.Conditions {
		var a, b, c float64
		for _, product := range condition.Lower[0][0].Products {
			u, v, coef := fieldSizes(product.U), fieldSizes(product.V), math.Abs(product.Coef.Float)
			a += coef * u[form.Point] * v[form.Point]
			b += coef * (u[form.Point]*v[form.Gradient] + u[form.Gradient]*v[form.Point])
			c += coef * u[form.Gradient] * v[form.Gradient]
		}
		if b*b > 4*a*c {
			add(2 * a / b)
			add(b / (2 * c))
		} else {
			add(math.Sqrt(a / c))
		}
	}
	return found
}

// fieldSizes returns a factor's largest coefficient of a point, and of a gradient.
func fieldSizes(factor []form.Term) (sizes [2]float64) {
	for _, t := range factor {
		if t.Role != form.Own {
			sizes[t.Field] = max(sizes[t.Field], math.Abs(t.Coef.Float))
		}
	}
	return sizes
}
