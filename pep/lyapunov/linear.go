package lyapunov

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gopep/gopep/pep"
)

const (
	// agreement is how far above a confirmed rate the search is asked to find it again.
	agreement = 5e-10
	// mostDigits leaves V as it was found, as far as a solver can tell.
	mostDigits = 11
)

// resolution is how near the bisection goes. It is finer near 1 and near 0, where it is the distance from these that counts.
func resolution(rate float64) float64 { return min(2e-7, (1-rate)/1000, max(1e-5*rate, 1e-10)) }

var errTooLarge = errors.New("the search is too large")

// candidate is a V that the search found for a rate, by the variables of its margin program. If there are none, it found no V.
type candidate struct {
	*family
	rate   float64
	scaled []float64
}

func (f *family) try(ctx context.Context, rate float64) (c candidate, err error) {
	c = candidate{family: f, rate: rate}
	switch {
	case f.measured:
		c.scaled, err = f.weak(ctx, linearForm(rate)...)
	case f.thin:
		c.scaled, err = f.definite(ctx, rate)
	default:
		c.scaled, err = f.strict(ctx, rate)
	}
	return c, err
}

// outcome is the state of a search.
type outcome struct {
	// refuted says that a V was found which the one-step problems did not bear out, as when centring helps the method.
	refuted bool
	// disputed says that a V and a certificate within rounding contradict each other.
	disputed bool
	// missed is the largest rate at which the search found no V, and lower one at which there is none.
	missed, lower float64
	// stuck is that of [evidence]. marginal is its last case, before it is trusted.
	stuck, marginal bool
	// v, if set, was confirmed at rate, and bounds the measure with constant.
	v              *potential
	rate, constant float64
	source         candidate
}

func (o outcome) evidence() evidence {
	return evidence{confirmed: o.v != nil, upper: o.rate, lower: o.lower, stuck: o.stuck}
}

// linear tries the search that is sharp first, then those that ask less of V, until a certificate closes the bracket.
func (s *search) linear(ctx context.Context) (outcome, error) {
	stage := func(sh shape) func(context.Context, outcome) (outcome, error) {
		return func(ctx context.Context, o outcome) (outcome, error) { return s.linearStage(ctx, sh, o) }
	}
	best, tried := outcome{rate: 1}, outcome{rate: math.NaN()}
	for _, improve := range []func(context.Context, outcome) (outcome, error){
		stage(shape{centred: true}),
		s.tryMeasure,
		stage(shape{centred: true, thin: true}),
		stage(shape{centred: true, measured: true}),
		stage(shape{centred: true, measured: true, complete: true}),
		stage(shape{measured: true, complete: true}),
	} {
		o, err := improve(ctx, best)
		if err != nil {
			return o, err
		}
		best.refuted, best.disputed = best.refuted || o.refuted, best.disputed || o.disputed
		if o.v != nil && o.rate < best.rate-resolution(best.rate) {
			best.v, best.rate, best.constant, best.source = o.v, o.rate, o.constant, o.source
			best.marginal = false
		}
		if best.rate == tried.rate && best.refuted == tried.refuted {
			continue
		}
		tried = best
		if err := s.close(ctx, &best); best.isSettled() || err != nil {
			return best, err
		}
	}
	return best, s.closeAtLast(ctx, &best)
}

// tryMeasure takes the measure itself for V.
func (s *search) tryMeasure(ctx context.Context, _ outcome) (outcome, error) {
	depth := s.measureDepth()
	v := &potential{analysis: s.analysis, depth: depth, monomials: []monomial{{value: &s.measureFeatures(depth)[0]}}, coefs: []float64{1}}
	decrease, err := solve(ctx, v.decrease())
	if err != nil || decrease.Status != pep.Optimal || decrease.Upper >= slowest {
		return outcome{}, err
	}
	rate := max(0, decrease.Upper)
	return s.provedIfDrifting(ctx, outcome{v: v, rate: rate, constant: rate})
}

// linearStage looks for a V that is better than the known one.
// It deepens V only where that improves the rate, so the answer is the plainest V that is as good as any.
func (s *search) linearStage(ctx context.Context, sh shape, known outcome) (outcome, error) {
	if !sh.centred && !known.refuted {
		return outcome{}, nil // centring only helps the method
	}
	var candidates []candidate
	missed := min(slowest, known.rate-resolution(known.rate))
	if sh.measured {
		missed = min(missed, slowestWeak)
	}
	for ; sh.depth <= s.depth && missed > 0; sh.depth++ {
		f, err := s.family(sh)
		if errors.Is(err, errTooLarge) && (sh.measured || len(candidates) > 0) {
			if !sh.measured {
				s.cut, s.depth = err, sh.depth-1
			}
			break
		} else if err != nil {
			return outcome{}, err
		}
		if len(candidates) > 0 {
			missed = max(0, missed-resolution(missed))
		}
		found, below, err := s.bisect(ctx, f, missed)
		if err != nil {
			return outcome{}, err
		}
		candidates, missed = append(candidates, found...), below
	}
	if len(candidates) == 0 {
		return outcome{}, nil
	}
	o, err := s.confirm(ctx, candidates, missed)
	if err != nil {
		return o, err
	}
	if sh.measured && o.v != nil {
		return s.crossExamine(ctx, o)
	}
	return s.provedIfDrifting(ctx, o)
}

// bisect returns the V found below a rate, from the safest to the best, and the largest rate at which it found none.
func (s *search) bisect(ctx context.Context, f *family, upper float64) (found []candidate, lower float64, err error) {
	for rate := upper; ; rate = (lower + upper) / 2 {
		s.report(f.depth, rate)
		c, err := f.try(ctx, rate)
		if len(c.scaled) == 0 {
			lower = rate
		} else {
			found, upper = append(found, c), rate
		}
		if err != nil || upper-lower <= resolution(upper) {
			return found, lower, err
		}
	}
}

// confirm takes the best candidate that the one-step problems bear out.
func (s *search) confirm(ctx context.Context, candidates []candidate, missed float64) (outcome, error) {
	o := outcome{missed: missed, rate: 1}
	for back := 0; ; back = 2*back + 1 {
		c := candidates[max(0, len(candidates)-1-back)]
		if c.rate+resolution(c.rate) >= o.rate && o.v != nil {
			break
		}
		if err := s.confirmCandidate(ctx, c, &o); err != nil {
			return o, err
		}
		if back >= len(candidates)-1 {
			break
		}
	}
	o.refuted = o.v == nil || o.rate > missed+accuracy(o.rate)
	if o.v == nil || o.rate >= o.source.rate {
		return o, nil
	}
	// The one-step problem can be a little low for an ill-conditioned V, so the search must find the rate too.
	c, err := o.source.try(ctx, min(o.rate+agreement, o.source.rate))
	if len(c.scaled) == 0 && !c.measured && err == nil {
		c.scaled, err = c.definite(ctx, c.rate)
	}
	if o.rate = o.source.rate; len(c.scaled) > 0 {
		o.rate = c.rate
	}
	return o, err
}

// confirmCandidate improves on an outcome if it can, with as few digits as that allows.
func (s *search) confirmCandidate(ctx context.Context, c candidate, o *outcome) error {
	first := leading(c.scaled[:len(c.monomials)])
	factor := c.monomials[first].unit / math.Abs(c.scaled[first])
	exact := s.round(c.family, c.scaled, factor, mostDigits)
	var previous *potential
	for _, digits := range []int{2, 4, 6, 8, mostDigits} {
		v := s.round(c.family, c.scaled, factor, digits)
		if previous != nil && slices.Equal(v.coefs, previous.coefs) {
			continue
		}
		decrease, err := solve(ctx, v.decrease())
		if err != nil {
			return err
		}
		previous = v
		// Rounding that seems to beat every V has made one that the solver misjudges.
		tooGood := decrease.Upper < o.missed-resolution(o.missed) && !slices.Equal(v.coefs, exact.coefs)
		if decrease.Status != pep.Optimal || decrease.Upper >= o.rate || tooGood {
			continue
		}
		bound, err := solve(ctx, v.bound())
		if err != nil {
			return err
		}
		if bound.Status != pep.Optimal {
			continue
		}
		o.v, o.rate, o.constant, o.source = v, max(0, decrease.Upper), bound.Upper, c
		if o.rate <= c.rate+resolution(c.rate) {
			break
		}
	}
	return nil
}
