package ladder

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/sdp"
)

// search answers one question by cutting planes, one iteration at a time.
type search struct {
	*Ladder
	question precise.Question
	// spent is its share of the ladder's work, and priority the share that it is due.
	spent, priority float64
	// round is nil before a round starts.
	round  *round
	rounds int
	// isOver says that it can go no further, and err why, if a limit is the cause.
	isOver     bool
	err        error
	hasGuessed bool
}

// round is one run of the cone solver, on some of the pairs.
type round struct {
	*scaled
	solver sdp.Solver
	checkpoints
}

func (s *search) run(ctx context.Context) {
	for !s.isOver && ctx.Err() == nil {
		s.step(ctx)
	}
}

// step starts a round or takes one iteration, and has the iterate judged if it has reached a checkpoint.
func (s *search) step(ctx context.Context) {
	if s.round == nil {
		s.start(ctx)
		return
	}
	r := s.round
	if !s.pay(r.solver.Sealed(sealed.Key{}).StepCost(), 1) {
		s.examine(ctx, last)
		s.isOver = true
		return
	}
	switch err := r.solver.Step(ctx); {
	case err != nil && !errors.Is(err, sdp.ErrStalled):
		s.isOver = true
	case err != nil || r.solver.Progress().Iteration >= maxIterations:
		if s.examine(ctx, last); s.round == r {
			s.isOver = true
		}
	default:
		s.report()
		s.seemsUnbounded = s.seemsUnbounded || r.isStagnant()
		if reached := r.pass(r.reading()); reached != nowhere {
			s.examine(ctx, reached)
		}
	}
}

// pay spends the cost, if the budget has room for so many times as much.
func (s *search) pay(cost, times float64) bool {
	if times*cost > s.budget {
		s.err = ErrBudget
		return false
	}
	s.spent, s.budget = s.spent+cost, s.budget-cost
	return true
}

func (s *search) start(ctx context.Context) {
	s.isOver = true
	order := s.Model.Rows() + len(s.question.Pairs)
	if order > s.MaxOrder {
		s.err = fmt.Errorf("more precision needs a linear system of order %d, past the limit of %d (--max-order)", order, s.MaxOrder)
		return
	}
	if s.rounds++; s.rounds > maxRounds || !s.pay(setupCost(len(s.Model.BlockOf), order), setupShare) {
		return
	}
	reduced := s.Model.Pose(s.question)
	if s.Judge.SubmitReduction(reduced); reduced.Conflict != nil {
		return
	}
	r := &round{scaled: newScaled(reduced)}
	ladder := r.solver.Sealed(sealed.Key{})
	if s.err = ladder.Load(ctx, &r.cone, int(reduced.Bits-reduced.Bits/8)); s.err != nil {
		return
	}
	r.checkpoints = s.firstCheckpoints(ladder.StepCost())
	s.round, s.isOver = r, false
}

// setupCost estimates the work of stating, reducing and auditing a problem with so many basis vectors and rows.
func setupCost(vectors, rows int) float64 {
	return entryCost * float64(vectors) * float64(rows)
}

func (s *search) report() {
	if s.Monitor == nil {
		return
	}
	r := s.round
	p, unit := r.solver.Progress(), math.Ldexp(1, r.valueUnit)
	s.Monitor(Progress{s.question.Aim, s.rounds, p.Iteration, len(r.Problem.Constraints), r.reading().value * unit, p.Error * unit, p.Residual, p.Step})
}

// cut starts the next round, with these pairs too. It takes them all once they are not many more.
func (s *search) cut(pairs []program.Constraint) {
	chosen := slices.Clone(s.question.Pairs)
	for _, id := range pairs {
		if !slices.Contains(chosen[len(s.question.Pairs):], id) {
			chosen = append(chosen, id)
		}
	}
	if rows := s.Model.Rows(); s.NumPairs+rows <= min(s.MaxOrder, (1+s.rounds)*(len(chosen)+rows)) {
		chosen = s.AllPairs()
	}
	s.question.Pairs, s.round = chosen, nil
}

// guess looks for the answer among points of a simple shape, which satisfy all pairs when they satisfy a few.
// It reports whether the question is settled.
func (s *search) guess(ctx context.Context) bool {
	if s.hasGuessed || s.question.Guess != nil {
		return false
	}
	s.hasGuessed = true
	for _, zeros := range s.Guesses() {
		shaped := &search{Ladder: s.Ladder, question: s.question}
		shaped.question.Guess = zeros
		if shaped.run(ctx); s.isSettled() {
			return true
		}
	}
	return false
}

// isSettled reports whether the judge has the answer to the question.
func (s *search) isSettled() bool {
	switch j := s.Judge; s.question.Aim {
	case precise.Direction:
		return j.Growth != nil || j.NoRay
	case precise.Confined:
		return j.Growth != nil || s.isDecided()
	case precise.Feasibility:
		return j.Feasible || s.isDecided()
	case precise.Exceeding:
		return j.Exceeds
	}
	return s.isDecided()
}
