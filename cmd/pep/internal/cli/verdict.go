package cli

import (
	"math"
	"slices"

	"github.com/gopep/gopep/pep"
)

// verdict is what is known of a claim.
type verdict string

const (
	verdictOutside   verdict = "outside" // of the hypotheses; for a case only
	verdictTight     verdict = "tight"
	verdictHolds     verdict = "holds"
	verdictUndecided verdict = "undecided"
	verdictRefuted   verdict = "refuted"
)

// verdictOrder lists the verdicts; a grid has the last of those of its cases.
func verdictOrder() []verdict {
	return []verdict{verdictOutside, verdictTight, verdictHolds, verdictUndecided, verdictRefuted}
}

func (v verdict) rank() int { return slices.Index(verdictOrder(), v) }

// judgement is the verdict on one case.
type judgement struct {
	Verdict verdict `json:"verdict"`
	// Slack is claim - upper if the claim holds; Excess is lower - claim if it is refuted.
	Slack  number `json:"slack"`
	Excess number `json:"excess"`
	Note   string `json:"note,omitempty"`
}

func judged(v verdict, note string) judgement {
	return judgement{Verdict: v, Slack: number(math.NaN()), Excess: number(math.NaN()), Note: note}
}

const notAttained = "claimed tight, but not attained"

// claimTolerance is the relative width of an optimal bracket.
const claimTolerance = 1e-6

// judge compares the claim with the bracket [lower, upper], to that tolerance.
func judge(b boundJSON) judgement {
	claim, lower, upper := float64(b.Claim), float64(b.Lower), float64(b.Upper)
	if math.IsNaN(claim) {
		return judged(verdictOutside, "")
	}
	if b.Status == pep.Infeasible {
		return judged(verdictHolds, "vacuously: "+b.Reason)
	}
	margin := claimTolerance * math.Abs(claim)
	if b.Status == pep.Optimal && b.Value == 0 {
		// The bracket of 0 is rounding noise on the problem's scale, which may have either sign.
		noise := max(math.Abs(lower), math.Abs(upper))
		if lower, upper = -noise, noise; claim == 0 {
			margin = noise
		}
	}
	switch {
	case lower > claim+margin && b.Exact:
		j := judged(verdictRefuted, b.Reason)
		j.Excess = number(lower - claim)
		return j
	case lower > claim+margin:
		return judged(verdictUndecided, "a relaxation exceeds the claim, and cannot refute it")
	case upper <= claim+margin:
		return judgeTrue(b, lower >= claim-margin, upper < claim-margin, max(claim-upper, 0))
	case b.Reason != "":
		return judged(verdictUndecided, b.Reason)
	}
	return judged(verdictUndecided, "the claim is too near the value to tell")
}

// judgeTrue tells a tight claim from one that only holds; reached and missed say what is known of its attainment.
func judgeTrue(b boundJSON, reached, missed bool, slack float64) judgement {
	j := judged(verdictHolds, "")
	j.Slack = number(slack)
	switch {
	case reached && b.Exact:
		j.Verdict = verdictTight
	case reached:
		j.Note = "equal to the value of a relaxation"
	case missed && b.ClaimTight:
		j.Note = notAttained
	case !missed:
		j.Note = "it may be tight"
	}
	return j
}
