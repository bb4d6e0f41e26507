package verify

import (
	"context"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/solve"
)

const (
	// refinedDigits tell a claim from a value that it misses only in the last place of a float64.
	refinedDigits = 20
	// leastRefined is the number of digits from which a bracket says more than one in double precision.
	leastRefined = 12
	// shortBits is the length of a fraction, top and bottom together, that is in a bracket by no accident.
	shortBits = 20
)

// refine solves a small model to more digits, if the first solve cannot tell the claim from the value.
func (c *check) refine(ctx context.Context) *solve.Solution {
	_, solution := c.solved.Sealed(sealed.Key{})
	claim, own := c.findings.Claim.Lower, c.findings
	own.Relaxed = false
	value := rational.Float(claim)
	isPlain := claim.Num().BitLen()+claim.Denom().BitLen() <= shortBits && solution.Lower <= value && value <= solution.Upper
	if judge(own).Verdict != Tight || isPlain || !c.isSmall() && !c.settings.RequireProof {
		return solution
	}
	solution = solution.Refine(ctx, refinedDigits)
	if _, count := rational.Digits(solution.Low, solution.High, refinedDigits); count >= leastRefined {
		lower, _ := solution.Low.Rat(nil)
		upper, _ := solution.High.Rat(nil)
		c.findings.Refined = &evidence.Range{Lower: lower, Upper: upper}
	}
	return solution
}

// certify seeks a counterexample that can be checked exactly, if one is required or is cheap.
func (c *check) certify(ctx context.Context, solution *solve.Solution) {
	if c.isSmall() || c.settings.RequireProof {
		c.findings.Certified = solution.Exceeds(ctx, c.findings.Claim.Upper)
	}
}
