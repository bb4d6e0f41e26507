package report

import (
	"errors"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Mark is a point with a label, which may be empty.
type Mark struct {
	X, Y  float64
	Label string
}

// Contours shows the level sets of a function, from dark for low to light for high.
// Where its value is not finite, as outside a domain, there are none.
// The axes have one scale, unless one range is over ten times the other.
type Contours struct {
	Title, XLabel, YLabel string
	Grid                  Grid
	// Path is joined in order. Marks, such as the solution, stand alone.
	Path, Marks []Mark
	// Others are further paths, each in a colour of its own.
	Others [][]Mark
}

const contourLevels = 14

func (p Contours) draw(c draw.Canvas) error {
	if err := p.Grid.check(); err != nil {
		return err
	}
	xs, ys := slices.Clone(p.Grid.X), slices.Clone(p.Grid.Y)
	for _, m := range p.allMarks() {
		xs, ys = append(xs, m.X), append(ys, m.Y)
	}
	if slices.ContainsFunc(slices.Concat(xs, ys), func(v float64) bool { return !scale{}.shows(v) }) {
		return errors.New("the coordinates of a contour plot must be finite")
	}
	x, y := fitScale(xs, false, 0.02), fitScale(ys, false, 0.02)
	frame := newFrame(p.Title, p.XLabel, p.YLabel, x.ticks(), y.ticks())
	frame.Add(layer(func(c draw.Canvas, unit func(x, y float64) vg.Point) {
		at := func(u, v float64) vg.Point { return unit(x.at(u), y.at(v)) }
		levels := p.Grid.levels()
		for i, level := range levels {
			c.SetLineStyle(draw.LineStyle{Color: ramp(0.1 + 0.8*float64(i)/float64(len(levels))), Width: 0.7})
			if path := p.Grid.levelSet(level, at); len(path) > 0 {
				c.Stroke(path)
			}
		}
		p.drawMarks(c, at)
	}))
	frame.Draw(cropToShape(c, frame, (x.high-x.low)/(y.high-y.low)))
	return nil
}

func (p Contours) allMarks() []Mark {
	return slices.Concat(p.Marks, p.Path, slices.Concat(p.Others...))
}

// cropToShape returns the part of c in which the frame's data area has the given width over height.
func cropToShape(c draw.Canvas, frame *plot.Plot, shape float64) draw.Canvas {
	if shape < 0.1 || shape > 10 {
		return c
	}
	// The room for tick labels at the ends depends a little on the size, hence the second pass.
	for range 2 {
		size := frame.DataCanvas(c).Size()
		dx, dy := max(0, size.X-size.Y*vg.Length(shape))/2, max(0, size.Y-size.X/vg.Length(shape))/2
		c = draw.Crop(c, dx, -dx, dy, -dy)
	}
	return c
}

// levels are quantiles, closer together near the minimum: even rings for a bowl of any steepness.
func (g Grid) levels() []float64 {
	values := slices.DeleteFunc(slices.Concat(g.Z...), func(v float64) bool { return !scale{}.shows(v) })
	if len(values) == 0 {
		return nil
	}
	slices.Sort(values)
	levels := make([]float64, contourLevels)
	for i := range levels {
		share := float64(i+1) / (contourLevels + 0.5)
		levels[i] = values[int(share*share*float64(len(values)))]
	}
	return slices.Compact(levels)
}

// levelSet is marching squares. Unlike plotter.Contour, it takes values that are not finite.
func (g Grid) levelSet(level float64, at func(x, y float64) vg.Point) vg.Path {
	var path vg.Path
	for i := range len(g.Y) - 1 {
		for j := range len(g.X) - 1 {
			corners := [...][2]int{{i, j}, {i, j + 1}, {i + 1, j + 1}, {i + 1, j}}
			var crossings []vg.Point
			for k, a := range corners {
				b := corners[(k+1)%len(corners)]
				za, zb := g.Z[a[0]][a[1]], g.Z[b[0]][b[1]]
				if (scale{}).shows(za) && (scale{}).shows(zb) && (za > level) != (zb > level) {
					from, to := at(g.X[a[1]], g.Y[a[0]]), at(g.X[b[1]], g.Y[b[0]])
					crossings = append(crossings, from.Add(to.Sub(from).Scale(vg.Length((level-za)/(zb-za)))))
				}
			}
			for ; len(crossings) >= 2; crossings = crossings[2:] {
				path.Move(crossings[0])
				path.Line(crossings[1])
			}
		}
	}
	return path
}

func (p Contours) drawMarks(c draw.Canvas, at func(x, y float64) vg.Point) {
	for i, marks := range append([][]Mark{p.Path}, p.Others...) {
		var path []vg.Point
		for _, m := range marks {
			path = append(path, at(m.X, m.Y))
		}
		pen{color: seriesColor(1 + i), shape: draw.CircleGlyph{}}.trace(c, path, nil, 0)
	}
	for _, m := range p.Marks {
		pen{color: color.Black, shape: draw.BoxGlyph{}}.mark(c, at(m.X, m.Y))
	}
	// Iterates crowd near the solution: a label that would cover an earlier one is left out.
	var taken []vg.Rectangle
	style := textStyle(9)
	for _, m := range p.allMarks() {
		size := style.Rectangle(m.Label).Size()
		corner := at(m.X, m.Y).Add(vg.Point{X: 3, Y: 3})
		corner.X = min(corner.X, c.Max.X-size.X)
		box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
		covers := func(r vg.Rectangle) bool {
			return box.Min.X < r.Max.X && r.Min.X < box.Max.X && box.Min.Y < r.Max.Y && r.Min.Y < box.Max.Y
		}
		if m.Label != "" && !slices.ContainsFunc(taken, covers) {
			c.FillText(style, corner, m.Label)
			taken = append(taken, box)
		}
	}
}
