package search

import (
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/system"
)

// expectsRecession reports whether the round watches a subgradient at an average. Those nearly always recede.
// A small problem is solved as it stands all the same, which keeps its worst case plain if it is attained.
func (s *Search) expectsRecession(r *round.Round) bool {
	return r.Flops > smallRound && slices.ContainsFunc(s.Store.Program.Functions, func(f *program.Function) bool {
		return cuts.EndsAtAverage(f) && slices.Contains(r.Receding, len(f.Samples[len(f.Samples)-1].G.Coefficients())-1)
	})
}

// settleRecession decides for good about the watched vectors, if they grew or may have stalled the round.
// It reports whether the round must be played again.
func (s *Search) settleRecession(ctx context.Context, r *round.Round, violated []cuts.Cut) bool {
	isSuspect := s.Halt == round.Stalled && len(r.Receding) > 0 && len(violated) == 0 && s.Width() > evidence.Tolerance
	if s.Halt != round.Receding && !isSuspect {
		return false
	}
	if s.HasSlaterPoint(ctx, s.Pairs.Chosen()) {
		s.Recession = round.Remove
		return true
	}
	s.Recession = round.Keep
	return s.Halt == round.Receding
}

// HasSlaterPoint reports whether some Gram matrix that meets the pairs is definite after the presolve. If a vector is
// forced to zero in a way that the presolve missed, its inner products are not free, however long their partner.
//
// With nothing to maximise the solver stays central, so the least eigenvalue shrinks with the residual only if it must.
func (s *Setup) HasSlaterPoint(ctx context.Context, pairs []program.Constraint) bool {
	sys := s.Store.System(pairs)
	sys.Objective = system.Expr{Constant: 1}
	r := New(s.NewProblem(), Settings{Phase: "feasibility"}).NewRound(1, sys)
	if r == nil {
		return false
	}
	var least []float64
	for _, residual := range []float64{slaterCoarse, slaterFine} {
		if r.Advance(ctx, residual) != round.Reached {
			return false
		}
		least = append(least, leastEigenvalue(r.Form.Iterate(*r.Best.Point).Factors))
	}
	return least[1] > least[0]/2 && least[1] > slaterEigenvalue
}

// leastEigenvalue is that of the blocks FF', given the rows of each F.
func leastEigenvalue(factors [][][]float64) float64 {
	least := math.Inf(1)
	for _, rows := range factors {
		matrix, values := dense.New(len(rows), len(rows)), make([]float64, len(rows))
		for i, a := range rows {
			for j, b := range rows {
				matrix.Set(i, j, dense.Dot(a, b))
			}
		}
		if !dense.SymEigen(matrix, values) {
			return 0
		}
		least = min(least, values[0])
	}
	return least
}
