package report

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sampled(f func(n float64) float64) Series {
	var s Series
	for n := 1.0; n <= 20; n++ {
		s.X, s.Y = append(s.X, n), append(s.Y, f(n))
	}
	return s
}

func TestFitRateChoosesTheLawAndTheAxes(t *testing.T) {
	for want, c := range map[string]struct {
		curve      func(n float64) float64
		logX, logY bool
	}{
		"~ N^-2":     {func(n float64) float64 { return 3 / (n * n) }, true, true},
		"~ N^-1.5":   {func(n float64) float64 { return min(math.Pow(n, -1.5), 0.1) }, true, true},
		"~ 0.81^N":   {func(n float64) float64 { return 1e-200 * math.Pow(0.81, n) }, false, true},
		"~ 0.9999^N": {func(n float64) float64 { return math.Pow(0.9999, n) }, false, true},
		"~ 2^N":      {func(n float64) float64 { return math.Pow(2, n) }, false, true},
		"~ N^0":      {func(n float64) float64 { return 1 + 1e-9*math.Sin(n) }, true, true},
		"":           {math.Sin, false, false},
	} {
		chart := RateChart("N", "y", []Series{sampled(c.curve)})
		assert.Equal(t, want, chart.Series[0].Name)
		assert.Equal(t, [2]bool{c.logX, c.logY}, [2]bool{chart.X.Log, chart.Y.Log}, want)
	}
}

func TestFitRateSkipsGapsAndNeedsThreePoints(t *testing.T) {
	fit, ok := FitRate([]float64{0, 1, 2, 3, 4, 5}, []float64{9, 8, 4, math.NaN(), 2, math.Inf(1)})
	require.True(t, ok)
	assert.InDelta(t, 8, fit.Scale, 1e-12)
	assert.InDelta(t, -1, fit.Rate, 1e-12)
	_, ok = FitRate([]float64{1, 2, 3}, []float64{1, 0.5, 0})
	assert.False(t, ok)
}

func TestOnlyAMonotoneCurveIsFitted(t *testing.T) {
	valley := sampled(func(n float64) float64 { return max(1/n, n*n*n/1000) })
	_, ok := FitRate(valley.X, valley.Y)
	assert.False(t, ok)

	zigzag := sampled(func(n float64) float64 { return 1 / (n * n) })
	zigzag.Y[3] = 1.1 * zigzag.Y[2]
	fit, ok := FitRate(zigzag.X, zigzag.Y)
	require.True(t, ok)
	assert.InDelta(t, -2, fit.Rate, 1e-12)
}
