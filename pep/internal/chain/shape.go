package chain

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// shape guesses that a function's gradient is curvature·x plus a constant, at every sample or away from the solutions.
type shape struct {
	curvature  float64
	everywhere bool
}

func (s shape) covers(sample program.Sample) bool {
	return s.everywhere || !sample.Solution && !sample.G.IsZero()
}

// guesses returns combinations of a shape for each function. The curvatures are 0, the class's parameters,
// and for an operator ±1.
func guesses(p *program.Program) [][]shape {
	all := [][]shape{nil}
	for _, f := range p.Functions {
		curvatures := []float64{0}
		for _, argument := range f.Class.Arguments {
			if number.IsFinite(argument) {
				curvatures = append(curvatures, argument.Float64())
			}
		}
		if f.Class.Values == form.NoValues {
			curvatures = append(curvatures, 1, -1)
		}
		slices.Sort(curvatures)
		curvatures = slices.Compact(curvatures)
		var longer [][]shape
		for _, everywhere := range []bool{false, true} {
			for _, curvature := range curvatures {
				for _, guess := range all {
					longer = append(longer, append(slices.Clip(guess), shape{curvature, everywhere}))
				}
			}
		}
		all = longer[:min(len(longer), mostGuesses)]
	}
	return all
}

// equation says that a sample has its function's shape, as the reference sample has.
type equation struct {
	sample, reference *program.Sample
	curvature         float64
}

func (e equation) parts() system.Sum {
	return system.Sum{
		{Coef: 1, Vector: &e.sample.G}, {Coef: -1, Vector: &e.reference.G},
		{Coef: -e.curvature, Vector: &e.sample.X}, {Coef: e.curvature, Vector: &e.reference.X},
	}
}

// substitute returns each basis vector in the few that the shapes leave free, or false if those are too many.
// Each sample fixes its newest basis vector. The gauges are put at zero.
func (m *model) substitute(shapes []shape) (vectors dense.Matrix, ok bool) {
	equations := make([]*equation, len(m.units))
	for i, f := range m.Functions {
		first := slices.IndexFunc(f.Samples, func(s program.Sample) bool { return s.Solution && shapes[i].everywhere })
		if first < 0 {
			first = slices.IndexFunc(f.Samples, shapes[i].covers)
		}
		for k, s := range f.Samples {
			if newest := len(s.G.Coefficients()) - 1; k != first && newest >= 0 && shapes[i].covers(s) && equations[newest] == nil {
				equations[newest] = &equation{&f.Samples[k], &f.Samples[first], shapes[i].curvature}
			}
		}
	}
	var free []int
	for i, e := range equations {
		if e == nil && !m.isGauged(i) {
			free = append(free, i)
		}
	}
	if len(free) == 0 || len(free) > largestState {
		return vectors, false
	}
	columns := dense.New(len(free), len(m.units))
	for k, i := range free {
		columns.Set(k, i, m.units[i])
	}
	rest := make([]float64, len(free))
	for i, e := range equations {
		if e == nil {
			continue
		}
		clear(rest)
		pivot := 0.0
		for _, part := range e.parts() {
			if coefs := part.Vector.Coefficients(); part.Coef != 0 {
				pivot += part.Coef * system.Coordinate(coefs, i)
				dense.Gemv(dense.NoTrans, part.Coef, columns.Slice(0, len(free), 0, len(coefs)), coefs, 1, rest)
			}
		}
		if pivot == 0 {
			return vectors, false
		}
		for k, x := range rest {
			columns.Set(k, i, -x/pivot)
		}
	}
	m.balance(columns)
	return columns.Transposed(), true
}

// balance scales each free vector so that it moves no point by more than 1. A gradient's steps add up.
func (m *model) balance(columns dense.Matrix) {
	image, reach := m.tape.At(columns.Transposed()), make([]float64, columns.Rows)
	for _, f := range m.Functions {
		for i := range f.Samples {
			x, _ := image.Sum(system.Sum{{Coef: 1, Vector: &f.Samples[i].X}})
			for k := range reach {
				reach[k] = max(reach[k], math.Abs(x[k]))
			}
		}
	}
	for k, size := range reach {
		dense.Scale(1/max(1, size), columns.Row(k))
	}
}

// restrictedValue is a variable under a guess: one of the few that are left, or none if -1, plus some products.
type restrictedValue struct {
	variable int
	products []system.SumProduct
}

// substituteValues gives each function one variable c, with f(x) = c + <g - curvature·x/2, x> on its shape, where
// its samples are exact. Other variables stay, unless they are fixed. It returns how many are left.
func (m *model) substituteValues(shapes []shape) (values []restrictedValue, count int) {
	values, count = make([]restrictedValue, m.variables), len(m.Functions)
	isSet := make([]bool, m.variables)
	for i, f := range m.Functions {
		for k, s := range f.Samples {
			if !shapes[i].covers(s) {
				continue
			}
			if j := valueOf(s); j >= 0 && !isSet[j] {
				x, g := &f.Samples[k].X, &f.Samples[k].G
				slope := system.Sum{{Coef: 1, Vector: g}, {Coef: -shapes[i].curvature / 2, Vector: x}}
				values[j], isSet[j] = restrictedValue{i, []system.SumProduct{{Coef: 1, U: slope, V: system.Sum{{Coef: 1, Vector: x}}}}}, true
			}
			for _, t := range s.Eps.Linear() {
				values[t.Variable], isSet[t.Variable] = restrictedValue{variable: -1}, true
			}
		}
	}
	for j := range values {
		switch {
		case isSet[j]:
		case m.fixed[j]:
			values[j].variable = -1
		default:
			values[j].variable, count = count, count+1
		}
	}
	return values, count
}
