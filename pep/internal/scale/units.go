package scale

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// GuessUnits makes the terms of each constraint as alike in size as least squares on their
// logarithms can (after Curtis and Reid). The result follows any change of the user's units,
// so L = 1e6 gives the same scaled problem as L = 1.
func GuessUnits(s *system.System) system.Units {
	// A vector is first represented by its two ends. Where a method forgets its start, the oldest entry is tiny
	// and misleads the fit, which the next pass then moves far. The newest entry alone is a better beginning there.
	logs, moved := fitLogs(s, 2, func(v []float64) int { return slices.IndexFunc(v, func(c float64) bool { return c != 0 }) })
	if moved > misledOctaves {
		logs, _ = fitLogs(s, 3, func(v []float64) int { return len(v) - 1 })
	}
	n := len(s.BlockOf)
	u := system.Units{Coordinates: powersOfTwo(logs[:n]), Variables: powersOfTwo(logs[n : n+s.Variables])}
	matchConstants(u, s)
	return u
}

// fitLogs returns the logarithms of the units of the coordinates, the variables and the rows. A vector is represented by its newest entry
// and one more: first the given one, and in later passes its largest. moved is how far the last pass moved the coordinates against each other.
func fitLogs(s *system.System, passes int, first func(vector []float64) int) (logs []float64, moved float64) {
	n := len(s.BlockOf)
	logs = make([]float64, n+s.Variables+s.Rows()+1)
	representative := make([]int, len(s.Vectors))
	for i, v := range s.Vectors {
		representative[i] = first(v)
	}
	for pass := range passes {
		fit, moves := sizeEquations(s, representative), slices.Clone(logs[:n])
		if pass > 0 {
			fit.discountSmallTerms(logs)
		}
		fit.solve(logs)
		if dense.Axpy(-1, logs[:n], moves); n > 0 {
			moved = slices.Max(moves) - slices.Min(moves)
		}
		units := powersOfTwo(logs[:n])
		for i, v := range s.Vectors {
			for at, c := range v {
				if best := representative[i]; math.Abs(c)*units[at] > math.Abs(v[best])*units[best] {
					representative[i] = at
				}
			}
		}
	}
	return logs, moved
}

func powersOfTwo(logs []float64) []float64 {
	powers := make([]float64, len(logs))
	for i, log := range logs {
		powers[i] = system.PowerOfTwo(log)
	}
	return powers
}

// matchConstants scales everything so that the largest constant is as large as its constraint's terms.
// Smaller constants, such as error tolerances, say little about the size of the solution.
func matchConstants(u system.Units, s *system.System) {
	norms, largest := u.Norms(s.Dictionary), 0.0
	for _, c := range s.Constraints {
		for _, e := range c.Entries {
			if size := u.Size(e, norms); size > 0 {
				largest = max(largest, math.Abs(e.Constant)/size)
			}
		}
	}
	if largest > 0 {
		factor := system.PowerOfTwo(math.Log2(largest) / 2)
		dense.Scale(factor, u.Coordinates)
		dense.Scale(factor*factor, u.Variables)
	}
}

// equation asks that offset + Σ logs[plus] = Σ logs[minus]/2: a term is as large as its row.
// An index of -1 is absent.
type equation struct {
	plus, minus    [2]int
	offset, weight float64
}

type equations []equation

func sizeEquations(s *system.System, representative []int) (fit equations) {
	// Only the ratios of the constants count here, so that no radius is far from where the fit starts.
	n, largest := len(s.BlockOf), 0.0
	for _, c := range s.Constraints {
		for _, e := range c.Entries {
			largest = max(largest, math.Abs(e.Constant))
		}
	}
	add := func(e system.Expr, row [2]int) {
		term := func(a, b int, coef, weight float64) {
			if log := math.Log2(math.Abs(coef)); !math.IsInf(log, 0) {
				fit = append(fit, equation{[2]int{a, b}, row, log, weight})
			}
		}
		term(-1, -1, e.Constant/system.OrOne(largest), constantWeight)
		for _, t := range e.Linear {
			term(n+t.Variable, -1, t.Coef, 1)
		}
		for _, p := range e.Products {
			u, v, a, b := s.Vectors[p.U], s.Vectors[p.V], representative[p.U], representative[p.V]
			term(len(u)-1, len(v)-1, p.Coef, 0.5)
			term(a, b, p.Coef*u[a]*v[b], 0.5)
		}
	}
	row := n + s.Variables
	for _, c := range s.Constraints {
		c.EachEntry(func(i, j int, _ float64, e system.Expr) { add(e, [2]int{row + i, row + j}) })
		row += c.Size
	}
	add(system.Expr{Linear: s.Objective.Linear, Products: s.Objective.Products}, [2]int{row, row})
	return fit
}

func (e equation) apply(logs []float64) float64 {
	sum := -(logs[e.minus[0]] + logs[e.minus[1]]) / 2
	for _, i := range e.plus {
		if i >= 0 {
			sum += logs[i]
		}
	}
	return sum
}

func (e equation) spread(value float64, out []float64) {
	out[e.minus[0]] -= value / 2
	out[e.minus[1]] -= value / 2
	for _, i := range e.plus {
		if i >= 0 {
			out[i] += value
		}
	}
}

// discountSmallTerms trusts less the terms far below their row: a tiny coefficient is often just tiny.
func (fit equations) discountSmallTerms(logs []float64) {
	for i, e := range fit {
		if shortfall := -(e.offset + e.apply(logs)); shortfall > 0 {
			fit[i].weight /= 1 + shortfall*shortfall/(smallTermOctaves*smallTermOctaves)
		}
	}
}

// solve improves logs by conjugate gradients on the normal equations, preconditioned by their diagonal.
func (fit equations) solve(logs []float64) {
	n := len(logs)
	diagonal, residual := slices.Repeat([]float64{fitRidge}, n), make([]float64, n)
	for _, e := range fit {
		e.spread(-e.weight*(e.offset+e.apply(logs)), residual)
		for _, i := range [4]int{e.plus[0], e.plus[1], e.minus[0], e.minus[1]} {
			if i >= 0 {
				diagonal[i] += e.weight
			}
		}
	}
	direction, image := make([]float64, n), make([]float64, n)
	previous := math.Inf(1)
	for range fitIterations {
		size := 0.0
		for i, r := range residual {
			size += r * r / diagonal[i]
		}
		if !(size > fitResidual) {
			return
		}
		for i, r := range residual {
			direction[i] = r/diagonal[i] + size/previous*direction[i]
		}
		clear(image)
		for _, e := range fit {
			e.spread(e.weight*e.apply(direction), image)
		}
		step := size / dense.Dot(direction, image)
		dense.Axpy(step, direction, logs)
		dense.Axpy(-step, image, residual)
		previous = size
	}
}

// Refit returns the sizes that the unknowns have at a point, within reach of the old units.
func Refit(u system.Units, p *system.Point) system.Units {
	fit := func(size, old float64) float64 {
		if !(size > 0) || math.IsInf(size, 0) {
			return old
		}
		return system.PowerOfTwo(math.Log2(max(size, mostShrinkage*old)))
	}
	fitted := system.Units{Coordinates: slices.Clone(u.Coordinates), Variables: slices.Clone(u.Variables)}
	for i, old := range u.Coordinates {
		fitted.Coordinates[i] = fit(system.Norm(p.Vectors.Row(i)), old)
	}
	for j, old := range u.Variables {
		fitted.Variables[j] = fit(math.Abs(p.Variables[j]), old)
	}
	return fitted
}
