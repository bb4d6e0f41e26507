// Package verify checks claimed bounds on a worst case, and sweeps worst cases over grids of parameters.
//
// [Check] decides one claim on one model. [CheckGrid] decides a script's claim in every case of a grid.
// [Sweep] solves every case, and can store, resume and share out its work. docs/sweeps.md gives the rules.
package verify

import (
	"fmt"
	"math"
	"math/big"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/sdp"
)

// Verdict is what is known of a claim.
type Verdict string

// The verdicts.
const (
	// Tight means that the claim holds, and that the worst case attains it as far as the solver can tell.
	Tight     = Verdict(evidence.Tight)
	Holds     = Verdict(evidence.Holds)
	Undecided = Verdict(evidence.Undecided)
	Refuted   = Verdict(evidence.Refuted)
	// Outside means that nothing is claimed, as where a theorem's hypotheses fail.
	Outside = Verdict(evidence.Outside)
)

// Evidence is what a verdict rests on.
type Evidence string

// The kinds of evidence, from the strongest.
const (
	// Exact is a proof, or a counterexample, that was checked in exact or interval arithmetic.
	Exact = Evidence(evidence.Rigorous)
	// Numerical is an optimal bracket, or a point, that was checked in floating point.
	Numerical = Evidence(evidence.Numerical)
	None      = Evidence(evidence.Unfounded)
)

// Claim is an upper bound on the value of a model.
type Claim struct {
	// Bound is infinite if nothing is claimed.
	Bound gram.Number
	// Tight says that the bound is claimed to be attained.
	Tight bool
}

const (
	// claimBits is the precision of an irrational claim, far beyond that of any bracket.
	claimBits = 256
	// uncertainBits is the precision of a claim that was computed in a few operations on float64.
	uncertainBits = 48
)

// enclosure returns a range that the bound lies in, or nil if nothing is claimed.
func (c Claim) enclosure() (*evidence.Range, error) {
	if exact, ok := c.Bound.Rat(); ok {
		return &evidence.Range{Lower: exact, Upper: exact}, nil
	}
	bits := claimBits
	switch value := c.Bound.Float64(); {
	case math.IsInf(value, 1):
		return nil, nil
	case !number.IsFinite(c.Bound):
		return nil, fmt.Errorf("a claim of %v is no bound", value)
	case number.IsUncertain(c.Bound):
		bits = uncertainBits
	}
	value := number.BigFloat(c.Bound, 2*claimBits)
	middle, _ := value.Rat(nil)
	radius, _ := new(big.Float).SetMantExp(new(big.Float).Abs(value), -bits).Rat(nil)
	return &evidence.Range{Lower: new(big.Rat).Sub(middle, radius), Upper: new(big.Rat).Add(middle, radius)}, nil
}

// Judgement is the verdict on one claim.
type Judgement struct {
	Verdict  Verdict
	Evidence Evidence
	// Slack is claim - upper if the claim holds, and Excess is lower - claim if it is refuted. Otherwise they are NaN.
	Slack, Excess float64
	// Unattained says that a claim that holds is known to be above the value.
	Unattained bool
	// Note explains the verdict, where that needs it.
	Note string
}

// Compare judges a claim by a solve alone, at no cost. It seeks no proof and replays nothing, as [Check] does.
// A claim that is no number is undecided.
func Compare(solved *pep.Result, claim Claim) Judgement {
	findings, err := findingsOf(solved, claim)
	if err != nil {
		return undecided(err.Error())
	}
	return judge(findings)
}

func findingsOf(r *pep.Result, claim Claim) (evidence.Findings, error) {
	enclosure, err := claim.enclosure()
	return evidence.Findings{
		Claim: enclosure, ClaimTight: claim.Tight,
		Status: sdp.Status(r.Status), Lower: r.Lower, Upper: r.Upper, Reason: r.Reason, Relaxed: !r.Exact(),
	}, err
}

func judge(findings evidence.Findings) Judgement {
	r := evidence.JudgeClaim(findings)
	return Judgement{Verdict(r.Verdict), Evidence(r.Grade), r.Slack, r.Excess, r.Unattained, r.Note}
}

func undecided(note string) Judgement {
	return Judgement{Verdict: Undecided, Evidence: None, Slack: math.NaN(), Excess: math.NaN(), Note: note}
}
