package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/stat"
)

// Fit is the curve Scale·x^Rate, or Scale·Rate^x if Geometric.
type Fit struct {
	Geometric   bool
	Scale, Rate float64
}

// FitRate describes the end of a curve, whose xs increase: it takes the later half of the positive points,
// and at least three. Of a power and a geometric sequence it returns the closer by least squares
// in log y, and false if that misses by more than a twentieth of the variation, or if the whole curve is not monotone.
func FitRate(xs, ys []float64) (Fit, bool) {
	var x, logX, logY []float64
	for i, y := range ys {
		if xs[i] > 0 && y > 0 && !math.IsInf(xs[i], 0) && !math.IsInf(y, 0) {
			x, logX, logY = append(x, xs[i]), append(logX, math.Log(xs[i])), append(logY, math.Log(y))
		}
	}
	first := min(len(x)/2, len(x)-3)
	if first < 0 || !isMonotone(logY) {
		return Fit{}, false
	}
	x, logX, logY = x[first:], logX[first:], logY[first:]
	if stat.StdDev(logY, nil) <= 1e-6 { // Constant, but for a solver's error.
		return Fit{Scale: math.Exp(stat.Mean(logY, nil))}, true
	}
	a, b := stat.LinearRegression(logX, logY, nil, false)
	fit, explained := Fit{false, math.Exp(a), b}, stat.RSquared(logX, logY, nil, a, b)
	a, b = stat.LinearRegression(x, logY, nil, false)
	if geometric := stat.RSquared(x, logY, nil, a, b); geometric > explained {
		fit, explained = Fit{true, math.Exp(a), math.Exp(b)}, geometric
	}
	return fit, explained >= 1-0.05*0.05
}

// isMonotone allows a curve to move against its trend by a solver's error, or by a twentieth of its
// whole rise or fall, since worst cases can zigzag between odd and even N.
func isMonotone(logY []float64) bool {
	trend := logY[len(logY)-1] - logY[0]
	sign, furthest := math.Copysign(1, trend), math.Inf(-1)
	for _, y := range logY {
		if furthest = max(furthest, sign*y); furthest-sign*y > max(1e-5, math.Abs(trend)/20) {
			return false
		}
	}
	return true
}

// Order prints the curve without its scale, as in N^-2 or 0.81^N.
func (f Fit) Order(variable string) string {
	if !f.Geometric {
		return fmt.Sprintf("%s^%.3g", variable, f.Rate)
	}
	// Three digits of the rate's distance from 1.
	digits := 3 + max(0, min(6, int(-math.Log10(math.Abs(1-f.Rate)+1e-9))))
	return fmt.Sprintf("%.*g^%s", digits, f.Rate, variable)
}

// RateChart returns a chart of the series with each one's fitted rate in the legend, on the axes that
// make most of them straight. An axis is logarithmic only if that hides no value.
func RateChart(xLabel, yLabel string, series []Series) LineChart {
	chart := LineChart{Series: slices.Clone(series)}
	var xs, ys []float64
	votes := map[bool]int{}
	for i, s := range series {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
		if fit, ok := FitRate(s.X, s.Y); ok {
			order := "  ~ " + cut(fit.Order(xLabel), maxLegendRunes/2)
			chart.Series[i].Name = strings.TrimSpace(cut(s.Name, maxLegendRunes-utf8.RuneCountInString(order)) + order)
			votes[fit.Geometric]++
		}
	}
	xRatio, yRatio := spread(xs), spread(ys)
	geometric, power := votes[true] > votes[false], votes[false] > 0
	chart.X = Axis{xLabel, !geometric && (xRatio >= 100 || power && xRatio >= 2)}
	chart.Y = Axis{yLabel, yRatio >= 10 || yRatio >= 1 && (geometric || chart.X.Log)}
	return chart
}

// spread returns the greatest finite value over the least, or 0 unless all are positive.
func spread(values []float64) float64 {
	values = slices.DeleteFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if len(values) == 0 || slices.Min(values) <= 0 {
		return 0
	}
	return slices.Max(values) / slices.Min(values)
}
