package solve

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

func infeasible(ctx context.Context, s *search.Search) *Solution {
	inf, names := math.Inf(-1), conflicting(ctx, s)
	reason := "no function of the class satisfies " + strings.Join(names, " together with ")
	if len(names) == 0 {
		reason = "the conditions of the classes contradict each other"
	}
	return &Solution{Status: sdp.Infeasible, Value: inf, Lower: inf, Upper: inf, Culprits: names, Reason: reason}
}

// searchFeasible looks for the feasible point of least trace, without the given assumptions.
func searchFeasible(ctx context.Context, setup *search.Setup, pairs *cuts.Pool, without []program.Constraint) *search.Search {
	// The constant keeps the value away from zero, where accuracy is hard to judge.
	objective := system.Expr{Constant: -1}.Plus(-1, setup.Guessed.Trace(setup.Store.Dictionary))
	s := search.New(setup.NewProblem(), searchSettings("feasibility"))
	s.Pairs = pairs.Clone()
	s.Adjust = func(sys *system.System) {
		sys.Objective = objective
		sys.Constraints = slices.DeleteFunc(sys.Constraints, func(c system.Constraint) bool { return slices.Contains(without, c.ID) })
	}
	s.Enough = func(r *search.Result) bool { return r.Width() < narrow }
	s.Run(ctx)
	return s
}

// conflicting names assumptions that cannot hold together. If they are few, each is
// tried without, so that every one named is needed for the contradiction.
func conflicting(ctx context.Context, found *search.Search) (names []string) {
	const mostTrials = 24
	var suspects, cleared []program.Constraint
	for i, a := range found.Store.Program.Assumptions {
		if id := (program.Constraint{Function: program.Assumed, Number: i}); !a.FromStep && !found.Store.Program.LeftOut(id) {
			suspects = append(suspects, id)
		}
	}
	if len(suspects) > mostTrials {
		suspects = slices.DeleteFunc(suspects, func(id program.Constraint) bool { return !slices.Contains(found.Conflict, id) })
	}
	for _, id := range suspects {
		if len(suspects) <= mostTrials && searchFeasible(ctx, found.Setup, found.Pairs, append(cleared, id)).Halt == round.Conflict {
			cleared = append(cleared, id)
		} else {
			names = append(names, found.Store.Program.Name(id))
		}
	}
	if names == nil {
		for _, id := range found.Conflict {
			if id.Function == program.Assumed {
				names = append(names, found.Store.Program.Name(id))
			}
		}
	}
	return slices.Compact(names)
}
