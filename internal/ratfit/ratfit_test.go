package ratfit_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/ratfit"
)

// table samples p/q at n = 1..ns and m = 2..ms+1.
func table(ns, ms int64, f func(n, m int64) (p, q int64)) (samples []ratfit.Sample) {
	for n := range ns {
		for m := range ms {
			samples = append(samples, ratfit.Sample{X: []*big.Rat{big.NewRat(n+1, 1), big.NewRat(m+2, 1)}, Y: big.NewRat(f(n+1, m+2))})
		}
	}
	return samples
}

func TestTheSimplestFitComesFirst(t *testing.T) {
	for want, f := range map[string]func(n, m int64) (int64, int64){
		"0":                       func(_, _ int64) (int64, int64) { return 0, 1 },
		"-3/7":                    func(_, _ int64) (int64, int64) { return -3, 7 },
		"n - 2*m":                 func(n, m int64) (int64, int64) { return 10*n - 20*m, 10 },
		"1/(4*n*m + 2)":           func(n, m int64) (int64, int64) { return 1, 4*n*m + 2 },
		"4/(n + 1)**2":            func(n, _ int64) (int64, int64) { return 4, (n + 1) * (n + 1) },
		"2/(n**2 + 5*n + 6)":      func(n, _ int64) (int64, int64) { return 2, (n + 2) * (n + 3) },
		"(m - 1)**2/(3*n**2*m)":   func(n, m int64) (int64, int64) { return (1 - m) * (1 - m), 3 * n * n * m },
		"-m*(n + 1)/(20 - n - m)": func(n, m int64) (int64, int64) { return m * (n + 1), n + m - 20 },
	} {
		samples := table(7, 5, f)
		fits := slices.Collect(ratfit.Fits(samples, []int{4, 3}, 2))
		require.NotEmpty(t, fits, want)
		assert.Equal(t, want, fits[0].Format([]string{"n", "m"}, []*big.Rat{big.NewRat(9, 1), big.NewRat(2, 1)}))
		beyond, ok := fits[0].At([]*big.Rat{big.NewRat(50, 1), big.NewRat(31, 1)})
		require.True(t, ok)
		assert.Equal(t, big.NewRat(f(50, 31)).String(), beyond.String())
	}
}

func TestNothingFits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, samples := range map[string][]ratfit.Sample{
		"no samples":  nil,
		"noise":       table(8, 4, func(_, _ int64) (int64, int64) { return random.Int64N(1000), 1 + random.Int64N(1000) }),
		"a power":     table(12, 1, func(n, _ int64) (int64, int64) { return 1, 1 << n }),
		"one outlier": table(12, 1, func(n, _ int64) (int64, int64) { return 1, max(n, 2) }),
		"too few":     table(3, 1, func(n, _ int64) (int64, int64) { return 1, n + 1 }),
	} {
		assert.Empty(t, slices.Collect(ratfit.Fits(samples, []int{6, 6}, 2)), name)
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string]string{
		"0.0555555555555555555555555555556": "1/18",
		"-2.33333333333333333333333333334":  "-7/3",
		"1e-15":                             "1/1000000000000000",
		"0":                                 "0/1",
		"1.41421356237309504880168872421":   "",
		"0.333333333333333333333333000000":  "",
	} {
		x, _ := new(big.Rat).SetString(text)
		if r, ok := ratfit.Recognise(x, 30); assert.Equal(t, want != "", ok, text) && ok {
			assert.Equal(t, want, r.String())
		}
	}
}
