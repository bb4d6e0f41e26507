// Package guess conjectures a closed form for a worst case, in one or two parameters.
//
// It solves each case of a grid to many digits, and reads the values, or their squares, as fractions.
// It fits the simplest formula that takes exactly those values, and checks it at points off the grid.
// That is evidence, and no proof. docs/guess.md lists the formulas that are tried.
package guess

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

// ErrNotFound marks a valid grid for which [Formula] has no conjecture. The error's text says why.
var ErrNotFound = errors.New("no formula was found")

func notFound(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrNotFound, fmt.Sprintf(format, args...))
}

// Problem is a script with a grid of its parameters.
type Problem struct {
	Script *script.Script
	// Grid has an entry name=values for each parameter that is set, as in "N=1..8" and "gamma=0.25,0.5,1".
	// One or two of them have several values, which are fractions.
	Grid []string
	// Options control each run of the script. Their Params must be empty.
	Options script.Options
}

// Settings control [Formula]. The zero value selects the defaults.
type Settings struct {
	// Solve controls each solve, but for its Digits. Its monitor is called by all workers at once.
	Solve pep.Settings
	// Workers is the number of cases to solve at a time; by default, one for each CPU.
	Workers int
}

// Conjecture is a formula that gives the worst case wherever it was tried.
type Conjecture struct {
	// Formula is an expression in the Variables, as [script.Run.Eval] takes it. It holds the other parameters at their values.
	Formula   string
	Variables []string
	// Fitted are the cases of the grid. Checked are the points off it, which had no part in the fit.
	Fitted, Checked []Point
	// Relaxations says why the values may exceed the true worst case.
	Relaxations []string
}

// Point is the worst case at one value of each variable.
type Point struct {
	// Params holds the variables, as [script.Options] take them.
	Params map[string]string
	// Value is a decimal whose every digit is established.
	Value string
}

// Formula returns a conjecture for the worst case. If there is none, the error matches [ErrNotFound].
func Formula(ctx context.Context, problem Problem, settings Settings) (*Conjecture, error) {
	cases, err := grid.NewCases(problem.Script, problem.Options, problem.Grid)
	if err != nil {
		return nil, err
	}
	s := survey{cases: cases, settings: settings}
	for _, axis := range cases.Varying() {
		s.variables = append(s.variables, axis.Name)
	}
	if n := len(s.variables); n < 1 || n > 2 {
		return nil, fmt.Errorf("give several values to one or two parameters, as in N=1..8; here %d have them", n)
	}
	fitted, err := s.onGrid(ctx)
	if err != nil {
		return nil, err
	}
	formulas, err := s.formulas(ctx, fitted)
	if err != nil {
		return nil, err
	}
	checked, err := s.offGrid(ctx, fitted)
	if err != nil {
		return nil, err
	}
	var first error
	for formula := range formulas {
		miss := s.check(formula, fitted, checked)
		if miss == nil {
			return s.conjecture(formula, fitted, checked), nil
		} else if first == nil {
			first = miss
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if first != nil {
		return nil, first
	}
	return nil, notFound("no formula fits these %d values with %d to spare; the grid may be too small, or cross from one branch to another", len(fitted), spare)
}

// check evaluates the formula's own text, as a claim would be, at every point.
func (s survey) check(formula string, fitted, checked []*point) error {
	for _, points := range [][]*point{checked, fitted} {
		for _, p := range points {
			if !p.isGivenBy(formula) {
				return notFound("%s fits the grid, but at %s the worst case is %.12g; the grid may be too small, or end near another branch", formula, s.label(p), p.result.Value)
			}
		}
	}
	return nil
}

func (s survey) conjecture(formula string, fitted, checked []*point) *Conjecture {
	c, seen := &Conjecture{Formula: formula, Variables: s.variables}, map[string]bool{}
	list := func(points []*point) (all []Point) {
		for _, p := range points {
			all = append(all, Point{s.params(p.x), p.digits()})
			for _, reason := range p.result.Relaxations {
				if !seen[reason] {
					c.Relaxations, seen[reason] = append(c.Relaxations, reason), true
				}
			}
		}
		return all
	}
	c.Fitted, c.Checked = list(fitted), list(checked)
	return c
}

func (s survey) label(p *point) string {
	var words []string
	for _, name := range s.variables {
		words = append(words, name+"="+s.params(p.x)[name])
	}
	return strings.Join(words, " ")
}
