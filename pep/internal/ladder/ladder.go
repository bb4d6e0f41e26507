// Package ladder solves a model from its exact numbers, in whatever precision that takes.
//
// It is the search of last resort, for what double precision cannot decide. It
// only proposes: each iterate worth a look is audited and submitted to the judge.
package ladder

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/sdp"
)

// ErrBudget means that more precision would cost more than the settings allow.
var ErrBudget = errors.New("more precision would take too long")

// Settings control a [Ladder].
type Settings struct {
	// Tolerance is the relative width of bracket to reach.
	Tolerance float64
	// MaxOrder limits the linear system.
	MaxOrder int
	// Guesses are shapes that a worst case may have; see [precise.Question].
	Guesses func() [][]gram.Scalar
	// AllPairs lists the lazy constraints, of which there are NumPairs.
	AllPairs func() []program.Constraint
	NumPairs int
	// Monitor, if set, is told of each iteration.
	Monitor func(Progress)
}

// Progress describes an iteration, in the model's units.
type Progress struct {
	Aim                           precise.Aim
	Round, Iteration, Constraints int
	Value, Error, Residual, Step  float64
}

// Ladder runs searches on one model for one judge.
type Ladder struct {
	Model *precise.Model
	Judge *evidence.Judge
	Settings

	// budget is the work that is left, in flops of a matrix product in double precision.
	budget float64
	// seemsUnbounded says that iterates have run off.
	seemsUnbounded bool
}

// Allow sets the work that the searches may do from now on.
func (l *Ladder) Allow(budget float64) { l.budget = budget }

// Decide searches, from the given pairs, until the judge has a status within the tolerance. It returns nil then,
// and when every search has gone as far as it can; otherwise why it stopped.
//
// Which question has the answer is not known, and the wrong one may never end. So those that are open take turns.
// seemsRay says that double precision has found a ray.
func (l *Ladder) Decide(ctx context.Context, pairs []program.Constraint, seemsRay bool) error {
	j := l.Judge
	j.SubmitModel(l.Model)
	isCone := j.IsCone()
	begin := func(aim precise.Aim, priority float64) *search {
		return &search{Ladder: l, question: precise.Question{Aim: aim, Pairs: pairs, Radius: j.Radius()}, priority: priority}
	}
	worst, ray, family, point := begin(precise.WorstCase, 1), begin(precise.Direction, favoured), begin(precise.Confined, favoured), begin(precise.Feasibility, 1)
	for !l.isDecided() {
		if j.LacksPoint() {
			point.priority = favoured
		}
		grows := j.Growth != nil
		mayGrow := !grows && (l.seemsUnbounded || seemsRay && (j.NoRay || ray.isOver))
		var open []*search
		for s, isOpen := range map[*search]bool{
			ray:    !grows && !j.NoRay && (isCone || seemsRay || family.isOver),
			worst:  !grows && !isCone,
			family: mayGrow && !isCone,
			point:  !j.Feasible && (grows || worst.isOver || l.seemsUnbounded || j.LacksPoint()),
		} {
			if isOpen && !s.isOver {
				open = append(open, s)
			}
		}
		if open == nil {
			return cmp.Or(worst.err, ray.err, family.err, point.err)
		}
		next := slices.MinFunc(open, func(a, b *search) int {
			return cmp.Or(cmp.Compare(a.spent/a.priority, b.spent/b.priority), cmp.Compare(b.question.Aim, a.question.Aim))
		})
		if next.step(ctx); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (l *Ladder) isDecided() bool {
	r := l.Judge.Outcome()
	return r.Status != sdp.Inaccurate && r.Width <= l.Tolerance
}

// Exceed reports whether it finds a point that is exactly feasible, and whose objective is at least the level.
func (l *Ladder) Exceed(ctx context.Context, pairs []program.Constraint, level *big.Float) bool {
	s := &search{Ladder: l, question: precise.Question{Aim: precise.Exceeding, Pairs: pairs, Level: level}}
	l.Judge.Exceeds = false
	s.run(ctx)
	return l.Judge.Exceeds
}
