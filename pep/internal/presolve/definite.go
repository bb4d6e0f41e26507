package presolve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// prober tests quadratic forms for a sign. Nearly all are indefinite, which a few random points show at once.
type prober struct {
	*system.Dictionary
	values dense.Matrix // each vector at each point
}

func newProber(d *system.Dictionary, units []float64) prober {
	random := rand.New(rand.NewPCG(1, 2))
	points := dense.New(probeCount, len(d.BlockOf))
	for k := range probeCount {
		for i, unit := range units {
			// Sizes vary too: a form's positive directions may be a thin wedge.
			points.Set(k, i, unit*(random.Float64()-0.5)*float64(int(1)<<random.IntN(probeOctaves)))
		}
	}
	p := prober{d, dense.New(len(d.Vectors), probeCount)}
	for i, v := range d.Vectors {
		for k := range probeCount {
			p.values.Set(i, k, dense.Dot(v, points.Row(k)[:len(v)]))
		}
	}
	return p
}

// negativeSquares reports whether the products are minus a sum of squares, and returns the vectors squared.
func (p prober) negativeSquares(products []system.Product) (vectors [][]float64, ok bool) {
	for k := range probeCount {
		var sum, size float64
		for _, t := range products {
			value := t.Coef * p.values.At(t.U, k) * p.values.At(t.V, k)
			sum, size = sum+value, size+math.Abs(value)
		}
		if sum > clearlyPositive*size {
			return nil, false
		}
	}
	return expand(p.Dictionary, products).negativeSquares(len(p.BlockOf))
}

// expansion is a quadratic form written out on its support, with the size of what each entry was summed from.
type expansion struct {
	support     []int
	value, size dense.Matrix
}

func expand(d *system.Dictionary, products []system.Product) expansion {
	position := slices.Repeat([]int{-1}, len(d.BlockOf))
	var x expansion
	for _, t := range products {
		for _, vector := range [2]int{t.U, t.V} {
			for i, c := range d.Vectors[vector] {
				if c != 0 && position[i] < 0 {
					position[i] = len(x.support)
					x.support = append(x.support, i)
				}
			}
		}
	}
	n := len(x.support)
	x.value, x.size = dense.New(n, n), dense.New(n, n)
	for _, t := range products {
		for i, a := range d.Vectors[t.U] {
			if a == 0 {
				continue
			}
			for j, b := range d.Vectors[t.V] {
				if b != 0 {
					x.add(position[i], position[j], t.Coef*a*b/2)
					x.add(position[j], position[i], t.Coef*a*b/2)
				}
			}
		}
	}
	return x
}

func (x expansion) add(i, j int, value float64) {
	x.value.Row(i)[j] += value
	x.size.Row(i)[j] += math.Abs(value)
}

// at returns an entry, or 0 if it is only rounding. The test does not depend on the coordinates' units.
func (x expansion) at(i, j int) float64 {
	if value := x.value.At(i, j); math.Abs(value) > longCancellation*x.size.At(i, j) {
		return value
	}
	return 0
}

// negativeSquares completes squares, taking as pivot the diagonal entry with the least cancellation.
func (x expansion) negativeSquares(coordinates int) (vectors [][]float64, ok bool) {
	n := len(x.support)
	for {
		pivot, best := -1, 0.0
		for i := range n {
			switch d := x.at(i, i); {
			case d > 0:
				return nil, false
			case d < 0 && -d/x.size.At(i, i) > best:
				pivot, best = i, -d/x.size.At(i, i)
			}
		}
		if pivot < 0 {
			return vectors, x.isZero()
		}
		row, vector := make([]float64, n), make([]float64, coordinates)
		for j := range row {
			row[j] = x.at(pivot, j)
			vector[x.support[j]] = row[j]
		}
		vectors = append(vectors, vector)
		for i, a := range row {
			for j := 0; j < n && a != 0; j++ {
				x.add(i, j, -a*row[j]/row[pivot])
			}
		}
	}
}

func (x expansion) isZero() bool {
	for i := range x.support {
		for j := range i + 1 {
			if x.at(i, j) != 0 {
				return false
			}
		}
	}
	return true
}
