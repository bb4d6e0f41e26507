package lyapunov

import (
	"math"

	"github.com/gopep/gopep/pep"
)

const (
	// slowest is the largest rate that is told from 1.
	slowest = 1 - 1e-12
	// slowestMarginal replaces it where a run is known not to converge.
	slowestMarginal = 1 - 1e-9
	// diverging is a rate further above 1 than rounding errors move one.
	diverging = 1.01
	// slowestWeak is the largest rate of a weak search, whose allowance for rounding would
	// take sublinear convergence for a rate very near 1.
	slowestWeak = 1 - 1e-3
)

// accuracy is how far an optimal rate may be above the best. It is 1e-6, or less if that would change the count of
// iterations, 1/log(rate), by more than 1%. A rate of 0 has no such count, so below 1/2 the demand stops at 1e-9.
func accuracy(rate float64) float64 {
	gap := -rate * math.Expm1(math.Log(rate)/100)
	if rate < 0.5 {
		gap = max(gap, 1e-9)
	}
	return min(gap, 1e-6)
}

// evidence is what has been established, however it was found.
type evidence struct {
	// confirmed says that the one-step problems bear out a V at the rate upper.
	confirmed bool
	upper     float64
	// lower is a rate at which a checked certificate rules out every V, or 0.
	lower float64
	// stuck stands in for a certificate at slowest, which rounding errors can hide. It is a cycle on which the measure
	// stays positive; or a certificate within rounding, at diverging or, with a cycle away from the solution, at slowestMarginal.
	stuck bool
}

// judge gives every status, with the reason for one that is not optimal.
// The sublinear form counts as the rate 1.
func judge(e evidence, sublinear bool) (pep.Status, string) {
	switch {
	case e.confirmed && (sublinear || e.lower <= e.upper && e.upper-e.lower <= accuracy(e.upper)):
		return pep.Optimal, ""
	case e.confirmed:
		return pep.Inaccurate, "the rate holds, but a better one could not be ruled out"
	case e.lower >= slowest, e.stuck:
		return None, "no Lyapunov function of this form exists; that is no claim that the method diverges"
	}
	return pep.Inaccurate, "no Lyapunov function could be confirmed, and yet one may exist"
}
