package sdp

import (
	"math"
	"math/big"
)

// verdict is what the evidence shows.
type verdict struct {
	status Status
	// value is nil unless there are both bounds; lower and upper are infinite where there is none.
	value, lower, upper *big.Float
	// width is that of the bracket, relative to the value; for one around 0, to the least value that the data suggest.
	width float64
	zero  bool
	// clean says that the violations leave no doubt, whatever the width.
	clean bool
	// distance is the factor by which the evidence misses the search's goal; at 1 or less it is there.
	distance float64
}

// verdict judges the evidence, for a search that aims at a bracket of the given width.
// Unbounded stands for a ray, and is yet to be confirmed by a feasible point.
func (j *judge) verdict(goal float64) verdict {
	v := verdict{status: Inaccurate, lower: big.NewFloat(math.Inf(-1)), upper: big.NewFloat(math.Inf(1)), width: math.Inf(1), distance: math.Inf(1)}
	if j.ray != nil {
		v.status, v.distance = j.rayStatus, 0
		return v
	}
	if j.upper != nil {
		v.upper = j.upperBound(j.upper)
	}
	if j.lower != nil {
		v.lower = j.lowerBound(j.lower)
	}
	if !v.lower.IsInf() && !v.upper.IsInf() {
		j.bracket(&v, goal)
	}
	return v
}

func (j *judge) bracket(v *verdict, goal float64) {
	crossed := v.lower.Cmp(v.upper) > 0
	if crossed {
		v.lower, v.upper = v.upper, v.lower // by this much the margins are too small
	}
	width := math.Abs(roundNumber(new(big.Float).Sub(v.upper, v.lower)))
	v.value, v.zero = new(big.Float), v.lower.Sign() <= 0 && v.upper.Sign() >= 0
	enough := acceptable
	if v.zero {
		v.width, enough, goal = width/j.sizes.leastValue, zeroWidth, cleanZero
		if width == 0 {
			v.width = 0
		}
	} else {
		v.value.SetMantExp(v.value.Add(v.lower, v.upper), -1)
		v.width = width / min(math.Abs(roundNumber(v.lower)), math.Abs(roundNumber(v.upper)))
	}
	if v.width <= enough {
		v.status = Optimal
	} else if crossed {
		v.value, v.lower, v.upper, v.width = nil, big.NewFloat(math.Inf(-1)), big.NewFloat(math.Inf(1)), math.Inf(1)
	}
	doubt := max(j.primalViolation/cleanPrimal, j.dualViolation/cleanDual)
	v.clean, v.distance = doubt <= 1, max(doubt, v.width/goal)
}

// closed reports whether the bounds confirm each other, and so give a value.
func (v verdict) closed() bool { return v.status == Optimal || !v.zero && v.width <= roughWidth }

// established returns the bounds that may be reported. Unless the other confirms it, a bound needs
// a clean point, and a margin that is small beside its objective or the value that the data suggest.
func (j *judge) established(v verdict) (lower, upper float64) {
	lower, upper = roundOutward(v.lower, -1), roundOutward(v.upper, 1)
	if v.closed() {
		return lower, upper
	}
	trusted := func(a *audit, bound float64) bool {
		objective := roundNumber(a.objective)
		return math.Abs(bound-objective) <= roughWidth*max(math.Abs(objective), j.sizes.constants*j.sizes.multipliers)
	}
	if j.dualViolation > cleanDual || !trusted(j.lower, lower) {
		lower = math.Inf(-1)
	}
	if j.primalViolation > cleanPrimal || !trusted(j.upper, upper) {
		upper = math.Inf(1)
	}
	return lower, upper
}

// roundOutward rounds a bound down for a side of -1, and up for 1.
func roundOutward(bound *big.Float, side int) float64 {
	rounded, accuracy := bound.Float64()
	if int(accuracy) == -side {
		return math.Nextafter(rounded, math.Inf(side))
	}
	return rounded
}
