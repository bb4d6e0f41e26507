package witness

import (
	"context"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
)

// The worst case of many methods is a very simple function. Restricted to such a shape
// the problem is tiny after the presolve, and its value is a lower bound whether or not the guess is right.

// LinearPiece guesses that the iterates stay on one linear piece of each function.
func LinearPiece(ctx context.Context, s *search.Search) {
	tryGuesses(ctx, s, linearPiece(s.Store.Program))
}

// Quadratics guesses that each gradient is a multiple of the identity plus a constant,
// where the multiple is one of the class's parameters.
func Quadratics(ctx context.Context, s *search.Search) {
	tryGuesses(ctx, s, quadratics(s.Store.Program))
}

// Guesses returns those shapes, each as nonnegative quantities that are 0 on it.
func Guesses(p *program.Program) (guesses [][]gram.Scalar) {
	for _, guess := range append(quadratics(p), linearPiece(p)...) {
		guesses = append(guesses, guess.zeros)
	}
	return guesses
}

func tryGuesses(ctx context.Context, s *search.Search, guesses []shape) {
	for _, guess := range guesses {
		w := search.New(guess.restrict(s.Problem), s.Aside(phase))
		w.Cutoff = worthless * s.LatestRound.Value()
		if r := w.NewRound(1, w.System()); r != nil && r.Advance(ctx, search.Coarse) == round.Reached {
			w.Play(ctx, r, search.Fine)
			s.Offer(w.Lower, w.Witness)
		}
		if s.IsTight() {
			return
		}
	}
}

func linearPiece(p *program.Program) []shape {
	var all shape
	for _, f := range p.Functions {
		if f.Class.Linearity != form.Nonlinear {
			return nil
		}
		all = all.and(withCurvature(awayFromSolutions(f), gram.Number{}))
	}
	return []shape{all}
}

func quadratics(p *program.Program) []shape {
	guesses := []shape{{}}
	for function, f := range p.Functions {
		var longer []shape
		for _, curvature := range curvatures(f.Class) {
			for _, guess := range guesses {
				longer = append(longer, guess.and(quadratic(p, function, curvature)))
			}
		}
		if guesses = longer; f.Class.Linearity != form.Nonlinear || len(guesses) > mostGuesses {
			return nil
		}
	}
	return guesses
}

func curvatures(class form.Class) []gram.Number {
	values := slices.DeleteFunc(slices.Clone(class.Arguments), func(x gram.Number) bool { return !number.IsFinite(x) })
	if len(values) == 0 {
		return []gram.Number{{}}
	}
	return slices.CompactFunc(values, func(x, y gram.Number) bool { return x.Cmp(y) == 0 })
}
