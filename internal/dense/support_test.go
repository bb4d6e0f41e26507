package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

func (s isa) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[s] }

// available returns the instruction sets that this machine has.
func available() []isa {
	if best() == avx512 {
		return []isa{portable, avx2, avx512}
	}
	return slices.Compact([]isa{portable, best()})
}

// eachISA runs test on every instruction set that the machine has.
func eachISA(t *testing.T, test func(t *testing.T, s isa, rng *rand.Rand)) {
	for _, s := range available() {
		t.Run(s.String(), func(t *testing.T) { test(t, s, seeded()) })
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// sizes returns 0 to small, and both sides of each edge.
func sizes(small int, edges ...int) (all []int) {
	for n := range small + 1 {
		all = append(all, n)
	}
	for _, edge := range edges {
		all = append(all, edge-1, edge, edge+1)
	}
	return all
}

// fence surrounds test matrices. A kernel that reads it ruins its result, and one that writes it is caught.
const fence = 1e99

// fenced returns a random view into a larger matrix, and a check that nothing around the view has changed.
func fenced(rng *rand.Rand, rows, cols int) (view Matrix, intact func(*testing.T)) {
	left := rng.IntN(3)
	outer := New(rows+2, left+cols+rng.IntN(3))
	fill(outer, func() float64 { return fence })
	view = outer.Slice(1, rows+1, left, left+cols)
	fill(view, rng.NormFloat64)
	return view, func(t *testing.T) {
		t.Helper()
		for i := range outer.Rows {
			for j, v := range outer.Row(i) {
				if inside := i > 0 && i <= rows && j >= left && j < left+cols; !inside && v != fence {
					require.Failf(t, "write outside the view", "%d x %d, at (%d, %d)", rows, cols, i-1, j-left)
				}
			}
		}
	}
}

func random(rng *rand.Rand, rows, cols int) Matrix {
	m, _ := fenced(rng, rows, cols)
	return m
}

func randomVector(rng *rand.Rand, n int) []float64 { return random(rng, 1, n).Row(0) }

func asRow(x []float64) Matrix { return Matrix{1, len(x), len(x), x} }

func fill(m Matrix, value func() float64) {
	for i := range m.Rows {
		for j := range m.Cols {
			m.Set(i, j, value())
		}
	}
}

func fillUpper(m Matrix, v float64) {
	for i := range m.Rows {
		for j := i + 1; j < m.Cols; j++ {
			m.Set(i, j, v)
		}
	}
}

// definite returns a well-conditioned positive definite matrix, whose lower triangle is well conditioned too.
func definite(rng *rand.Rand, n int) Matrix {
	a := symmetric(rng, n)
	for i := range n {
		a.Set(i, i, 4*math.Sqrt(float64(n))+2+rng.Float64())
	}
	return a
}

func symmetric(rng *rand.Rand, n int) Matrix {
	a := random(rng, n, n)
	a.MirrorLower()
	return a
}

func general(m Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: max(m.Stride, 1), Data: m.Data}
}

func upperOf(m Matrix) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: max(m.Stride, 1), Data: m.Data}
}

func lowerOf(m Matrix) blas64.Triangular {
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: m.Rows, Stride: max(m.Stride, 1), Data: m.Data}
}

func blasTranspose(t Transpose) blas.Transpose {
	if t == Trans {
		return blas.Trans
	}
	return blas.NoTrans
}

// gonumProduct returns alpha op(a) op(b).
func gonumProduct(ta, tb Transpose, alpha float64, a, b Matrix) Matrix {
	rows, depth := a.shape(ta)
	_, cols := b.shape(tb)
	c := New(rows, cols)
	if rows*cols*depth > 0 {
		blas64.Gemm(blasTranspose(ta), blasTranspose(tb), alpha, general(a), general(b), 0, general(c))
	}
	return c
}

func requireClose(t *testing.T, wanted part, want, got Matrix, tolerance float64) {
	t.Helper()
	require.Equal(t, [2]int{want.Rows, want.Cols}, [2]int{got.Rows, got.Cols})
	for i := range want.Rows {
		for j, v := range want.Row(i) {
			if (wanted == whole || j <= i) && !(math.Abs(v-got.At(i, j)) <= tolerance) {
				require.Failf(t, "matrices differ", "%d x %d, at (%d, %d): want %g, got %g",
					want.Rows, want.Cols, i, j, v, got.At(i, j))
			}
		}
	}
}

// rounding is the tolerance for sums of n terms of size 1.
func rounding(n int) float64 { return 16 * unitRoundoff * float64(n+4) }
