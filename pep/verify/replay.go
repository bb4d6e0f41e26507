package verify

import (
	"cmp"
	"context"
	"math"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/replay"
)

// replay runs the solver's counterexample on real functions. It casts doubt if the run could have borne it out, and does not.
func (c *check) replay(ctx context.Context) {
	claim := rational.Float(c.findings.Claim.Upper)
	options := replay.Options{Settings: c.settings.Solve, Beyond: new(claim + cmp.Or(math.Abs(claim), 1))}
	r, err := replay.Run(ctx, c.model, options.Sealed(sealed.Key{}, c.solver, c.solved))
	if err != nil {
		c.remarks = append(c.remarks, "not replayed: "+err.Error())
		return
	}
	c.result.Replay = r
	run, isUnbounded := r.Sealed(sealed.Key{}), c.solved.Status == pep.Unbounded
	switch {
	case r.Status == replay.Mismatch || run != nil && !isUnbounded && r.Status == replay.Unsupported && !r.Unresolved && r.Replayed+run.Noise < claim:
		c.findings.Doubt = "the solver's counterexample fails its replay: " + r.Reason
	case run != nil && r.Replayed-run.Noise > claim && !r.Unresolved:
		c.result.Counterexample = r.Instance
	case run != nil && isUnbounded && r.Replayed+run.Noise >= claim:
		// Along a true ray the excess outgrows its errors; along one made of rounding errors they grow together.
		c.findings.Doubt = "the solver finds a direction of growth, but its replay passes the claim by no more than rounding errors"
	default:
		c.remarks = append(c.remarks, "not replayed: "+cmp.Or(r.Reason, "the excess is within the errors of a run in double precision"))
	}
}
