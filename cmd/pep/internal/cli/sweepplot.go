package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/cmd/pep/internal/report"
	"github.com/gopep/gopep/internal/grid"
)

// plotFlags describe the picture of a sweep.
type plotFlags struct{ path, x, log string }

func (f *plotFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "plot", "", "draw the results in this .svg, .png or .pdf file")
	cmd.Flags().StringVar(&f.x, "x", "", "parameter to draw and fit against (default: the one with the most values)")
	cmd.Flags().StringVar(&f.log, "log", "auto", "logarithmic axes: x, y, xy, none or auto")
}

func (f plotFlags) check(g *grid.Grid) error {
	_, found := f.axis(g)
	switch {
	case !slices.Contains([]string{"auto", "x", "y", "xy", "none"}, f.log):
		return fmt.Errorf("--log is x, y, xy, none or auto, not %q", f.log)
	case !found && f.x != "":
		return fmt.Errorf("--x %s: the grid does not give that parameter two or more plain numbers", f.x)
	case f.path == "":
		return nil
	case !found:
		return errors.New("--plot needs a parameter with two or more plain numbers, such as N=1..10")
	}
	return report.CheckPlotPath(f.path)
}

// axis returns the parameter of the horizontal axis.
func (f plotFlags) axis(g *grid.Grid) (best grid.Axis, found bool) {
	for _, axis := range g.Varying() {
		numeric := !slices.ContainsFunc(axis.Values, func(text string) bool { return math.IsNaN(plainNumber(text)) })
		if numeric && (f.x == "" || f.x == axis.Name) && len(axis.Values) > len(best.Values) {
			best = axis
		}
	}
	return best, best.Name != ""
}

// plainNumber reads a decimal or a fraction such as 1/3; anything else is NaN.
func plainNumber(text string) float64 {
	above, below, isFraction := strings.Cut(text, "/")
	if !isFraction {
		below = "1"
	}
	p, errAbove := strconv.ParseFloat(above, 64)
	q, errBelow := strconv.ParseFloat(below, 64)
	if errAbove != nil || errBelow != nil {
		return math.NaN()
	}
	return p / q
}

// sweepPoint is what a result shows in a plot; NaN leaves a gap.
type sweepPoint struct {
	value, claim float64
	// relaxed says that the value is only an upper bound.
	relaxed bool
}

// curveSet has a curve against one parameter for each combination of the others.
type curveSet struct {
	x       string
	series  []report.Series
	relaxed bool
}

func sweepCurves[R any](results *grid.Results[R], flags plotFlags, point func(R) sweepPoint) curveSet {
	axis, found := flags.axis(results.Grid)
	if !found {
		return curveSet{}
	}
	set, index := curveSet{x: axis.Name}, map[string]int{}
	type placed struct {
		sweepPoint
		x     float64
		curve int
	}
	var points []placed
	for _, row := range results.Rows() {
		texts := results.Grid.Case(row.Case)
		var words []string
		for _, other := range results.Grid.Varying() {
			if other.Name != axis.Name {
				words = append(words, other.Name+"="+texts[other.Name])
			}
		}
		name := strings.Join(words, " ")
		if _, ok := index[name]; !ok {
			index[name], set.series = len(set.series), append(set.series, report.Series{Name: name})
		}
		points = append(points, placed{point(row.Result), plainNumber(texts[axis.Name]), index[name]})
	}
	slices.SortStableFunc(points, func(p, q placed) int { return cmp.Compare(p.x, q.x) })
	for _, p := range points {
		s := &set.series[p.curve]
		s.X, s.Y, s.Companion = append(s.X, p.x), append(s.Y, p.value), append(s.Companion, p.claim)
		set.relaxed = set.relaxed || p.relaxed
	}
	return set
}

func (c curveSet) printFits(a *app) {
	var lines []string
	for _, s := range c.series {
		if fit, ok := report.FitRate(s.X, s.Y); ok {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%.3g * %s  %s", fit.Scale, fit.Order(c.x), s.Name)))
		}
	}
	if len(lines) > 0 {
		fmt.Fprintln(a.stdout)
		a.field("fitted", lines...)
	}
}

func (c curveSet) chart(yLabel string) report.LineChart {
	if c.relaxed {
		yLabel = "upper bound on the " + yLabel
	}
	chart := report.RateChart(c.x, yLabel, c.series)
	chart.CompanionName = "claim"
	return chart
}

func (c curveSet) save(flags plotFlags, header grid.Header, yLabel string) error {
	chart := c.chart(yLabel)
	chart.Title = plotTitle(header)
	if flags.log != "auto" {
		chart.X.Log, chart.Y.Log = strings.Contains(flags.log, "x"), strings.Contains(flags.log, "y")
	}
	return report.SavePlot(chart, flags.path)
}

// plotTitle names the target with the parameters that do not vary.
func plotTitle(header grid.Header) string {
	title := []string{header.Target}
	for _, arg := range header.Args {
		if alone, err := grid.Parse([]string{arg}); err == nil && alone.Len() == 1 {
			title = append(title, arg)
		}
	}
	return shorten(strings.Join(title, "  "), 60)
}
