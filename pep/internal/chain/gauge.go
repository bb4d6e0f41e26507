package chain

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// An invariance leaves the dual problem without an interior, so each one that is found sets a hub to zero.
// There are two kinds: all points move together, or a linear function passes between the terms of a sum.

// findGauges tries a translation on the first hub, if that is a point, and a tilt on each hub after the points.
func (m *model) findGauges(points int) {
	for k, hub := range m.hubs {
		if 0 < k && k < points {
			continue
		}
		direction := make([]float64, len(m.units))
		direction[hub] = 1
		translation := 0.0
		if k < points {
			translation = 1
			for _, i := range m.hubs[:points] {
				direction[i] = 1
			}
		}
		if tilts := m.extend(direction, translation); m.isInvariant(direction, tilts, m.units[hub]) {
			m.gauges = append(m.gauges, evidence.Gauge{Coordinate: hub, Direction: direction})
		}
	}
}

func (m *model) isGauged(coordinate int) bool {
	return slices.ContainsFunc(m.gauges, func(g evidence.Gauge) bool { return g.Coordinate == coordinate })
}

// extend completes a move of the hubs, so that every point moves by translation, and every gradient of function i
// by tilts[i], as that at its solution does. Each basis vector follows from a sample of which it is the newest.
func (m *model) extend(direction []float64, translation float64) (tilts []float64) {
	type requirement struct {
		coefs []float64
		move  float64
	}
	required, tilts := make([]requirement, len(m.units)), make([]float64, len(m.Functions))
	require := func(coefs []float64, move float64) {
		if last := len(coefs) - 1; last >= 0 && required[last].coefs == nil && !slices.Contains(m.hubs, last) {
			required[last] = requirement{coefs, move}
		}
	}
	for i, f := range m.Functions {
		for _, s := range f.Samples {
			if coefs := s.G.Coefficients(); s.Solution {
				tilts[i] = dense.Dot(coefs, direction[:len(coefs)])
			}
		}
		for _, s := range f.Samples {
			require(s.G.Coefficients(), tilts[i])
		}
	}
	for _, f := range m.Functions {
		for _, s := range f.Samples {
			require(s.X.Coefficients(), translation)
		}
	}
	for i, r := range required {
		if r.coefs != nil {
			direction[i] = (r.move - dense.Dot(r.coefs[:i], direction[:i])) / r.coefs[i]
		}
	}
	return tilts
}

// isInvariant tests a move of size unit on the objective and the constraints, at a random point.
func (m *model) isInvariant(direction, tilts []float64, unit float64) bool {
	plane, random := dense.New(len(direction), 2), rand.New(rand.NewPCG(1, 1))
	for i, weight := range direction {
		plane.Set(i, 0, m.units[i]*random.NormFloat64())
		plane.Set(i, 1, unit*weight)
	}
	image, shifts := m.tape.At(plane), make([]float64, m.variables)
	for i, f := range m.Functions {
		for k, s := range f.Samples {
			if j := valueOf(s); j >= 0 {
				x, _ := image.Sum(system.Sum{{Coef: unit * tilts[i], Vector: &f.Samples[k].X}})
				shifts[j] = x[0]
			}
		}
	}
	return !slices.ContainsFunc(append(slices.Clip(m.constraints), m.objective), func(e system.Factored) bool {
		var form, noise [3]float64
		image.AddProducts(form[:], noise[:], 1, e.Products)
		linear, allowed := 2*form[1], noise[0]+noise[1]+noise[2]
		for _, t := range e.Linear {
			linear, allowed = linear+t.Coef*shifts[t.Variable], allowed+math.Abs(t.Coef*shifts[t.Variable])
		}
		return math.Abs(linear)+math.Abs(form[2]) > rounding*allowed
	})
}
