// Package solve is the plan of a solve: it sets the stages up, runs the search, and has the result judged.
package solve

import (
	"context"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/witness"
)

// The user's settings, and what the monitor is told.
type (
	Settings = search.Options
	Progress = search.Progress
)

// Solve finds the worst case. If ctx ends first, the solution is Inaccurate and has the best bracket so far.
func Solve(ctx context.Context, p *program.Program, settings Settings) (*Solution, error) {
	setup, err := search.NewSetup(p, settings)
	if err != nil {
		return nil, err
	}
	solution, err := solve(ctx, setup)
	if err != nil {
		return nil, err
	}
	solution.Stats = setup.Stats
	return solution, nil
}

func solve(ctx context.Context, setup *search.Setup) (*Solution, error) {
	if isCone(setup) {
		return solveCone(ctx, setup)
	}
	s := search.New(setup.NewProblem(), searchSettings("bound"))
	s.Recession = round.Watch
	s.Run(ctx)
	if solution := withoutWorstCase(ctx, s); solution != nil {
		return solution, nil
	}
	retry(ctx, s)
	if s.Err != nil && s.Proof == nil {
		return nil, s.Err
	}
	return conclude(ctx, s), nil
}

func searchSettings(phase string) search.Settings {
	return search.Settings{Phase: phase, Heuristics: witness.Heuristics(), ConfirmsZero: showsZero}
}

// Sizes returns the expected sizes of the basis vectors and of the variables, for a caller that scales a problem of its own.
func Sizes(p *program.Program, settings Settings) (vectors, variables []float64, err error) {
	setup, err := search.NewSetup(p, settings)
	if err != nil {
		return nil, nil, err
	}
	return setup.Guessed.Coordinates, setup.Guessed.Variables, nil
}

// ReduceRank is [witness.ReduceRank] from a solution. value is the worst case, and size its size, or that of its terms if it is 0.
func ReduceRank(ctx context.Context, p *program.Program, from *Solution, value, size float64, settings Settings, accept func(program.Flat) bool) error {
	setup, err := search.NewSetup(p, settings)
	if err != nil {
		return err
	}
	start := witness.Start{Point: from.Point, Value: value, Size: size, Units: from.Units, Pairs: from.Pairs}
	witness.ReduceRank(ctx, setup, searchSettings(""), start, accept)
	return nil
}
