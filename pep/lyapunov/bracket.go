package lyapunov

import (
	"context"

	"github.com/gopep/gopep/pep"
)

// widening is the factor by which a bracket grows, when its lower end cannot be established.
const widening = 30

func (o outcome) isSettled() bool {
	status, _ := judge(o.evidence(), false)
	return status != pep.Inaccurate
}

// target is a lower end that settles the status. The further it is below the rate, the wider a certificate's margin.
func (o outcome) target() float64 {
	if o.v == nil {
		return slowest
	}
	return o.rate - 0.7*accuracy(o.rate)
}

// close seeks a certificate that settles the status, whatever another search might find.
func (s *search) close(ctx context.Context, o *outcome) (err error) {
	if o.v == nil && o.refuted {
		o.stuck, err = s.isBiased(ctx)
	}
	if o.v == nil && !o.marginal && !o.stuck && err == nil {
		err = s.closeMarginal(ctx, o)
	}
	if err == nil && !o.isSettled() && !o.marginal {
		_, err = s.raiseLower(ctx, o, o.target())
	}
	return err
}

// closeMarginal is for a method at the edge of linear convergence, whose certificates at slowest are too thin to check.
func (s *search) closeMarginal(ctx context.Context, o *outcome) error {
	if persists, err := s.persists(ctx, (*window).distance); !persists {
		return err
	}
	g, err := s.raiseLower(ctx, o, slowestMarginal)
	if o.marginal = g >= withinRounding; o.marginal && o.lower < slowestWeak && err == nil {
		_, err = s.raiseLower(ctx, o, slowestWeak)
	}
	o.stuck = o.marginal && o.lower >= slowestWeak
	return err
}

// closeAtLast admits certificates that hold only within rounding. Those miss a V that ignores a slow
// part of the state, since rounding couples that part to the rest; so they count only after the weak searches, which find one.
func (s *search) closeAtLast(ctx context.Context, o *outcome) (err error) {
	switch {
	case o.disputed:
	case o.v != nil:
		var lower float64
		lower, err = s.lowerWithinRounding(ctx, o.target(), o.v)
		o.lower = max(o.lower, lower)
	case o.marginal:
		o.stuck = true
	default:
		o.stuck, err = s.diverges(ctx, *o)
	}
	for gap := widening * (o.rate - o.target()); gap < o.rate-o.lower && !o.isSettled() && err == nil; gap *= widening {
		_, err = s.raiseLower(ctx, o, o.rate-gap)
	}
	return err
}

func (s *search) diverges(ctx context.Context, o outcome) (bool, error) {
	g, err := s.exclude(ctx, linearForm(diverging), o)
	return g >= withinRounding, err
}

// crossExamine seeks a certificate against the V of a weak search. Such a V is singular, so rounding
// can leave it slightly indefinite, by less than the one-step problems see.
func (s *search) crossExamine(ctx context.Context, o outcome) (outcome, error) {
	switch g, err := s.exclude(ctx, linearForm(o.rate+accuracy(o.rate)), outcome{}); {
	case g == excluded || err != nil:
		return outcome{refuted: true}, err
	case g == withinRounding:
		if holds, err := o.v.isProvable(ctx, o.rate, o.constant); !holds {
			return outcome{refuted: true, disputed: true}, err
		}
		return o, nil
	}
	return s.provedIfDrifting(ctx, o)
}

// provedIfDrifting takes V out of the outcome if the step drifts and exact arithmetic does not bear V out.
func (s *search) provedIfDrifting(ctx context.Context, o outcome) (outcome, error) {
	if s.drifts && o.v != nil {
		if holds, err := o.v.isProvable(ctx, o.rate, o.constant); !holds {
			return outcome{refuted: true}, err
		}
	}
	return o, nil
}

// raiseLower tries to establish a lower end of the bracket.
func (s *search) raiseLower(ctx context.Context, o *outcome, lower float64) (grade, error) {
	s.report(s.depth, lower)
	g, err := s.exclude(ctx, linearForm(lower), *o)
	if g == excluded {
		o.lower = lower
	}
	return g, err
}
