package hunt

import (
	"context"
	"fmt"
	"math"

	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
	"github.com/gopep/gopep/pep/verify"
)

func claimFamilies() []family {
	fromMethod := func(generate func(dice) method) func(dice) problem {
		return func(d dice) problem { return generate(d).problem() }
	}
	return []family{
		claimed("claim/ordinary", fromMethod(ordinary)),
		claimed("claim/extreme", fromMethod(tinyRate), fromMethod(hugeValue), fromMethod(edgeOfRange), closeBranches),
		claimed("claim/planted", plantedGrowth, cappedGrowth, narrowlyFeasible, degenerate),
		claimed("claim/lemma", trueLemma, falseLemma, termination),
	}
}

// claimed is the family that checks a claim near the value of a problem, whose truth must be known in full.
func claimed(name string, generators ...func(dice) problem) family {
	return family{name, func(ctx context.Context, d dice) []answer {
		p := pick(d, generators...)(d)
		bound := p.truth.nearbyClaim(d)
		a := answer{
			script:   p.script + fmt.Sprintf("claim(%v, tight = %s)\n", bound, pick(d, "True", "False")),
			expected: fmt.Sprintf("%v, against the claim %v", p.truth, bound.float()),
		}
		a.attempt(func(s *script.Script) error {
			settings := verify.Settings{Solve: pep.Settings{TimeLimit: *timeLimit}, Workers: 1}
			report, err := verify.CheckGrid(ctx, verify.Problem{Script: s}, settings)
			if err != nil {
				return err
			}
			c := report.Cases[0]
			a.status, a.fault = string(c.Verdict), p.truth.misjudged(bound, c.Judgement)
			a.detail = fmt.Sprintf("%s (%s) from %s in [%v, %v] %s", c.Verdict, c.Evidence, c.Bound.Status, c.Bound.Lower, c.Bound.Upper, c.Note)
			return nil
		})
		return []answer{a}
	}}
}

func (t truth) nearbyClaim(d dice) rat {
	switch {
	case t.exact.Rat == nil:
		return d.among("0 0 1 1e3 1e30")
	case t.exact.Sign() == 0:
		return d.among("0 0 0 0 1e-3 -1e-3 1e-30")
	}
	return t.exact.mul(d.among("1 1 1.001 0.999 1.000000001 0.999999999 1e-3 1e3 0"))
}

// misjudged returns the kind of mistake that a judgement of a claimed bound makes, or "".
func (t truth) misjudged(bound rat, j verify.Judgement) string {
	isFalse, isAttained := math.IsInf(t.low, 1), false
	if t.exact.Rat != nil {
		isFalse, isAttained = bound.less(t.exact), bound.Cmp(t.exact.Rat) == 0
	}
	accepted := j.Verdict == verify.Holds || j.Verdict == verify.Tight
	switch {
	case j.Verdict == verify.Outside:
		return "claim ignored"
	case j.Verdict == verify.Refuted && !isFalse:
		return "true claim refuted"
	case accepted && isFalse && j.Evidence == verify.Exact:
		return "false claim proved"
	case accepted && exceeds(t.low, bound.float(), valueTolerance):
		return "false claim accepted"
	case j.Verdict == verify.Tight && exceeds(bound.float(), t.high, valueTolerance):
		return "loose claim called tight"
	case accepted && j.Unattained && isAttained:
		return "tight claim called unattained"
	}
	return ""
}
