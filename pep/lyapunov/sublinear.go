package lyapunov

import (
	"context"
	"errors"
	"math"
)

// allowedExcess is how much the sublinear form's inequalities may fail by, relative to the squares of a step's vectors.
const allowedExcess = 1e-6

// sublinear looks for V >= 0 with V[k+1] <= V[k] - measure. The outcome's rate is the excess that was confirmed.
func (s *search) sublinear(ctx context.Context) (outcome, error) {
	var o outcome
	for _, sh := range []shape{
		{centred: true, measured: true},
		{centred: true, measured: true, complete: true},
		{measured: true, complete: true},
	} {
		if !sh.centred && !o.refuted {
			break // centring only helps the method
		}
		if err := s.sublinearStage(ctx, sh, &o); err != nil || o.v != nil {
			return o, err
		}
		if err := s.closeSublinear(ctx, &o); o.isSettled() || err != nil {
			return o, err
		}
	}
	var err error
	o.stuck, err = s.diverges(ctx, o)
	return o, err
}

// closeSublinear seeks evidence that there is no V.
func (s *search) closeSublinear(ctx context.Context, o *outcome) (err error) {
	if o.stuck, err = s.persists(ctx, (*window).measure); o.refuted && !o.stuck && err == nil {
		o.stuck, err = s.isBiased(ctx)
	}
	if o.stuck || err != nil {
		return err
	}
	g, err := s.exclude(ctx, sublinearForm(), *o)
	if g == excluded {
		o.lower = 1
	}
	return err
}

func (s *search) sublinearStage(ctx context.Context, sh shape, o *outcome) error {
	for ; sh.depth <= s.depth && o.v == nil; sh.depth++ {
		s.report(sh.depth, 1)
		f, err := s.family(sh)
		if errors.Is(err, errTooLarge) && sh.complete {
			break
		} else if err != nil {
			return err
		}
		scaled, err := f.weak(ctx, sublinearForm()...)
		// A slight drift is within the excess, and this form has no exact proof to tell.
		if len(scaled) > 0 && err == nil && !s.drifts {
			o.v, o.rate, err = s.confirmSublinear(ctx, f, scaled, sublinearForm())
		}
		if err != nil {
			return err
		}
		o.refuted = o.refuted || len(scaled) > 0
	}
	return nil
}

// confirmSublinear returns the roundest V whose inequalities hold as nearly as can be told, and their excess.
// The search gives a V that only just meets them, so each is made a little larger.
func (s *search) confirmSublinear(ctx context.Context, f *family, scaled []float64, inequalities []inequality) (best *potential, least float64, err error) {
	const spare, negligible = 1.001, 2e-8
	least = allowedExcess
	for _, digits := range []int{2, 4, 6, 8, mostDigits} {
		v, worst := s.round(f, scaled, spare*f.measure.Unit, digits), 0.0
		for i := 0; i < len(inequalities) && worst < least; i++ {
			excess, err := v.excess(ctx, f, inequalities[i])
			if err != nil {
				return nil, math.NaN(), err
			}
			worst = max(worst, excess)
		}
		if worst < least {
			best, least = v, worst
		}
		if least <= negligible {
			break
		}
	}
	return best, least, nil
}
