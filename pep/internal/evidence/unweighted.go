package evidence

import (
	"math"
	"slices"

	"github.com/gopep/gopep/pep/internal/system"
)

// Weights are the largest multiplier, contribution to the proof, and size among some constraints.
// They stand in for the multiplier of a constraint of the same kind that has none.
type Weights struct{ multiplier, Contribution, size float64 }

// Loss estimates what a violation adds to the objective: at the largest multiplier,
// or at the largest contribution for its relative violation if that is less.
func (w Weights) Loss(violation, size float64) float64 {
	return violation * min(w.multiplier, w.Contribution/size)
}

// WeightsOf returns the weights of the constraints that pass the test.
func (a *Audit) WeightsOf(test func(c system.Constraint) bool) Weights {
	w := Weights{Contribution: math.Abs(a.Primal)}
	for k, c := range a.System.Constraints {
		if c.Size == 1 && test(c) {
			multiplier := math.Abs(a.Multipliers[k][0])
			size := a.Ordinary().Sizes[k]
			w = Weights{max(w.multiplier, multiplier), max(w.Contribution, multiplier*size), max(w.size, size)}
		}
	}
	// Constraints that the proof does not use may still rule the point out.
	w.multiplier = max(w.multiplier, math.Abs(a.Primal)/system.OrOne(w.size))
	return w
}

// chargeUnweighted covers the constraints that the presolve removed.
func (a *Audit) chargeUnweighted() {
	var w *Weights
	for k, c := range a.System.Constraints {
		if a.Slacks[k] >= 0 || slices.ContainsFunc(a.Multipliers[k], func(m float64) bool { return m != 0 }) {
			continue
		}
		if w == nil {
			all := a.WeightsOf(func(system.Constraint) bool { return true })
			w = &all
		}
		_, _, noise := a.Evaluate(c.Entries[0])
		a.Loss += w.Loss(max(0, -a.Slacks[k]-eliminationNoise*noise), a.Sizes[k])
	}
}
