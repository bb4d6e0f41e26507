package cli

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/verify"
)

func (a *app) gridCommands() []*cobra.Command {
	return []*cobra.Command{a.sweepCommand(), a.verifyCommand(), a.guessCommand(), a.runCommand()}
}

func (a *app) sweepCommand() *cobra.Command {
	var flags sweepFlags
	var solve solveFlags
	var claim string
	cmd := &cobra.Command{
		Use:   "sweep TARGET [name=values ...]",
		Short: "Find the worst case over a grid of parameters",
		Long: `Find the worst case in every case of a grid, in parallel. A case that fails is a row, and
makes the exit status 3. With -o the file is kept up to date, and the same command resumes from it.

` + gridHelp,
		Example: `  pep sweep ori-ppa N=1..20 sigma=0,0.5 --plot ori.svg
  pep sweep gradient-descent N=5 gamma=0.1..1.9:0.1 -o steps.csv
  parallel pep sweep ogm N=1..40 --shard {}/4 -o part{}.json ::: 1 2 3 4
  pep sweep --merge part*.json -o ogm.json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if flags.merge {
				return needs("the FILEs to merge")(cmd, args)
			}
			return needs(aTarget)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			s := boundSweeper()
			if flags.merge {
				if claim != "" || len(solve.settings.Without) > 0 {
					return errors.New("--merge solves nothing, so it takes neither --claim nor --without")
				}
				return s.merge(a, args, flags)
			}
			g, err := a.openGrid(args, flags.grid)
			if err != nil {
				return err
			}
			s.compute = func(ctx context.Context, _ *gridTarget, plan grid.Plan) (*grid.Results[boundJSON], error) {
				settings := a.caseSettings(g, solve)
				settings.Progress = plan.Progress
				table, err := verify.Sweep(ctx, g.problem(claim), settings, verify.Storage{
					Path: plan.Path, CSV: plan.Format == grid.CSV, Force: plan.Force, Retry: plan.Retry, Shard: plan.Shard.Index, Shards: plan.Shard.Count,
				})
				if err != nil {
					return nil, err
				}
				return table.Sealed(sealed.Key{}), nil
			}
			return s.sweep(cmd.Context(), a, g, flags)
		},
	}
	flags.register(cmd)
	solve.register(cmd)
	cmd.Flags().StringVar(&claim, "claim", "", "bound to list and draw, in place of the script's claim")
	return cmd
}

func boundSweeper() sweeper[boundJSON] {
	return sweeper[boundJSON]{
		Kind:     grid.Bounds(),
		headings: []string{"value", "claim", "status"},
		cells: func(b boundJSON) []string {
			return []string{valueCell(b), claimCell(b), strings.TrimSuffix(string(b.Status)+": "+b.Reason, ": ")}
		},
		yLabel: "worst case",
		point: func(b boundJSON) sweepPoint {
			p := sweepPoint{value: math.NaN(), claim: float64(b.Claim)}
			if b.Status == pep.Optimal {
				p.value, p.relaxed = float64(b.Value), !b.Exact
			}
			return p
		},
	}
}
