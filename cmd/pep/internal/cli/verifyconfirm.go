package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/replay"
	"github.com/gopep/gopep/pep/script"
)

// certify lets a claim hold only if an exact certificate proves it, which may also settle an undecided one.
func (v *verifiedJSON) certify(ctx context.Context, run *script.Run, settings pep.Settings) {
	claim := float64(v.Claim)
	margin := claimTolerance * math.Abs(claim)
	if v.Verdict == verdictOutside || v.Verdict == verdictUndecided && float64(v.Lower) > claim+margin {
		return
	}
	p, err := proveAtMost(ctx, run, claim, settings)
	if err == nil {
		if v.Proved = p.Bound().String(); v.Verdict == verdictUndecided {
			v.judgement = judged(verdictHolds, "")
		}
		if p.Rounded() && v.Note == "" {
			v.Note = "the certificate is for the method with its coefficients rounded"
		}
		return
	}
	wasTight := v.Verdict == verdictTight
	v.judgement = judged(verdictUndecided, "no certificate: "+err.Error())
	// An attained claim that is irrational has no rational certificate, but a slightly larger one may.
	if wasTight && margin > 0 {
		if _, err := proveAtMost(ctx, run, claim+margin, settings); err == nil {
			v.Note = "no certificate for the claim itself; one for 1e-6 more, relative, is checked"
		}
	}
}

// proveAtMost proves a bound that is at most the claim.
func proveAtMost(ctx context.Context, run *script.Run, claim float64, settings pep.Settings) (*proof.Proof, error) {
	if math.IsNaN(claim) || math.IsInf(claim, 0) {
		return nil, fmt.Errorf("a claim of %v cannot be proved", claim)
	}
	return proof.Prove(ctx, run.Model, proof.Options{Settings: settings, AtMost: claimedFraction(claim)})
}

// claimedFraction undoes the rounding errors in a claim that is a simple fraction or a short decimal, such as 0.9**10.
func claimedFraction(claim float64) *big.Rat {
	if r, ok := rational.Simple(claim); ok {
		return r
	}
	short, _ := new(big.Rat).SetString(strconv.FormatFloat(claim, 'e', 11, 64))
	if math.Abs(rational.Float(short)-claim) <= 0x1p-48*math.Abs(claim) {
		return short
	}
	return rational.FromFloat(claim)
}

// replay runs the counterexample of a refuted case. If the run is possible and does not bear it out, the case is undecided.
func (v *verifiedJSON) replay(ctx context.Context, t *target, run *script.Run, settings pep.Settings) {
	claim := float64(v.Claim)
	beyond := claim + cmp.Or(math.Abs(claim), 1)
	r, err := replayRun(ctx, t, run, replay.Options{Settings: settings, Beyond: &beyond})
	if err != nil {
		v.Note = joinNotes(v.Note, "not replayed: "+err.Error())
		return
	}
	summary := r.json()
	switch v.Replay = &summary; {
	case r.Status == replay.Confirmed || r.Status == replay.Unsupported && r.Replayed > claim+replay.Tolerance*math.Abs(claim):
		v.counterexample = r
	case r.Status == replay.Mismatch || r.trace() != nil && v.Status != pep.Unbounded:
		v.judgement = judged(verdictUndecided, "the solver's counterexample fails its replay: "+r.Reason)
	default:
		v.Note = joinNotes(v.Note, "not replayed: "+r.Reason)
	}
}

func (a *app) saveCounterexample(rows []verifiedRow, path string) error {
	for _, row := range rows {
		if r := row.Result.counterexample; r != nil {
			return r.save(path)
		}
	}
	fmt.Fprintf(a.stderr, "pep: no counterexample was replayed, so %s is not written\n", path)
	return nil
}
