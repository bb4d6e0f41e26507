package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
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
	judgement
	// Proved is the bound p/q, at most the claim, that a certificate proves.
	Proved string `json:"proved,omitempty"`
	// Replay is that of the counterexample, and counterexample is set if that passed the claim.
	Replay         *replayJSON `json:"replay,omitempty"`
	counterexample *replayed
	// claims are the script's, or the one given.
	claims []script.Claim
}

type verifiedRow = grid.Row[verifiedJSON]

func (a *app) verify(ctx context.Context, args []string, flags verifyFlags) error {
	g, err := a.openGrid(args, flags.grid)
	if err != nil {
		return err
	}
	if source := g.script.Source(); flags.claim == "" && !strings.Contains(source, "claim") && !strings.Contains(source, "load") {
		return fmt.Errorf("%s makes no claim; give one with --claim", g.script.Name())
	}
	settings := a.caseSettings(g, flags.solve)
	rows, err := runCases(ctx, a, g, caseSolver[verifiedJSON]{
		failed: verifiedJSON{boundJSON: failedBound(), judgement: judged(verdictUndecided, "")},
		solve: func(ctx context.Context, t *target, run *script.Run) (verifiedJSON, error) {
			return verifyCase(ctx, t, run, flags, settings)
		},
	})
	if err != nil {
		return err
	}
	overall := gridVerdict(rows, g.grid.Len())
	if a.json {
		err = a.printJSON(struct {
			Verdict verdict       `json:"verdict"`
			Total   int           `json:"total"`
			Cases   []verifiedRow `json:"cases"`
		}{overall, g.grid.Len(), rows})
	} else {
		err = a.printVerified(g, rows, overall)
	}
	if err == nil && flags.counterexample != "" {
		err = a.saveCounterexample(rows, flags.counterexample)
	}
	if status, bad := map[verdict]exitStatus{verdictRefuted: exitRefuted, verdictUndecided: exitUnsure}[overall]; bad && err == nil {
		return status
	}
	return err
}

func verifyCase(ctx context.Context, t *target, run *script.Run, flags verifyFlags, settings pep.Settings) (verifiedJSON, error) {
	bound, err := solveBound(ctx, t, run, flags.claim, settings)
	if err != nil {
		return verifiedJSON{}, err
	}
	v := verifiedJSON{boundJSON: bound, judgement: judge(bound), claims: run.Claims}
	if claim := run.Claim(); claim != nil {
		v.claims = []script.Claim{*claim}
	} else if len(run.Claims) == 0 {
		v.Note = "no claim is made"
	} else if when := run.Claims[0].When; when != "" {
		v.Note = "it needs " + when
	}
	if v.Verdict == verdictRefuted {
		v.replay(ctx, t, run, settings)
	} else if flags.exact {
		v.certify(ctx, run, settings)
	}
	return v, nil
}

// gridVerdict is undecided if no case counts, or if some of the total were not reached and none refutes.
func gridVerdict(rows []verifiedRow, total int) verdict {
	overall := verdictOutside
	if len(rows) < total {
		overall = verdictUndecided
	}
	for _, row := range rows {
		if row.Result.Verdict.rank() > overall.rank() {
			overall = row.Result.Verdict
		}
	}
	if overall == verdictOutside {
		return verdictUndecided
	}
	return overall
}
