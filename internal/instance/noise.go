package instance

import (
	"math"

	"github.com/gopep/gopep/gram"
)

const (
	// roundoff is the relative error of a sum in double precision, beside the sizes of its terms.
	roundoff = 0x1p-52
	// leastViolation is the relative error of an extension's oracles, which are small iterative solves.
	leastViolation = 1e-10
	// noiseMargin covers the multipliers and the growth of errors over the steps, which a run does not know.
	noiseMargin = 10
	// faintness is the share of its expected terms below which a value leaves the 1e-4 of a replay to rounding.
	faintness = 1e-10
)

// IsFaint reports whether the value is so far below the expected size of its terms that a run in double precision may miss it.
func (pr *Problem) IsFaint() bool { return pr.fineness < faintness }

// IsInvisible reports whether the value is below even the square of a vector's rounding error, so that no run can show it.
func (pr *Problem) IsInvisible() bool { return pr.fineness < roundoff*roundoff }

// measure sets Value and Noise, and returns the largest term of the least measure.
func (r *Run) measure() (terms float64) {
	sure := math.Inf(1)
	for _, m := range r.state.program.Measures {
		value, size := r.state.scalarWithSize(m.Value)
		if !(value >= r.Value) {
			r.Value, terms = value, size
		}
		// A condition that is missed by a share of its terms is worth about that share of the measure's.
		// The checks have floors on the value's scale, so an instance with tiny terms is no more exact.
		sure = min(sure, value-noiseMargin*(max(r.violation, leastViolation)*max(size, r.state.Scale)+r.state.roundingError(m.Value)))
	}
	r.Noise = r.Value - sure
	return terms
}

// roundingError returns how far the rounding of the vectors may move x.
func (s *state) roundingError(x gram.Scalar) (sum float64) {
	for _, t := range x.Linear() {
		sum += math.Abs(t.Coef) * s.valueErrors[t.Variable]
	}
	for _, t := range x.Products() {
		du, dv := s.vectorError(t.U), s.vectorError(t.V)
		sum += math.Abs(t.Coef) * (du*norm(s.vector(t.V)) + dv*norm(s.vector(t.U)) + du*dv)
	}
	return sum
}

// vectorError returns the rounding error of v, which is far more than a share of its length if its terms cancel.
func (s *state) vectorError(v gram.Vector) (sum float64) {
	for i, c := range v.Coefficients() {
		if c != 0 {
			sum += roundoff * math.Abs(c) * norm(s.basisVector(i))
		}
	}
	return sum
}
