package ladder

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/precise"
)

// checkpoint is what an iterate seems to be. An audit costs several iterations, so only these are audited.
type checkpoint int

const (
	nowhere checkpoint = iota
	converged
	vanishing
	conflicting
	diverging
	last
)

// reading is the solver's opinion of its iterate, in scaled units: the value, and how nearly it is each kind of checkpoint.
type reading struct {
	value  float64
	errors [last]float64
}

func (r *round) reading() reading {
	p, inf := r.solver.Progress(), math.Inf(1)
	value := (p.Primal+p.Dual)/2 + precise.Float(precise.Ldexp(r.Objective.Constant, -r.valueUnit))
	size := math.Abs(value)
	relative := p.Error / size
	if !(p.Residual <= trustedResidual*max(1, size)) {
		relative = inf
	}
	out := reading{value, [last]float64{nowhere: inf, converged: relative, vanishing: inf, conflicting: p.Unboundedness, diverging: p.Infeasibility}}
	if size <= vanishingErrors*p.Error {
		out.errors[vanishing] = p.Error
	}
	if kind := map[bool]checkpoint{true: diverging, false: conflicting}[value > 0]; relative > unresolved && size > 1 {
		out.errors[kind] = min(out.errors[kind], 1/size)
	}
	return out
}

// checkpoints holds the errors at which a round is next audited.
type checkpoints struct {
	targets [last]float64
	// pairLoss is that of the previous audit, relative to the value.
	pairLoss float64
	// leastError is the solver's, and lastGain the iteration at which it fell tenfold.
	leastError float64
	lastGain   int
}

func (s *search) firstCheckpoints(stepCost float64) checkpoints {
	j := s.Judge
	certain := j.Depth / checkpointMargin
	c := checkpoints{leastError: math.Inf(1), pairLoss: math.Inf(1), targets: [last]float64{converged: early, vanishing: certain, conflicting: runaway, diverging: runaway}}
	if s.question.Aim == precise.WorstCase {
		c.targets[converged] = min(j.Accuracy, s.Tolerance) / checkpointMargin
		if stepCost < cheapStep {
			// A value can stand still for many digits before it moves on.
			c.targets[converged] = min(c.targets[converged], lookahead)
		}
	}
	return c
}

// pass returns the checkpoint that a reading has reached, and moves its target on.
func (c *checkpoints) pass(r reading) checkpoint {
	for _, kind := range []checkpoint{converged, conflicting, vanishing, diverging} {
		if err := r.errors[kind]; err <= c.targets[kind] {
			c.targets[kind] = min(err/checkpointMargin, math.Pow(err, deeper))
			return kind
		}
	}
	return nowhere
}

// isStagnant reports whether the error has long stood still, as it does while a point runs off along a curve.
func (r *round) isStagnant() bool {
	p := r.solver.Progress()
	if p.Error < r.leastError/10 {
		r.leastError, r.lastGain = p.Error, p.Iteration
	}
	return p.Iteration > r.lastGain+patience
}

// examine has the iterate judged, and then decides between going deeper, adding cuts and giving up.
func (s *search) examine(ctx context.Context, reached checkpoint) {
	r, aim := s.round, s.question.Aim
	ladder := r.solver.Sealed(sealed.Key{})
	iterate := ladder.Point()
	a := evidence.NewPreciseAudit(r.Reduced, r.point(iterate), r.multipliers(iterate), s.Judge.Depth)
	if s.Judge.Submit(a); aim == precise.WorstCase && s.question.Guess == nil {
		s.seemsUnbounded = s.seemsUnbounded || reached == diverging || reached == last
	}
	// Small residuals cost much more than a small gap, and only a certificate needs them.
	if reached == conflicting || reached == vanishing && a.SeemsZero() || reached == converged && aim != precise.WorstCase {
		ladder.DriveResiduals()
	}
	relative := r.reading().errors[converged]
	isCutShort := s.needsCuts(a, reached, relative)
	switch {
	case s.isSettled():
		s.isOver = true
	case s.question.Guess != nil && (isCutShort || reached == conflicting || reached == vanishing && a.SeemsZero() && !s.needsPointOfZero() || aim == precise.WorstCase && reached == converged):
		s.isOver = true
	case isCutShort && s.guess(ctx):
		s.isOver = true
	case isCutShort:
		var pairs []program.Constraint
		for _, v := range a.Violated {
			pairs = append(pairs, v.ID)
		}
		s.cut(pairs)
	case aim == precise.Confined && a.NeedsRoom(s.Judge.Gap) && s.question.Radius < widestRadius:
		s.question.Radius, s.round = s.question.Radius*s.question.Radius, nil
	case aim == precise.Confined && a.NeedsRoom(s.Judge.Gap):
		s.isOver = true
	case reached == converged && relative < math.Pow(min(s.Judge.Depth, s.Tolerance), hopeless):
		s.isOver = true
	case reached == conflicting && (aim == precise.Exceeding || aim == precise.Confined) && r.reading().errors[conflicting] < math.Pow(s.Judge.Depth, hopeless):
		s.isOver = true
	}
}

// needsPointOfZero reports whether the value is proved to be at most 0, so that only a point is missing.
func (s *search) needsPointOfZero() bool {
	return s.question.Aim == precise.WorstCase && s.Judge.ProvesZero()
}

// needsCuts reports whether the left-out pairs that an iterate violates stand in the way, and going deeper would not mend them.
// A pair that is tight at the optimum is violated by about the root of the error.
func (s *search) needsCuts(a *evidence.PreciseAudit, reached checkpoint, relative float64) bool {
	r := s.round
	switch {
	case len(a.Violated) == 0 || reached == conflicting:
		return false
	case reached == vanishing:
		return s.needsPointOfZero() && a.PairMiss() > math.Sqrt(s.Judge.Depth)
	case reached == diverging:
		return a.PairMiss() > rayMiss
	}
	loss, before := a.PairLoss/precise.Abs(a.Primal), r.pairLoss
	r.pairLoss = loss
	if reached == last {
		return relative < unresolved
	}
	return loss > min(rootMargin*math.Sqrt(relative), before/leastFall)
}
