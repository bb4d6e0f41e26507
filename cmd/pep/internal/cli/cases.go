package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

const gridHelp = `A grid is every combination of the values given:
  N=1..20  N=1..5,10,20  N=10..50:10   ranges, values, and ranges with a step
  sigma=0..1:lin5  lam=0.01..100:log9  a count of values, evenly or logarithmically spaced
  criterion=pd2,pd3  gamma=1/L,1.5/L   words and expressions; commas in brackets do not split`

// statusFailed is the status of a case that has no result.
const statusFailed pep.Status = grid.StatusFailed

// gridFlags control the cases of a grid.
type gridFlags struct {
	model modelFlags
	jobs  int
}

func (f *gridFlags) register(cmd *cobra.Command) {
	f.model.register(cmd)
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "cases to solve at a time (default: one for each CPU)")
}

// gridTarget is a script with a grid of parameters.
type gridTarget struct {
	*target
	grid *grid.Grid
	// args are the grid's arguments, name=values.
	args []string
	jobs int
}

// openGrid reads the arguments TARGET [name=values ...].
func (a *app) openGrid(args []string, flags gridFlags) (*gridTarget, error) {
	if flags.jobs < 0 {
		return nil, fmt.Errorf("--jobs is a count, not %d", flags.jobs)
	}
	t, err := a.openTarget(args, flags.model)
	if err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	printLine := t.options.Print
	t.options.Print = func(line string) {
		mutex.Lock()
		defer mutex.Unlock()
		printLine(line)
	}
	g := &gridTarget{target: t, args: []string{}, jobs: flags.jobs}
	for _, name := range t.names {
		g.args = append(g.args, name+"="+t.options.Params[name])
	}
	g.grid, err = grid.Parse(g.args)
	return g, err
}

// at returns the target of one case.
func (g *gridTarget) at(number int) *target {
	t := *g.target
	t.options.Params = g.grid.Case(number)
	return &t
}

// caseLabel names a case by the parameters that vary.
func caseLabel(g *grid.Grid, number int) string {
	var words []string
	texts := g.Case(number)
	for _, axis := range g.Varying() {
		words = append(words, axis.Name+"="+shorten(texts[axis.Name], 40))
	}
	return strings.Join(words, " ")
}

// caseSolver finds the result of one case, whose script has been run.
type caseSolver[R any] struct {
	solve func(ctx context.Context, t *target, run *script.Run) (R, error)
	// failed is the result of a case with an error.
	failed R
}

// on returns the function that computes the rows of g.
func (s caseSolver[R]) on(g *gridTarget) func(context.Context, int) grid.Row[R] {
	return func(ctx context.Context, number int) grid.Row[R] {
		t := g.at(number)
		row := grid.Row[R]{Params: grid.GivenParams(t.options.Params)}
		run, err := t.script.Run(ctx, t.options)
		if err == nil {
			for _, p := range run.Params {
				row.Params[p.Name], _ = json.Marshal(p.Value)
			}
			row.Result, err = s.solve(ctx, t, run)
		}
		if err != nil {
			row.Result, row.Error = s.failed, err.Error()
		}
		return row
	}
}

// commonError returns the first row's error if every row has one: then the input is at fault.
func commonError[R any](g *grid.Grid, rows []grid.Row[R]) error {
	if len(rows) == 0 || slices.ContainsFunc(rows, func(r grid.Row[R]) bool { return r.Error == "" }) {
		return nil
	}
	if slices.ContainsFunc(rows, func(r grid.Row[R]) bool { return r.Error != rows[0].Error }) {
		return fmt.Errorf("every case fails; at %s: %s", caseLabel(g, rows[0].Case), rows[0].Error)
	}
	return errors.New(rows[0].Error)
}

// caseSettings returns the solver's settings for the cases of g; the iterations are shown one case at a time.
func (a *app) caseSettings(g *gridTarget, flags solveFlags) pep.Settings {
	if !flags.verbose {
		return flags.settings
	}
	g.jobs = 1
	settings, _ := a.monitored(flags)
	return settings
}

// solveBound solves a case as "pep bound" does. A claim that is not empty replaces the script's.
func solveBound(ctx context.Context, t *target, run *script.Run, claim string, settings pep.Settings) (boundJSON, error) {
	if len(run.Measures) == 0 {
		_, err := t.run(ctx)
		return boundJSON{}, err
	}
	if claim != "" {
		value, err := run.Eval(claim)
		if err == nil && (math.IsNaN(value) || math.IsInf(value, -1)) {
			err = fmt.Errorf("its value is %v", value)
		}
		if err != nil {
			return boundJSON{}, fmt.Errorf("--claim %s: %w", claim, err)
		}
		run.Claims = []script.Claim{{Value: value, Applies: !math.IsInf(value, 1), Formula: claim}}
	}
	result, err := run.Model.Solve(ctx, settings)
	if err != nil {
		return boundJSON{}, err
	}
	return newBoundJSON(run, result), nil
}

func failedBound() boundJSON {
	nan := number(math.NaN())
	return boundJSON{Status: statusFailed, Value: nan, Lower: nan, Upper: nan, Claim: nan}
}

// newCaseBar counts finished cases on a terminal, and draws nothing elsewhere.
func (a *app) newCaseBar(total int) *progressbar.ProgressBar {
	return progressbar.NewOptions(max(total, 1),
		progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetVisibility(isTerminal(a.stderr) && total > 1),
		progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionThrottle(time.Second/10), progressbar.OptionClearOnFinish())
}

// runCases computes every case of g, and returns the rows in order; after an interruption, those that were done.
func runCases[R any](ctx context.Context, a *app, g *gridTarget, solver caseSolver[R]) ([]grid.Row[R], error) {
	rows := []grid.Row[R]{}
	bar := a.newCaseBar(g.grid.Len())
	grid.Run(ctx, grid.Shard{}.Cases(g.grid), g.jobs, solver.on(g), func(row grid.Row[R]) {
		rows, _ = append(rows, row), bar.Add(1)
	})
	_ = bar.Finish()
	slices.SortFunc(rows, func(p, q grid.Row[R]) int { return p.Case - q.Case })
	if len(rows) == g.grid.Len() {
		return rows, commonError(g.grid, rows)
	}
	return rows, nil
}
