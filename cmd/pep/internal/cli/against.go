package cli

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/script"
)

// comparison is the run of a script that a proof is about.
type comparison struct {
	*proof.Match
	target *target
	run    *script.Run
	// noted says that the file's note chose the parameters.
	noted bool
}

// compareProof confirms that p is about the target. The note only proposes parameters, and never overrules one that is given.
func compareProof(ctx context.Context, p *proof.Proof, t *target) (*comparison, error) {
	run, err := t.run(ctx)
	if err != nil {
		return nil, err
	}
	match, mismatch := p.Against(run.Model)
	if !errors.Is(mismatch, proof.ErrMismatch) {
		return &comparison{Match: match, target: t, run: run}, mismatch
	}
	mismatch = fmt.Errorf("%s: %w", t.title(run), mismatch)
	if run = t.runAsNoted(ctx, run, p.Note()); run == nil {
		return nil, errors.Join(mismatch, ctx.Err())
	}
	switch match, err = p.Against(run.Model); {
	case err != nil:
		return nil, mismatch
	case len(t.names) > 0:
		return nil, fmt.Errorf("%w; try %s", mismatch, assignments(run.Params))
	}
	return &comparison{Match: match, target: t, run: run, noted: true}, nil
}

func (t *target) title(run *script.Run) string {
	return strings.TrimSpace(t.script.Name() + " " + assignments(run.Params))
}

// runAsNoted returns the run with the parameters in a note, or nil if there is no other such run.
// It sets only those that differ, in order: the note has only a rounding of a default such as 1/sqrt(N).
func (t *target) runAsNoted(ctx context.Context, run *script.Run, note string) (changed *script.Run) {
	noted, values := map[string]string{}, map[string]string{}
	for _, found := range regexp.MustCompile(` ([^ =]+)=((?:[^ ]*, )*[^ ]+)`).FindAllStringSubmatch(note, -1) {
		noted[found[1]] = found[2]
	}
	for i := 0; i < len(run.Params); i++ {
		name := run.Params[i].Name
		if value, ok := noted[name]; ok && assignments(run.Params[i:i+1]) != name+"="+value {
			values[name] = value
			if changed, _ = t.runWith(ctx, values); changed == nil {
				return nil
			}
			run = changed
		}
	}
	return changed
}

type againstJSON struct {
	Target            string   `json:"target"`
	Match             string   `json:"match"`
	Rounding          float64  `json:"rounding"`
	ParamsFromNote    bool     `json:"params_from_note"`
	UnusedAssumptions []string `json:"unused_assumptions,omitempty"`
	UnusedSamples     int      `json:"unused_samples,omitempty"`
}

func (c *comparison) json() *againstJSON {
	match := map[bool]string{true: "rounded", false: "exact"}[c.Rounding > 0]
	return &againstJSON{c.target.script.Name(), match, c.Rounding, c.noted, c.UnusedAssumptions, c.UnusedSamples}
}

func (c *comparison) summary() string {
	if c.Rounding > 0 {
		return fmt.Sprintf("The theorem is about a rounding of %s, not the method itself: coefficients differ by up to about %.0e, relative.", c.target.title(c.run), c.Rounding)
	}
	return fmt.Sprintf("The theorem is about exactly %s.", c.target.title(c.run))
}

// printComparison says what is bounded in the script's own words, since the file's names may be others.
func (a *app) printComparison(c *comparison) {
	fmt.Fprintf(a.stdout, "\n%s\n", c.summary())
	if c.noted {
		a.field("parameters", "taken from the file's note, as none was given")
	}
	a.printModel(c.run)
	a.field("not needed", c.UnusedAssumptions...)
	if c.UnusedSamples > 0 {
		a.field("not needed", fmt.Sprintf("%d of the samples", c.UnusedSamples))
	}
}
