package sdp

import (
	"math"
	"strconv"
	"strings"
)

const (
	// A program that writes a problem leaves what should cancel at these sizes, relative to the neighbouring numbers.
	leastDebris, mostDebris = 0x1p-64, 0x1p-48
	// debrisDigits are more than a person gives to so small a number.
	debrisDigits = 6
)

// withoutDebris returns p in the given units, with 0 for what looks like a rounding error of 0.
// Such numbers stay in the problem, but say nothing of its scale or of the accuracy that it needs.
func withoutDebris(p *Problem, u units) *Problem {
	byVariable, byRow := make([]float64, len(u.variables)), make([]float64, len(u.rows)+1)
	scaled := p.mapData(func(d datum, value float64) float64 {
		value = math.Ldexp(value, u.exponent(d))
		if size := math.Abs(value); d.variable != Constant {
			byVariable[d.variable] = max(byVariable[d.variable], size)
			byRow[d.u+1], byRow[d.v+1] = max(byRow[d.u+1], size), max(byRow[d.v+1], size)
		}
		return value
	})
	constants, _ := scaled.constantSizes()
	found := false
	clean := scaled.mapData(func(d datum, value float64) float64 {
		neighbours := min(byRow[d.u+1], byRow[d.v+1])
		if d.variable == Constant {
			neighbours *= constants
		} else {
			neighbours = min(neighbours, byVariable[d.variable])
		}
		size := math.Abs(value)
		if size > mostDebris*neighbours || significantDigits(math.Ldexp(value, -u.exponent(d))) < debrisDigits {
			return value
		}
		found = found || size >= leastDebris*neighbours
		return 0
	})
	if !found {
		return scaled
	}
	return clean
}

// significantDigits counts those of the shortest decimal of x.
func significantDigits(x float64) int {
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	return max(1, len(mantissa)-1)
}
