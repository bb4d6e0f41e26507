package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/verify"
)

type verifyFlags struct {
	grid  gridFlags
	solve solveFlags
	claim string
	exact bool
	// counterexample is the file for the instance that refutes the claim.
	counterexample string
}

func (a *app) verifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify TARGET [name=values ...]",
		Short: "Check a claimed bound over a grid of parameters",
		Long: `Check the script's claim, or the one given, in every case of a grid. The verdict is
tight or holds (exit status 0), refuted (1) or undecided (3). Cases outside the claim's
hypotheses do not count, and a relaxation can neither refute a claim nor show it tight.
A counterexample is replayed on real functions, where its classes allow, before it counts.

The evidence is exact (checked in exact arithmetic), numerical or none. A proof is sought
for every small model with rational data; --exact requires one, whatever the model.

` + gridHelp,
		Example: `  pep verify ori-ppa N=1..10 sigma=0,0.5,0.9
  pep verify gradient-descent N=1..5 --claim 'L/(4*N+3)'
  pep verify gradient-descent N=1..5 gamma=0.5,1,1.5 --exact --json`,
		Args: needs(aTarget),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("claim") && strings.TrimSpace(flags.claim) == "" {
				return errors.New("--claim is empty; write an expression such as 'L/(4*N+2)'")
			}
			return a.verify(cmd.Context(), args, flags)
		},
	}
	flags.grid.register(cmd)
	flags.solve.register(cmd)
	cmd.Flags().StringVar(&flags.claim, "claim", "", "bound to check, in place of the script's claim and its hypotheses")
	cmd.Flags().BoolVar(&flags.exact, "exact", false, "let a claim hold only by a certificate checked in exact arithmetic")
	cmd.Flags().StringVar(&flags.counterexample, "counterexample", "", "save the first replayed counterexample in this JSON file")
	return cmd
}

// verifiedJSON is the result of one case.
type verifiedJSON struct {
	boundJSON
	Verdict  verify.Verdict  `json:"verdict"`
	Evidence verify.Evidence `json:"evidence"`
	Slack    number          `json:"slack"`
	Excess   number          `json:"excess"`
	Note     string          `json:"note,omitempty"`
	// Proved is the bound p/q, at most the claim, that a certificate proves.
	Proved string      `json:"proved,omitempty"`
	Replay *replayJSON `json:"replay,omitempty"`

	checked verify.Case
}

type verifiedRow = grid.Row[verifiedJSON]

func newVerifiedRow(c verify.Case) verifiedRow {
	row := c.Sealed(sealed.Key{})
	v := verifiedJSON{
		boundJSON: row.Result, Verdict: c.Verdict, Evidence: c.Evidence, Slack: number(c.Slack), Excess: number(c.Excess), Note: c.Note, checked: c,
	}
	if c.Proved != nil {
		v.Proved = c.Proved.String()
	}
	if c.Replay != nil {
		v.Replay = new((&replayed{Result: c.Replay}).json())
	}
	return verifiedRow{Case: row.Case, Params: row.Params, Error: row.Error, Result: v}
}

func (a *app) verify(ctx context.Context, args []string, flags verifyFlags) error {
	g, err := a.openGrid(args, flags.grid)
	if err != nil {
		return err
	}
	if source := g.script.Source(); flags.claim == "" && !strings.Contains(source, "claim") && !strings.Contains(source, "load") {
		return fmt.Errorf("%s makes no claim; give one with --claim", g.script.Name())
	}
	settings := a.caseSettings(g, flags.solve)
	show, finish := a.caseProgress("")
	settings.RequireProof, settings.Progress = flags.exact, show
	checked, err := verify.CheckGrid(ctx, g.problem(flags.claim), settings)
	if finish(); err != nil {
		return err
	}
	rows := []verifiedRow{}
	for _, c := range checked.Cases {
		rows = append(rows, newVerifiedRow(c))
	}
	if a.json {
		err = a.printJSON(struct {
			Verdict  verify.Verdict  `json:"verdict"`
			Evidence verify.Evidence `json:"evidence"`
			Total    int             `json:"total"`
			Cases    []verifiedRow   `json:"cases"`
		}{checked.Verdict, checked.Evidence, checked.Total, rows})
	} else {
		err = a.printVerified(g, checked, rows)
	}
	if err == nil && flags.counterexample != "" {
		err = a.saveCounterexample(g, checked.Cases, flags.counterexample)
	}
	if status, bad := map[verify.Verdict]exitStatus{verify.Refuted: exitRefuted, verify.Undecided: exitUnsure}[checked.Verdict]; bad && err == nil {
		return status
	}
	return err
}

func (a *app) saveCounterexample(g *gridTarget, cases []verify.Case, path string) error {
	for _, c := range cases {
		if c.Counterexample != nil {
			return c.Counterexample.Save(path, g.script.Name(), c.Params)
		}
	}
	fmt.Fprintf(a.stderr, "pep: no counterexample was replayed, so %s is not written\n", path)
	return nil
}
