package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/pep/guess"
)

func (a *app) guessCommand() *cobra.Command {
	var cases gridFlags
	var solve solveFlags
	cmd := &cobra.Command{
		Use:   "guess TARGET name=values [name=values ...]",
		Short: "Conjecture a closed form for the worst case",
		Long: `Find a formula for the worst case in the one or two parameters that have several values.
It takes the grid's values exactly, and is checked at points off the grid. It is a conjecture.

Exit status: 0 a conjecture; 2 bad input; 3 no formula was found.

` + gridHelp,
		Example: `  pep guess halpern N=1..8
  pep guess gradient-descent N=1..6 gamma=0.25,0.5,1
  pep guess gradient-descent-contraction N=1..5 mu=0.1,0.2,0.5 --json`,
		Args: needs(aTarget),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := a.openGrid(args, cases)
			if err != nil {
				return err
			}
			settings := a.caseSettings(g, solve)
			c, err := guess.Formula(cmd.Context(), guess.Problem{Script: g.script, Grid: g.grid.Args, Options: g.options},
				guess.Settings{Solve: settings.Solve, Workers: settings.Workers})
			if errors.Is(err, guess.ErrNotFound) && !errors.Is(err, context.Canceled) {
				return a.printNoFormula(err)
			} else if err != nil {
				return err
			}
			return a.printConjecture(g, c)
		},
	}
	cases.register(cmd)
	solve.register(cmd)
	return cmd
}

type conjectureJSON struct {
	Status      string        `json:"status"`
	Formula     *string       `json:"formula"`
	Reason      string        `json:"reason,omitempty"`
	Variables   []string      `json:"variables,omitempty"`
	Fitted      []guessedJSON `json:"fitted,omitempty"`
	Checked     []guessedJSON `json:"checked,omitempty"`
	Relaxations []string      `json:"relaxations,omitempty"`
}

type guessedJSON struct {
	Params map[string]string `json:"params"`
	Value  string            `json:"value_digits"`
}

func (a *app) printNoFormula(reason error) error {
	if !a.json {
		fmt.Fprintln(a.stdout, reason)
	} else if err := a.printJSON(conjectureJSON{Status: "none", Reason: reason.Error()}); err != nil {
		return err
	}
	return exitUnsure
}

func (a *app) printConjecture(g *gridTarget, c *guess.Conjecture) error {
	if a.json {
		list := func(points []guess.Point) (all []guessedJSON) {
			for _, p := range points {
				all = append(all, guessedJSON(p))
			}
			return all
		}
		return a.printJSON(conjectureJSON{
			Status: "conjecture", Formula: &c.Formula, Variables: c.Variables, Fitted: list(c.Fitted), Checked: list(c.Checked), Relaxations: c.Relaxations,
		})
	}
	var checked []string
	for _, p := range c.Checked {
		var words []string
		for _, name := range c.Variables {
			words = append(words, name+"="+p.Params[name])
		}
		checked = append(checked, strings.Join(words, " "))
	}
	fmt.Fprintln(a.stdout, strings.Join(slices.Concat([]string{g.script.Name()}, g.grid.Args), " "))
	a.field("conjecture", c.Formula)
	a.field("fitted to", fmt.Sprintf("%d values, with the other parameters as given or at their defaults", len(c.Fitted)))
	a.field("checked at", strings.Join(checked, " and at "))
	a.field("relaxation", c.Relaxations...)
	return nil
}
