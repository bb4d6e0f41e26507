package lyapunov

import (
	"context"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep"
)

// cycle is a run whose state is multiplied by sign in each step, so that it can go on for ever.
type cycle struct {
	sign    float64
	centred bool
}

// persists reports whether a quantity is positive on a run that stands still, or changes its sign about the solution.
func (s *search) persists(ctx context.Context, quantity func(*window) gram.Scalar) (bool, error) {
	if positive, err := s.isPositiveOn(ctx, cycle{1, true}, quantity); positive || err != nil {
		return positive, err
	}
	return s.isPositiveOn(ctx, cycle{-1, true}, quantity)
}

// isBiased reports whether the method can come to rest where the measure is positive, which centring hides.
func (s *search) isBiased(ctx context.Context) (bool, error) {
	return s.isPositiveOn(ctx, cycle{1, false}, (*window).measure)
}

func (s *search) isPositiveOn(ctx context.Context, c cycle, quantity func(*window) gram.Scalar) (bool, error) {
	const period = 2
	w := s.newWindow(period, c.centred)
	for _, state := range s.observable.rows() {
		for k := range period {
			change := w.frames[k+1].combination(state).AddScaled(-c.sign, w.frames[k].combination(state))
			w.Assume("", gram.Sq(change).AtMost(gram.Scalar{}))
		}
	}
	// The window has no scale, so the value is 1 or 0.
	size := quantity(w)
	w.Assume("", size.AtMost(gram.Const(1)))
	w.Measure("", size)
	r, err := solve(ctx, w.Model)
	return err == nil && r.Status == pep.Optimal && r.Lower > 0.5, err
}

// distance is the squared size of the first state of a centred window.
func (w *window) distance() (sum gram.Scalar) {
	for _, state := range w.observable.rows() {
		sum = sum.Add(gram.Sq(w.frames[0].combination(state)))
	}
	return sum
}
