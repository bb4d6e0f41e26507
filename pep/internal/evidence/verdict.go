package evidence

import (
	"cmp"
	"math"
	"math/big"

	"github.com/gopep/gopep/sdp"
)

// Verdict is what is known of a claimed upper bound on the value.
type Verdict string

// The verdicts.
const (
	Outside   Verdict = "outside" // of the claim's hypotheses
	Tight     Verdict = "tight"
	Holds     Verdict = "holds"
	Undecided Verdict = "undecided"
	Refuted   Verdict = "refuted"
)

// Grade is the strength of the evidence for a verdict.
type Grade string

// The grades.
const (
	Unfounded Grade = "none"
	Numerical Grade = "numerical"
	Rigorous  Grade = "exact"
)

// Range holds a number between two rationals, which are equal if it is known exactly.
type Range struct{ Lower, Upper *big.Rat }

// Findings are all that is known of one claim on one model.
type Findings struct {
	// Claim is nil if nothing is claimed. ClaimTight says that the bound is claimed to be attained.
	Claim      *Range
	ClaimTight bool

	// These are the solve's. Relaxed says that its value is only an upper bound on the worst case.
	Status       sdp.Status
	Lower, Upper float64
	Reason       string
	Relaxed      bool

	// Refined, if set, is an optimal bracket to many more digits. It is compared with the claim with no tolerance but its own width.
	Refined *Range
	// Certified says that a point or a ray, checked in exact or interval arithmetic, has a value above Claim.Upper.
	Certified bool
	// Doubt, if set, says how a replay contradicts the solver's counterexample.
	Doubt string

	// Proved, if set, is the bound of a checked proof. Rounded says that the proof is for the method with its coefficients rounded.
	Proved  *big.Rat
	Rounded bool
	// Unproved, if set, says why a proof that was required is missing. The claim then cannot hold.
	Unproved string
}

// Ruling is a verdict with its evidence.
type Ruling struct {
	Verdict Verdict
	Grade   Grade
	// Slack is claim - upper if the claim holds, and Excess is lower - claim if it is refuted. Otherwise they are NaN.
	Slack, Excess float64
	// Unattained says that a claim that holds is known to be above the value.
	Unattained bool
	Note       string
}

func ruling(v Verdict, g Grade, note string) Ruling {
	return Ruling{Verdict: v, Grade: g, Slack: math.NaN(), Excess: math.NaN(), Note: note}
}

// JudgeClaim gives every verdict. Exact evidence comes first; the upper end of an inaccurate bracket is none.
func JudgeClaim(f Findings) Ruling {
	if f.Claim == nil {
		return ruling(Outside, Unfounded, "")
	}
	at := f.position()
	isProved := f.Proved != nil && f.Proved.Cmp(f.Claim.Lower) <= 0
	switch {
	case isProved && !f.Rounded:
		// Only a proof of the claim itself leaves room for it to be attained.
		at.missed = at.missed || f.Proved.Cmp(f.Claim.Upper) < 0
		return f.upheld(Rigorous, at)
	case (f.Certified || at.exceeded) && f.Relaxed:
		return ruling(Undecided, Unfounded, "a relaxation exceeds the claim, and cannot refute it")
	case f.Certified:
		return f.refuted(Rigorous, at)
	case at.exceeded && f.Doubt != "":
		return ruling(Undecided, Unfounded, f.Doubt)
	case at.exceeded:
		return f.refuted(Numerical, at)
	case f.Unproved != "":
		return ruling(Undecided, Unfounded, f.Unproved)
	case isProved || at.bounded:
		return f.upheld(Numerical, at)
	}
	return ruling(Undecided, Unfounded, cmp.Or(f.Reason, "the claim is too near the value to tell"))
}

// position is where the value lies beside the claim.
type position struct {
	// exceeded and reached go by the lower bound: it is above the claim, or not below it.
	// bounded and missed go by an upper bound that can be trusted: it is not above the claim, or below it.
	exceeded, reached, bounded, missed bool
	// slack is claim - upper, and excess is lower - claim.
	slack, excess float64
}

func (f Findings) position() position {
	if r := f.Refined; r != nil {
		width := difference(r.Upper, r.Lower)
		at := position{slack: difference(f.Claim.Lower, r.Upper), excess: difference(r.Lower, f.Claim.Upper)}
		at.exceeded, at.missed = at.excess > width, at.slack > width
		at.reached, at.bounded = !at.missed, !at.exceeded
		return at
	}
	claim, _ := f.Claim.Lower.Float64()
	// A bracket in double precision counts as equal to a claim that is within the width of an optimal one.
	lower, upper, margin := f.Lower, f.Upper, Tolerance*math.Abs(claim)
	if f.Status == sdp.Inaccurate {
		upper = math.Inf(1)
	}
	return position{
		exceeded: lower > claim+margin, reached: lower >= claim-margin, bounded: upper <= claim+margin, missed: upper < claim-margin,
		slack: claim - upper, excess: lower - claim,
	}
}

func difference(a, b *big.Rat) float64 {
	d, _ := new(big.Rat).Sub(a, b).Float64()
	return d
}

func (f Findings) refuted(grade Grade, at position) Ruling {
	r := ruling(Refuted, grade, f.Reason)
	if at.excess > 0 {
		r.Excess = at.excess
	}
	return r
}

// upheld tells a tight claim from one that only holds.
func (f Findings) upheld(grade Grade, at position) Ruling {
	if f.Status == sdp.Infeasible {
		return ruling(Holds, grade, "vacuously: "+f.Reason)
	}
	r := ruling(Holds, grade, "")
	if r.Slack, r.Unattained = max(at.slack, 0), at.missed; grade == Rigorous {
		r.Slack = max(r.Slack, difference(f.Claim.Lower, f.Proved))
	}
	switch {
	case at.missed && f.ClaimTight:
		r.Note = "claimed tight, but not attained"
	case at.missed:
	case !at.reached:
		r.Note = "it may be tight"
	case f.Relaxed:
		r.Note = "equal to the value of a relaxation"
	default:
		r.Verdict = Tight
	}
	return r
}

// JudgeGrid gives a grid the worst verdict and the weakest evidence of its cases; those outside the hypotheses do not count.
// A case that was not reached is undecided, and so is a grid in which no case counts.
func JudgeGrid(cases []Ruling, total int) (Verdict, Grade) {
	severity := map[Verdict]int{Tight: 1, Holds: 2, Undecided: 3, Refuted: 4}
	strength := map[Grade]int{Numerical: 1, Rigorous: 2}
	verdict, grade := Outside, Rigorous
	if len(cases) < total {
		verdict, grade = Undecided, Unfounded
	}
	for _, c := range cases {
		if severity[c.Verdict] > severity[verdict] {
			verdict = c.Verdict
		}
		if c.Verdict != Outside && strength[c.Grade] < strength[grade] {
			grade = c.Grade
		}
	}
	if verdict == Outside {
		return Undecided, Unfounded
	}
	return verdict, grade
}
