package evidence

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/sdp"
)

func rationalOf(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

func between(lower, upper string) *Range { return &Range{rationalOf(lower), rationalOf(upper)} }

func TestABracketAloneGivesNumericalEvidenceAtMost(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range []struct {
		status              sdp.Status
		lower, upper, claim float64
		exact, relaxed      Verdict
	}{
		{sdp.Optimal, 1 - 4e-7, 1 + 4e-7, 1, Tight, Holds},
		{sdp.Optimal, 1, 1, 1 - 9e-7, Tight, Holds},
		{sdp.Optimal, 1, 1, 1 - 2e-6, Refuted, Undecided},
		{sdp.Optimal, 1, 1, 1 + 2e-6, Holds, Holds},
		{sdp.Optimal, 1 - 4e-7, 1 + 4e-7, 1 - 1e-6, Undecided, Undecided},
		{sdp.Optimal, 1e-20, 1e-20, 0.9e-20, Refuted, Undecided},
		{sdp.Optimal, 1e-20, 1e-20, 0, Refuted, Undecided},
		{sdp.Optimal, -1 - 4e-7, -1 + 4e-7, -1, Tight, Holds},
		{sdp.Optimal, -1, -1, -1.1, Refuted, Undecided},
		{sdp.Optimal, -1, -1, 0, Holds, Holds},
		{sdp.Optimal, 0, 0, 0, Tight, Holds},
		{sdp.Optimal, 0, 0, 1e-30, Holds, Holds},
		{sdp.Optimal, 0, 0, -1e-30, Refuted, Undecided},
		{sdp.Inaccurate, 0.5, 2, 1, Undecided, Undecided},
		{sdp.Inaccurate, 0.5, 2, 0.6, Undecided, Undecided},
		{sdp.Inaccurate, 0.5, 2, 1e9, Undecided, Undecided},
		{sdp.Inaccurate, 0.5, inf, 0.4, Refuted, Undecided},
		{sdp.Inaccurate, -1e-3, 1e-3, 0, Undecided, Undecided},
		{sdp.Inaccurate, -inf, inf, 1, Undecided, Undecided},
		{sdp.Unbounded, inf, inf, 1e300, Refuted, Undecided},
		{sdp.Infeasible, -inf, -inf, -1, Holds, Holds},
	} {
		claim := new(big.Rat).SetFloat64(c.claim)
		for relaxed, want := range map[bool]Verdict{false: c.exact, true: c.relaxed} {
			got := JudgeClaim(Findings{Claim: &Range{claim, claim}, Status: c.status, Lower: c.lower, Upper: c.upper, Relaxed: relaxed})
			assert.Equal(t, want, got.Verdict, "line %d, relaxed %t", i, relaxed)
			assert.Equal(t, map[bool]Grade{true: Unfounded, false: Numerical}[want == Undecided], got.Grade, "line %d", i)
		}
	}
	assert.Equal(t, Outside, JudgeClaim(Findings{Status: sdp.Unbounded, Lower: inf}).Verdict)
}

// The solve is always one of the value 1.
func TestFurtherEvidenceOutranksTheBracket(t *testing.T) {
	const above, below = "1.000000000001", "0.999999999999"
	one, fine := rationalOf("1"), between("0.99999999999999999999", "1.00000000000000000001")
	for name, c := range map[string]struct {
		claim string
		Findings
		verdict Verdict
		grade   Grade
	}{
		"proved":                    {"1", Findings{Proved: one}, Tight, Rigorous},
		"proved below":              {above, Findings{Proved: one}, Holds, Rigorous},
		"proved above":              {below, Findings{Proved: one}, Tight, Numerical},
		"proved for a relaxation":   {"1", Findings{Proved: one, Relaxed: true}, Holds, Rigorous},
		"proved for a rounding":     {"1", Findings{Proved: one, Rounded: true}, Tight, Numerical},
		"proved though inaccurate":  {"2", Findings{Proved: one, Status: sdp.Inaccurate}, Holds, Rigorous},
		"proved, and refined below": {above, Findings{Proved: rationalOf(above), Refined: fine}, Holds, Rigorous},
		"a proof is missing":        {"2", Findings{Unproved: "why"}, Undecided, Unfounded},
		"refined":                   {"1", Findings{Refined: fine, Status: sdp.Inaccurate}, Tight, Numerical},
		"refined below":             {above, Findings{Refined: fine}, Holds, Numerical},
		"refined above":             {below, Findings{Refined: fine, Unproved: "why"}, Refuted, Numerical},
		"certified":                 {below, Findings{Certified: true}, Refuted, Rigorous},
		"certified and doubted":     {"0.5", Findings{Certified: true, Doubt: "why"}, Refuted, Rigorous},
		"certified on a relaxation": {below, Findings{Certified: true, Relaxed: true}, Undecided, Unfounded},
		"doubted":                   {"0.5", Findings{Doubt: "why"}, Undecided, Unfounded},
	} {
		f := c.Findings
		if f.Claim, f.Lower, f.Upper = between(c.claim, c.claim), 1-1e-9, 1+1e-9; f.Status == "" {
			f.Status = sdp.Optimal
		}
		got := JudgeClaim(f)
		assert.Equal(t, c.verdict, got.Verdict, name)
		assert.Equal(t, c.grade, got.Grade, name)
	}
}

func TestAGridHasTheWorstVerdictAndTheWeakestEvidence(t *testing.T) {
	outside, tight, holds := ruling(Outside, Unfounded, ""), ruling(Tight, Rigorous, ""), ruling(Holds, Numerical, "")
	refuted := ruling(Refuted, Rigorous, "")
	for i, c := range []struct {
		cases   []Ruling
		missing int
		verdict Verdict
		grade   Grade
	}{
		{[]Ruling{tight, outside}, 0, Tight, Rigorous},
		{[]Ruling{holds, tight}, 0, Holds, Numerical},
		{[]Ruling{tight, refuted}, 0, Refuted, Rigorous},
		{[]Ruling{refuted, holds}, 0, Refuted, Numerical},
		{[]Ruling{outside}, 0, Undecided, Unfounded},
		{[]Ruling{tight}, 1, Undecided, Unfounded},
		{[]Ruling{refuted}, 1, Refuted, Unfounded},
	} {
		verdict, grade := JudgeGrid(c.cases, len(c.cases)+c.missing)
		assert.Equal(t, c.verdict, verdict, "line %d", i)
		assert.Equal(t, c.grade, grade, "line %d", i)
	}
}
