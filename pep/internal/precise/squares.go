package precise

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

const (
	probeCount = 16
	// clearlyPositive is the share of its terms past which a form's value at a probe is no rounding error.
	clearlyPositive = 1e-6
)

// signTest finds the quadratic forms that are minus a sum of squares.
// Nearly all are indefinite, which a few random points show in double precision.
type signTest struct {
	*Dictionary
	units  []float64
	probes dense.Matrix
	values map[int][]float64 // of a vector, at each probe
}

func newSignTest(d *Dictionary, units []float64) signTest {
	random := rand.New(rand.NewPCG(1, 2))
	probes := dense.New(probeCount, len(units))
	for k := range probeCount {
		for i, unit := range units {
			// Sizes vary too: a form's positive directions may be a thin wedge.
			probes.Set(k, i, math.Ldexp(unit*(random.Float64()-0.5), random.IntN(6)))
		}
	}
	return signTest{d, units, probes, map[int][]float64{}}
}

func (t signTest) valuesOf(vector int) []float64 {
	if t.values[vector] == nil {
		rounded := t.Rounded[vector]
		t.values[vector] = make([]float64, probeCount)
		dense.Gemv(dense.NoTrans, 1, t.probes.Slice(0, probeCount, 0, len(rounded)), rounded, 0, t.values[vector])
	}
	return t.values[vector]
}

// negativeSquares reports whether the products are minus a sum of squares, and returns the vectors squared.
func (t signTest) negativeSquares(products []Product) (vectors [][]*big.Float, ok bool) {
	var sums, sizes [probeCount]float64
	for _, p := range products {
		coef, u, v := Float(p.Coef), t.valuesOf(p.U), t.valuesOf(p.V)
		for k := range probeCount {
			sums[k], sizes[k] = sums[k]+coef*u[k]*v[k], sizes[k]+math.Abs(coef*u[k]*v[k])
		}
	}
	for k, sum := range sums {
		if sum > clearlyPositive*sizes[k] {
			return nil, false
		}
	}
	basis, matrix := t.inOwnBasis(products)
	for {
		pivot := -1
		for i, row := range matrix {
			switch sign := Sign(row[i]); {
			case sign > 0:
				return nil, false
			case sign < 0 && pivot < 0:
				pivot = i
			}
		}
		if pivot < 0 {
			return vectors, !slices.ContainsFunc(matrix, func(row []*big.Float) bool { return len(trimmed(row)) > 0 })
		}
		row, vector := slices.Clone(matrix[pivot]), make([]*big.Float, len(t.BlockOf))
		for i, c := range row {
			if Sign(c) != 0 {
				t.Axpy(c, basis[i].Vector, vector)
				t.Axpy(Neg(t.Quo(c, row[pivot])), row, matrix[i])
			}
		}
		vectors = append(vectors, vector)
	}
}

// inOwnBasis returns a basis of the span of the products' vectors, and twice the symmetric matrix of their sum in it.
func (t signTest) inOwnBasis(products []Product) (basis []Pivot, matrix [][]*big.Float) {
	coordinates := map[int][]*big.Float{}
	for _, p := range products {
		for _, vector := range [2]int{p.U, p.V} {
			if coordinates[vector] != nil {
				continue
			}
			rest, multiples := t.eliminate(t.Vectors[vector], basis)
			if next, ok := t.newPivot(rest, t.units); ok {
				basis, multiples = append(basis, next), append(multiples, rest[next.Coordinate])
			}
			coordinates[vector] = multiples
		}
	}
	for range basis {
		matrix = append(matrix, make([]*big.Float, len(basis)))
	}
	for _, p := range products {
		for _, pair := range [2][2]int{{p.U, p.V}, {p.V, p.U}} {
			for i, c := range coordinates[pair[0]] {
				if Sign(c) != 0 {
					t.Axpy(t.Mul(p.Coef, c), coordinates[pair[1]], matrix[i])
				}
			}
		}
	}
	return basis, matrix
}
