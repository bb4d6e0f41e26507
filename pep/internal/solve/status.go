package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// isCone reports whether no constraint has a constant, so that the value is 0 or unbounded.
func isCone(setup *search.Setup) bool {
	return !slices.ContainsFunc(setup.First.System().Constraints, system.Constraint.HasConstant)
}

func solveCone(ctx context.Context, setup *search.Setup) (*Solution, error) {
	s := searchDirections(ctx, setup)
	if !showsRay(&s.Result) {
		retry(ctx, s)
	}
	switch {
	case showsRay(&s.Result):
		return unbounded(growing(s)), nil
	case s.Err != nil:
		return nil, s.Err
	}
	solution, constant := conclude(ctx, s), setup.Store.Objective.Constant
	if !s.IsZero {
		solution.Status, solution.Upper = sdp.Inaccurate, math.Inf(1)
		solution.Reason = "nothing bounds the points, so the value is either that at zero or unbounded, and the solver cannot tell which: " + solution.Reason
	}
	solution.Value, solution.Lower, solution.Upper = constant, constant, solution.Upper+constant
	return solution, nil
}

// withoutWorstCase returns the answer if the problem is unbounded or infeasible, else nil.
// A search that halted on a ray that is not confirmed goes on.
func withoutWorstCase(ctx context.Context, s *search.Search) *Solution {
	if s.Halt == round.Ray || s.Halt == round.Stalled && s.Width() > narrow {
		if solution := confirmUnbounded(ctx, s.Setup); solution != nil {
			return solution
		}
		if s.Halt == round.Ray {
			s.Insist = true
			s.Run(ctx)
		}
	}
	if s.Halt == round.Conflict {
		return infeasible(ctx, s)
	}
	return nil
}

// conclude gives the search's bracket a status.
func conclude(ctx context.Context, s *search.Search) *Solution {
	out := proposal(s)
	switch {
	case s.IsZero:
		out.Status, out.Value = sdp.Optimal, 0
	case s.IsTight():
		out.Status = sdp.Optimal
	default:
		if out.Reason = explain(ctx, s); s.Doubtful {
			out.Upper = math.Inf(1)
		}
	}
	return out
}

func explain(ctx context.Context, s *search.Search) string {
	switch {
	case s.Halt == round.Stopped && errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "the time limit was reached"
	case s.Halt == round.Stopped:
		return "the solve was interrupted"
	case s.Err != nil:
		return s.Err.Error()
	case s.Proof == nil || s.Witness == nil || s.Doubtful:
		return "the solver did not converge; the value may be unbounded, or too large for floating point"
	case s.Lower <= 0 && s.Upper >= 0:
		return "the value is too small, beside the terms that it is made of, to tell from 0"
	}
	cause := "the solver could not reduce its residuals further; the supremum may not be attained, or no point be strictly feasible"
	if isLimitedByRounding(s) {
		cause = "the value is a difference of much larger terms, and rounding errors limit its accuracy"
	}
	return fmt.Sprintf("the bounds agree only to %.0e: %s", s.Width(), cause)
}
