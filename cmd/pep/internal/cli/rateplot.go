package cli

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/gopep/gopep/cmd/pep/internal/report"
	"github.com/gopep/gopep/internal/grid"
)

// leastMapSide is the fewest values of each parameter for which a heat map reads better than curves.
const leastMapSide = 5

func ratePoint(r rateJSON) sweepPoint { return sweepPoint{value: float64(r.Rate), claim: math.NaN()} }

// drawRates saves a heat map if the grid suits one, and else curves.
func drawRates(results *grid.Results[rateJSON], flags plotFlags) error {
	title, label := plotTitle(results.Header), "rate"
	if slices.ContainsFunc(results.Rows(), func(row grid.Row[rateJSON]) bool { return row.Result.Form == rateForm(true) }) {
		label = "1 where O(1/N) holds"
	}
	value := report.Axis{Label: label, Log: strings.Contains(flags.log, "y")}
	if axes := results.Grid.Varying(); flags.x == "" && len(axes) == 2 && !slices.ContainsFunc(axes, isNoMapSide) {
		cells := rateCellsOn(results, axes[0], axes[1])
		return report.SavePlot(report.HeatMap{Title: title, XLabel: axes[0].Name, YLabel: axes[1].Name, Value: value, Grid: cells}, flags.path)
	}
	curves := sweepCurves(results, flags, ratePoint)
	x := report.Axis{Label: curves.x, Log: strings.Contains(flags.log, "x")}
	if axis, _ := flags.axis(results.Grid); flags.log == "auto" {
		values := sortedNumbers(axis)
		x.Log = values[0] > 0 && values[len(values)-1] >= 100*values[0]
	}
	return report.SavePlot(report.LineChart{Title: title, X: x, Y: value, Series: curves.series}, flags.path)
}

// sortedNumbers has the NaN of any value that is no plain number first.
func sortedNumbers(axis grid.Axis) (values []float64) {
	for _, text := range axis.Values {
		values = append(values, plainNumber(text))
	}
	slices.SortFunc(values, cmp.Compare)
	return slices.Compact(values)
}

func isNoMapSide(axis grid.Axis) bool {
	values := sortedNumbers(axis)
	return len(values) < leastMapSide || math.IsNaN(values[0])
}

// rateCellsOn leaves NaN where there is no rate, or no result.
func rateCellsOn(results *grid.Results[rateJSON], x, y grid.Axis) report.Grid {
	cells := report.Grid{X: sortedNumbers(x), Y: sortedNumbers(y)}
	for range cells.Y {
		cells.Z = append(cells.Z, slices.Repeat([]float64{math.NaN()}, len(cells.X)))
	}
	for _, row := range results.Rows() {
		texts := results.Grid.Case(row.Case)
		i, j := slices.Index(cells.Y, plainNumber(texts[y.Name])), slices.Index(cells.X, plainNumber(texts[x.Name]))
		cells.Z[i][j] = float64(row.Result.Rate)
	}
	return cells
}
