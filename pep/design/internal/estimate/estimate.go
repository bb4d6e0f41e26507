// Package estimate solves a model roughly, and says how its value moves with its parameters.
package estimate

import (
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/scale"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// Estimate is a quick, unaudited solution, to steer a search over a model's parameters.
// Its Value is never an answer. It is not safe for concurrent use.
type Estimate struct {
	// Value comes from the pairs that seemed to matter, so it errs on the high side.
	Value float64

	search *search.Search
	round  *round.Round
	// wanted are the pairs for the next estimate nearby to start with.
	wanted []program.Constraint
	ball   system.Units // that confines it, if any
}

// Aim says how much of an estimate is needed.
type Aim struct {
	// Tolerance is the relative error aimed at.
	Tolerance float64
	// Ceiling is the value above which the estimate is of no use.
	Ceiling float64
	// Near, if set, is an estimate at nearby parameters.
	Near *Estimate
	// Confined keeps the worst case in a large ball, the same as Near's. An unbounded
	// model then has a finite value, which falls towards the parameters that bound it.
	Confined bool
}

// New returns nil if the value is not finite, or out of the solver's reach.
// A value clearly above the ceiling may be given as +Inf, and the estimate is then of no other use.
func New(ctx context.Context, p *program.Program, maxOrder int, aim Aim) *Estimate {
	setup, err := search.NewSetup(p, search.Options{MaxOrder: maxOrder})
	if err != nil {
		return nil
	}
	s := search.New(setup.NewProblem(), search.Settings{})
	isNear := aim.Near != nil && sameShape(p, aim.Near.search.Store.Program)
	if isNear && s.Pairs.IsPartial() {
		s.Pairs.Add(aim.Near.wanted)
	}
	var ball system.Units
	if aim.Confined {
		if ball = ballAround(setup.Guessed); isNear {
			ball = aim.Near.ball
		}
		s.Adjust = func(sys *system.System) { sys.BoundTrace(ball) }
	}
	var last *Estimate
	for number := 1; ; number++ {
		estimate, violated := play(ctx, s, number, aim)
		settled := last != nil && estimate != nil && estimate.Value < math.Inf(1) && last.Value-estimate.Value <= aim.Tolerance*math.Abs(last.Value)
		if last = estimate; len(violated) == 0 || settled || number == maxRounds {
			break
		}
		s.Pairs.Add(cuts.IDs(violated))
	}
	if last != nil {
		last.ball = ball
	}
	return last
}

// ballAround returns the semi-axes of an ellipsoid that holds the worst cases of about these sizes with much to spare.
func ballAround(u system.Units) system.Units {
	axes := slices.Clone(u.Coordinates)
	dense.Scale(spare*math.Sqrt(float64(len(axes))), axes)
	return system.Units{Coordinates: axes}
}

// play plays one round. It returns the cuts that call for another.
func play(ctx context.Context, s *search.Search, number int, aim Aim) (*Estimate, []cuts.Cut) {
	r, halt := roughRound(ctx, s, number, aim)
	if r == nil || halt == round.Conflict || halt == round.Stopped {
		return nil, nil
	}
	var estimate *Estimate
	switch {
	case halt != round.Ray && r.Best.Relative() <= max(evidence.Tolerance, leeway*aim.Tolerance):
		estimate = &Estimate{Value: r.Value(), search: s, round: r}
	case halt == round.Vanishing:
		return &Estimate{search: s, round: r}, nil
	case halt == round.Reached:
		estimate = &Estimate{Value: math.Inf(1)} // the round stopped at the ceiling
	}
	if !s.Pairs.IsPartial() {
		return estimate, nil
	}
	a := r.Audit()
	found := s.Pairs.Separate(a)
	if estimate != nil {
		estimate.wanted = cuts.Union(s.Pairs.Active(a), cuts.IDs(found.Cuts))
	}
	if halt != round.Ray && (found.Loss <= aim.Tolerance*math.Abs(a.Primal) || len(found.Cuts) > 0 && found.Cuts[0].Loss <= s.Noise(r)) {
		return estimate, nil
	}
	return estimate, found.Cuts
}

// roughRound solves until the aim is met or the ceiling is clearly passed; if it stalls, again in better units.
func roughRound(ctx context.Context, s *search.Search, number int, aim Aim) (r *round.Round, h round.Halt) {
	for range attempts {
		if r = s.NewRound(number, s.System()); r == nil {
			return nil, round.Stalled
		}
		h = r.Advance(ctx, search.Coarse)
		if h == round.Reached && (r.Best.Value-r.Best.Error)*r.Scaled.ValueUnit > aim.Ceiling {
			break
		}
		if h == round.Reached {
			h = r.Advance(ctx, aim.Tolerance)
		}
		if h != round.Stalled && h != round.Vanishing || r.Best.Relative() <= max(evidence.Tolerance, aim.Tolerance) {
			break
		}
		s.Units = scale.Refit(s.Units, r.Audit().Point)
	}
	return r, h
}
