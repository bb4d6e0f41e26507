package wide

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const referenceBits = 4000

func reference() *big.Float { return new(big.Float).SetPrec(referenceBits) }

// random returns a number of so many bits, whose size is within 2^±spread.
func random(r *rand.Rand, bits, spread int) *big.Float {
	x := new(big.Float).SetPrec(uint(bits))
	for shift := 0; shift < bits; shift += 50 {
		x.Add(x, new(big.Float).SetMantExp(big.NewFloat(r.NormFloat64()), -shift))
	}
	return x.SetMantExp(x, r.IntN(2*spread+1)-spread)
}

func randomMatrix(r *rand.Rand, rows, cols, bits int) Matrix {
	m := New(rows, cols)
	for i := range m.data {
		if r.IntN(8) > 0 {
			m.data[i].SetBig(random(r, bits, 3))
		}
	}
	return m
}

func requireWithin(t *testing.T, want *big.Float, got *Float, log2 int) {
	t.Helper()
	if difference := reference().Sub(want, got.Big()); difference.Sign() != 0 {
		require.LessOrEqual(t, difference.MantExp(nil), log2)
	}
}

func TestConversionsAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var z Float
	for range 500 {
		x := random(r, 1+r.IntN(400), 2000)
		require.Zero(t, x.Cmp(z.SetBig(x).Big()))
		require.Equal(t, x.MantExp(nil), z.Log2())
	}
	for _, x := range []float64{0, 1, -1, 0.1, -1e300, 0x1p56, 0x1p-56, 3e-310, math.MaxFloat64, math.SmallestNonzeroFloat64} {
		assert.Zero(t, big.NewFloat(x).Cmp(z.SetFloat64(x).Big()))
		assert.Zero(t, x-z.Float64())
	}
	assert.Zero(t, z.SetBig(nil).Sign())
}

func TestScalarsMatchBigFloat(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var x, y, z Float
	for range 500 {
		a := NewArith(50 + r.IntN(900))
		u, v := random(r, 1+r.IntN(900), 1500), random(r, 1+r.IntN(900), 100)
		x.SetBig(u)
		y.SetBig(v)
		check := func(want *big.Float, got *Float) { requireWithin(t, want, got, want.MantExp(nil)-a.Bits()+6) }
		check(reference().Mul(u, v), a.Mul(&z, &x, &y))
		check(reference().Quo(big.NewFloat(1), u), a.Inv(&z, &x))
		check(reference().Sqrt(reference().Quo(big.NewFloat(1), reference().Abs(u))), a.InvSqrt(&z, &x))
		a.Add(&y)
		a.Sub(&x)
		requireWithin(t, reference().Sub(v, u), a.Store(&z), max(x.Log2(), y.Log2())-a.Bits()+2)
	}
}

func TestLongSumsDoNotOverflow(t *testing.T) {
	const terms = 50000
	full := reference().Sub(reference().SetMantExp(big.NewFloat(1), 4*digitBits), big.NewFloat(1))
	x, a := new(Float).SetBig(full), NewArith(600)
	for range terms {
		a.SubProduct(x, x)
	}
	want := reference().Mul(reference().Mul(full, full), big.NewFloat(-terms))
	assert.Zero(t, want.Cmp(a.Store(x).Big()))
}

func TestProductsMatchDots(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, c := range []struct{ rows, cols, depth, bits, right int }{
		{3, 4, 5, 200, 200}, {9, 20, 13, 112, 112}, {100, 9, 10, 300, 53}, {8, 8, 700, 500, 500}, {2, 2, 0, 100, 100},
	} {
		a, exact := NewArith(c.bits), NewArith(3*c.bits)
		x, y, got := randomMatrix(r, c.rows, c.depth, c.bits), randomMatrix(r, c.cols, c.depth, c.right), New(c.rows, c.cols)
		x.Row(0).Zero()
		exact.Scale(new(Float).SetFloat64(1e-200), x.Row(1))
		a.Product(got, x, y.T())
		for i := range c.rows {
			size := map[int]int{0: LogOfZero, 1: -664}[i]
			for j := range c.cols {
				requireWithin(t, exact.Dot(new(Float), x.Row(i), y.Row(j)).Big(), got.At(i, j), size+16-c.bits)
			}
		}
	}
}

func TestProductsIgnoreTheScaleOfTheInnerIndex(t *testing.T) {
	const n = 12
	r, a := rand.New(rand.NewPCG(6, 6)), NewArith(112)
	x, y, want, got := randomMatrix(r, n, n, 100), randomMatrix(r, n, n, 100), New(n, n), New(n, n)
	y.Row(3).Zero()
	a.Product(want, x.T(), y)
	for k := range n {
		a.Scale(new(Float).SetFloat64(math.Ldexp(1, 70*k)), x.Row(k))
		a.Scale(new(Float).SetFloat64(math.Ldexp(1, -70*k)), y.Row(k))
	}
	a.Product(got, x.T(), y)
	for i := range want.data {
		requireWithin(t, want.data[i].Big(), &got.data[i], -100)
	}
}

func TestCholeskySolves(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, n := range []int{1, 7, 45} {
		a, m := NewArith(300), New(n+1, n)
		a.Gram(m.Slice(0, n, 0, n), randomMatrix(r, n, 2*n+3, 300))
		want, x := randomMatrix(r, 1, n, 300).Row(0), make(Vector, n)
		for i := range n {
			a.Dot(&x[i], m.Row(i), want)
		}
		m.Row(n).Set(x)
		f, err := a.Cholesky(t.Context(), m, nil)
		require.NoError(t, err)
		require.Empty(t, f.Dropped)
		a.SolveLower(f, x)
		for _, half := range []Vector{x, m.Row(n)} {
			a.SolveLowerTrans(f, half)
			for i := range n {
				requireWithin(t, want[i].Big(), &half[i], -280)
			}
		}
	}
}

func TestCholeskyDropsPivotsAndStops(t *testing.T) {
	a, m := NewArith(200), View(3, 3, make(Vector, 9).SetFloat64([]float64{3, 0, 0, 3, 3, 0, 0, 0, 1e-90}))
	f, err := a.Cholesky(t.Context(), m, []int{-150, -150, -400})
	require.NoError(t, err)
	assert.Equal(t, []int{1}, f.Dropped)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = a.Cholesky(ctx, m, nil)
	assert.ErrorIs(t, err, context.Canceled)
}

func BenchmarkMultiplyAdd(b *testing.B) {
	for _, bits := range []int{112, 224, 448, 896} {
		for _, n := range []int{7, 8, 16, 100} {
			b.Run(fmt.Sprintf("bits=%d/n=%d", bits, n), func(b *testing.B) {
				a, x, c := NewArith(bits), randomMatrix(rand.New(rand.NewPCG(5, 5)), n, n, bits), New(n, n)
				for b.Loop() {
					a.Product(c, x, x)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n*n*n), "ns/term")
			})
		}
	}
}
