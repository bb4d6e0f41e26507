package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEstimateMinEigenErrsLowAndLittle(t *testing.T) {
	const tolerance = 1e-3
	random := rand.New(rand.NewPCG(1, 2))
	for name, entry := range map[string]func(i, j int) float64{
		"random":   func(_, _ int) float64 { return random.NormFloat64() },
		"zero":     func(_, _ int) float64 { return 0 },
		"rank one": func(_, _ int) float64 { return -1 },
		"graded":   func(i, j int) float64 { return random.NormFloat64() * math.Exp(-float64(i+j)/20) },
		"path":     func(i, j int) float64 { return float64(max(0, 2-i+j)) },
	} {
		for _, n := range []int{lanczosOrder - 1, lanczosOrder, 211} {
			a := New(n, n)
			for i := range n {
				for j := range i + 1 {
					a.Set(i, j, entry(i, j))
				}
			}
			a.MirrorLower()
			want := MinEigen(a.Clone())
			got := EstimateMinEigen(a, tolerance)
			require.LessOrEqual(t, got, want+1e-12, name)
			require.InDelta(t, want, got, 1.01*tolerance*max(1, math.Abs(want)), name)
		}
	}
}
