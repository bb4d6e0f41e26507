package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axis is a labelled axis. A log axis leaves out values that are not positive.
type Axis struct {
	Label string
	Log   bool
}

// Series is a curve. A value that is NaN or infinite leaves a gap.
type Series struct {
	// Name is the legend's entry; a series without one has none.
	Name string
	X, Y []float64
	// Companion, if set, is drawn dashed over the same X in the same colour: a claim or a guarantee.
	Companion []float64
	Style     SeriesStyle
}

// SeriesStyle says how a series is drawn.
type SeriesStyle int

// The styles. With Both, a long series has only some of its markers.
const (
	Both SeriesStyle = iota
	LineOnly
	MarkersOnly
)

// LineChart shows curves, with the legend beside the frame.
type LineChart struct {
	Title  string
	X, Y   Axis
	Series []Series
	// CompanionName is the legend's one entry for the dashed curves.
	CompanionName string
}

const (
	maxMarkers       = 30
	maxLegendEntries = 18
	maxLegendRunes   = 44
)

func (l LineChart) draw(c draw.Canvas) error {
	var xs, ys []float64
	for _, s := range l.Series {
		if len(s.Y) != len(s.X) || len(s.Companion) > 0 && len(s.Companion) != len(s.X) {
			return fmt.Errorf("the lists of series %q differ in length", s.Name)
		}
		xs, ys = append(xs, s.X...), append(append(ys, s.Y...), s.Companion...)
	}
	x, y := fitScale(xs, l.X.Log, 0.03), fitScale(ys, l.Y.Log, 0.05)
	y.whole = false
	frame := newFrame(l.Title, l.X.Label, l.Y.Label, x.ticks(), y.ticks())
	frame.Add(gridLines(x.ticks(), y.ticks()))
	if !slices.ContainsFunc(ys, y.shows) {
		frame.Add(centredNote("no values to show"))
	}
	var entries []legendEntry
	dashed := false
	for i, s := range l.Series {
		p := pen{color: seriesColor(i), shape: markerShape(i), style: s.Style}
		frame.Add(pen{color: p.color, dashed: true, style: LineOnly}.curve(x, y, s.X, s.Companion, nil), p.curve(x, y, s.X, s.Y, s.Companion))
		if s.Name != "" {
			entries = append(entries, legendEntry{s.Name, p})
		}
		dashed = dashed || slices.ContainsFunc(s.Companion, y.shows)
	}
	if extra := len(entries) - maxLegendEntries; extra > 0 {
		entries = append(entries[:maxLegendEntries], legendEntry{fmt.Sprintf("and %d more", extra), pen{style: MarkersOnly}})
	}
	if dashed && l.CompanionName != "" {
		entries = append(entries, legendEntry{l.CompanionName, pen{color: color.Gray{Y: 90}, dashed: true, style: LineOnly}})
	}
	frame.Draw(drawLegend(c, entries))
	return nil
}

func gridLines(xTicks, yTicks []plot.Tick) layer {
	style := draw.LineStyle{Color: color.Gray{Y: 228}, Width: 0.5}
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, t := range slices.DeleteFunc(xTicks, plot.Tick.IsMinor) {
			c.StrokeLines(style, []vg.Point{at(t.Value, 0), at(t.Value, 1)})
		}
		for _, t := range slices.DeleteFunc(yTicks, plot.Tick.IsMinor) {
			c.StrokeLines(style, []vg.Point{at(0, t.Value), at(1, t.Value)})
		}
	}
}

type legendEntry struct {
	name string
	pen  pen
}

// drawLegend draws at the right of c, and returns what is left of c.
func drawLegend(c draw.Canvas, entries []legendEntry) draw.Canvas {
	if len(entries) == 0 {
		return c
	}
	legend := plot.NewLegend()
	legend.TextStyle, legend.Top, legend.Left, legend.Padding, legend.YOffs = textStyle(9), true, true, 3, -20
	for _, e := range entries {
		legend.Add(cut(e.name, maxLegendRunes), e.pen)
	}
	width := legend.Rectangle(c).Size().X
	legend.Draw(draw.Crop(c, c.Size().X-width, 0, 0, 0))
	return draw.Crop(c, 0, -width-plotMargin, 0, 0)
}

func cut(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return text
}

type pen struct {
	color  color.Color
	shape  draw.GlyphDrawer
	style  SeriesStyle
	dashed bool
}

// markerShape has a period prime to the palette's, so that 35 series all differ.
func markerShape(i int) draw.GlyphDrawer {
	shapes := [...]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}
	return shapes[i%len(shapes)]
}

// curve draws ys. Markers alone show it where it runs along the companion, which its line would hide.
func (p pen) curve(x, y scale, xs, ys, companion []float64) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		var run []vg.Point
		var along []bool
		for i, v := range ys {
			if x.shows(xs[i]) && y.shows(v) {
				run = append(run, at(x.at(xs[i]), y.at(v)))
				along = append(along, p.style == Both && i < len(companion) && math.Abs(y.at(v)-y.at(companion[i])) < 1e-3)
				continue
			}
			p.trace(c, run, along, len(ys))
			run, along = run[:0], along[:0]
		}
		p.trace(c, run, along, len(ys))
	}
}

// trace draws an unbroken part of a series that has total points; no line joins two points that are both along.
func (p pen) trace(c draw.Canvas, points []vg.Point, along []bool, total int) {
	if len(points) == 1 && p.style == LineOnly { // A short dash, or it would not show.
		p.stroke(c, points[0].Add(vg.Point{X: -5}), points[0].Add(vg.Point{X: 5}))
	}
	for start, end := 0, 1; end <= len(points); end++ {
		if end == len(points) || along != nil && along[end-1] && along[end] {
			if end-start > 1 {
				p.stroke(c, points[start:end]...)
			}
			start = end
		}
	}
	var last vg.Point
	for i, point := range points {
		step := point.Sub(last)
		if i == 0 || total <= maxMarkers || p.style == MarkersOnly || step.Dot(step) > 20*20 {
			p.mark(c, point)
			last = point
		}
	}
}

func (p pen) stroke(c draw.Canvas, points ...vg.Point) {
	style := draw.LineStyle{Color: p.color, Width: 1.3}
	if p.dashed {
		style.Width, style.Dashes = 1, []vg.Length{4, 3}
	}
	if p.style != MarkersOnly {
		c.StrokeLines(style, points)
	}
}

func (p pen) mark(c draw.Canvas, at vg.Point) {
	if p.style != LineOnly {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: p.color, Radius: 2.4, Shape: p.shape}, at)
	}
}

// Thumbnail draws the pen's sample in a legend.
func (p pen) Thumbnail(c *draw.Canvas) {
	middle := c.Center()
	p.stroke(*c, vg.Point{X: c.Min.X, Y: middle.Y}, vg.Point{X: c.Max.X, Y: middle.Y})
	p.mark(*c, middle)
}
