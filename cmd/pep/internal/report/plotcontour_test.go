package report

import (
	"math"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestContoursHaveOneScale(t *testing.T) {
	for _, height := range []float64{0.6, 4} {
		svg, err := InlineSVG(Contours{
			Grid: Grid{X: []float64{-1, 2}, Y: []float64{-0.1, height}, Z: [][]float64{{0, 1}, {1, 2}}},
			Path: []Mark{{0, 0, "from"}}, Others: [][]Mark{{{0.5, 0.5, "to"}}},
		})
		require.NoError(t, err)
		place := func(label string) (x, y float64) {
			match := regexp.MustCompile(`<text x="([^"]+)" y="([^"]+)"[^>]*>` + label + "<").FindStringSubmatch(svg)
			require.NotNil(t, match, label)
			x, _ = strconv.ParseFloat(match[1], 64)
			y, _ = strconv.ParseFloat(match[2], 64)
			return x, y
		}
		x0, y0 := place("from")
		x1, y1 := place("to")
		require.InEpsilon(t, x1-x0, math.Abs(y1-y0), 0.005)
	}
}
