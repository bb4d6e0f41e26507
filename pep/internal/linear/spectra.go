package linear

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// GuessSpectra returns spectra for the maps of a worst case, the shortest first, from a worst case of a relaxation.
// The value is stationary in an eigenvalue inside its range, so half its digits will do.
func GuessSpectra(p *program.Program, point *system.Point) []Spectra {
	single, several, longest := Spectra{}, Spectra{}, 0
	for number, f := range p.Functions {
		if !isLinear(f) {
			continue
		}
		low, high := spectralRange(f)
		values := ritzValues(f, point)
		for i, value := range values {
			switch margin := nearEnd * (high - low); {
			case !(value > low+margin):
				values[i] = low
			case value > high-margin:
				values[i] = high
			}
		}
		values = append(values, high, low)
		single[number], several[number] = values[:1], slices.Compact(slices.Sorted(slices.Values(values)))
		longest = max(longest, len(several[number]))
	}
	for number, values := range several {
		several[number] = slices.Repeat(values, longest)[:longest]
	}
	return []Spectra{single, several}
}

// spectralRange returns the bounds on a function's eigenvalues, or on its singular values.
func spectralRange(f *program.Function) (low, high float64) {
	first, last := f.Class.Arguments[0].Float64(), f.Class.Arguments[len(f.Class.Arguments)-1].Float64()
	return min(first, last), max(first, last)
}

// ritzValues fits a map to the samples, on the few axes that carry their inputs. It returns the Rayleigh
// quotient on the first axis, or if there are more, the eigenvalues or singular values on them all.
func ritzValues(f *program.Function, point *system.Point) []float64 {
	index := f.Index()
	if len(index.Forward) == 0 {
		index.Forward = index.Adjoint
	}
	var hub program.Sample
	if hubs := hubsOf(f); len(hubs) > 0 && slices.Contains(index.Forward, hubs[0]) {
		hub = f.Samples[hubs[0]]
	}
	// Differences from the solution leave out the part that an invariance leaves free.
	x, g := dense.New(len(index.Forward), point.Vectors.Cols), dense.New(len(index.Forward), point.Vectors.Cols)
	for at, i := range index.Forward {
		copy(x.Row(at), point.Vector(f.Samples[i].X.Sub(hub.X)))
		copy(g.Row(at), point.Vector(f.Samples[i].G.Sub(hub.G)))
	}
	n := x.Rows
	axes, variances := dense.New(n, n), make([]float64, n)
	if dense.Gemm(dense.NoTrans, dense.Trans, 1, x, x, 0, axes); !dense.SymEigen(axes, variances) {
		return nil
	}
	rank := 0
	for ; rank < min(n, mostRitzValues) && variances[n-1-rank] > leastVariance*variances[n-1]; rank++ {
		dense.Scale(1/math.Sqrt(variances[n-1-rank]), axes.Row(n-1-rank))
	}
	if rank == 0 {
		return nil
	}
	inputs, outputs, fitted := dense.New(rank, x.Cols), dense.New(rank, x.Cols), dense.New(rank, rank)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, axes.Slice(n-rank, n, 0, n), x, 0, inputs)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, axes.Slice(n-rank, n, 0, n), g, 0, outputs)
	isSingular := f.Class.Linearity == form.General
	if isSingular {
		inputs = outputs
	}
	dense.Gemm(dense.NoTrans, dense.Trans, 0.5, inputs, outputs, 0, fitted)
	dense.Gemm(dense.NoTrans, dense.Trans, 0.5, outputs, inputs, 1, fitted)
	values := make([]float64, 1+rank)
	if values[0] = fitted.At(rank-1, rank-1); !dense.SymEigen(fitted, values[1:]) {
		return nil
	}
	for i := 0; i < len(values) && isSingular; i++ {
		values[i] = math.Sqrt(max(0, values[i]))
	}
	return slices.Compact(values)
}
