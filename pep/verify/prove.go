package verify

import (
	"context"
	"math"
	"math/big"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/proof"
)

const (
	// mostUnknowns is the number of basis vectors and scalars up to which a proof is sought unasked.
	// Up to there it costs a few solves.
	mostUnknowns = 48
	// nearShare is how much more than an attained claim is proved in its place, if it has no proof itself.
	nearShare = 1e-6
)

// prove seeks a proof of the claim, if one is required or is cheap.
func (c *check) prove(ctx context.Context) {
	claim, wasTight := c.findings.Claim, judge(c.findings).Verdict == Tight
	required := c.settings.RequireProof
	// An attained claim that is irrational has no proof in rational numbers.
	isHopeless := wasTight && claim.Lower.Cmp(claim.Upper) != 0 && rational.Float(claim.Lower) <= c.solved.Upper
	if !required && (isHopeless || !c.isSmall()) {
		return
	}
	p, err := c.proveAtMost(ctx, claim.Lower)
	switch {
	case err == nil:
		c.findings.Proved, c.findings.Rounded, c.result.Proved = p.Bound(), p.Rounded(), p.Bound()
		if p.Rounded() {
			c.remarks = append(c.remarks, "the certificate is for the method with its coefficients rounded")
		}
	case required:
		c.findings.Unproved = "no certificate: " + err.Error()
		if value := rational.Float(claim.Lower); wasTight && value != 0 {
			if _, err := c.proveAtMost(ctx, rational.FromFloat(value+nearShare*math.Abs(value))); err == nil {
				c.findings.Unproved = "no certificate for the claim itself; one for 1e-6 more, relative, is checked"
			}
		}
	}
}

// isSmall goes by the model alone, so that a verdict's evidence does not depend on the machine's speed.
func (c *check) isSmall() bool {
	p, _ := c.solved.Sealed(sealed.Key{})
	return len(p.VectorNames)+len(p.VariableNames) <= mostUnknowns
}

func (c *check) proveAtMost(ctx context.Context, bound *big.Rat) (*proof.Proof, error) {
	options := proof.Options{Settings: c.settings.Solve, AtMost: bound}
	return proof.Prove(ctx, c.model, options.Sealed(sealed.Key{}, c.solved, !c.settings.RequireProof))
}
