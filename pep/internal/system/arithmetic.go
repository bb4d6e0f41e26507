package system

import (
	"math"

	"github.com/gopep/gopep/internal/dense"
)

// Norm returns the Euclidean length.
func Norm(v []float64) float64 { return math.Sqrt(dense.Dot(v, v)) }

func Square(x float64) float64 { return x * x }

// Unpack returns the symmetric matrix of order n with the given lower triangle.
func Unpack(lower []float64, n int) dense.Matrix {
	matrix := dense.New(n, n)
	for i := range n {
		copy(matrix.Row(i), lower[Packed(i, 0):Packed(i+1, 0)])
	}
	matrix.MirrorLower()
	return matrix
}

// UpTo returns 0, 1, ..., n-1.
func UpTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func BasisVector(i int) []float64 { return append(make([]float64, i), 1) }

// Coordinate returns entry i of a vector whose trailing zeros are left off.
func Coordinate(vector []float64, i int) float64 {
	if i < len(vector) {
		return vector[i]
	}
	return 0
}

// OrOne returns x, or 1 in place of 0.
func OrOne(x float64) float64 {
	if x == 0 {
		return 1
	}
	return x
}

// Packed returns the position of entry (i, j), j <= i, in a lower triangle.
func Packed(i, j int) int { return i*(i+1)/2 + j }

// CleanSum returns a + b, or 0 if only rounding is left of it.
func CleanSum(a, b float64) float64 {
	if sum := a + b; math.Abs(sum) > Cancellation*math.Abs(a) {
		return sum
	}
	return 0
}

// PowerOfTwo returns the power of two nearest to 2^log. Scaling by it rounds nothing.
func PowerOfTwo(log float64) float64 {
	return math.Ldexp(1, int(math.Round(max(-maxExponent, min(maxExponent, log)))))
}

// Times returns the product of two matrices.
func Times(a, b dense.Matrix) dense.Matrix {
	product := dense.New(a.Rows, b.Cols)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, a, b, 0, product)
	return product
}
