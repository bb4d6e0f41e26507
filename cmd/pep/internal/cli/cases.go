package cli

import (
	"fmt"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/verify"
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
	grid *grid.Cases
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
	var axes []string
	for _, name := range t.names {
		axes = append(axes, name+"="+t.options.Params[name])
	}
	t.options.Params = nil
	cases, err := grid.NewCases(t.script, t.options, axes)
	return &gridTarget{t, cases, flags.jobs}, err
}

// at returns the target of one case.
func (g *gridTarget) at(number int) *target {
	t := *g.target
	t.options = g.grid.Options(number)
	return &t
}

// problem states the grid for the library. A claim that is not empty replaces the script's.
func (g *gridTarget) problem(claim string) verify.Problem {
	return verify.Problem{Script: g.script, Grid: g.grid.Args, Claim: claim, Options: g.options}
}

// caseSettings returns the settings for the cases of g; the iterations are shown one case at a time.
func (a *app) caseSettings(g *gridTarget, flags solveFlags) verify.Settings {
	if !flags.verbose {
		return verify.Settings{Solve: flags.settings, Workers: g.jobs}
	}
	settings, _ := a.monitored(flags)
	return verify.Settings{Solve: settings, Workers: 1}
}

// caseProgress counts finished cases on a terminal, and draws nothing elsewhere. Cases that are done at the start come from file.
func (a *app) caseProgress(file string) (show func(done, total int), finish func()) {
	var bar *progressbar.ProgressBar
	show = func(done, total int) {
		if bar != nil {
			_ = bar.Add(1)
			return
		}
		if done > 0 && isTerminal(a.stderr) {
			fmt.Fprintf(a.stderr, "resuming from %s: %d stored, %d to solve\n", file, done, total-done)
		}
		bar = progressbar.NewOptions(max(total-done, 1),
			progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetVisibility(isTerminal(a.stderr) && total-done > 1),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionThrottle(time.Second/10), progressbar.OptionClearOnFinish())
	}
	return show, func() {
		if bar != nil {
			_ = bar.Finish()
		}
	}
}
