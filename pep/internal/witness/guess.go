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
	"github.com/gopep/gopep/pep/internal/system"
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
func Guesses(p *program.Program) [][]gram.Scalar { return append(quadratics(p), linearPiece(p)...) }

func tryGuesses(ctx context.Context, s *search.Search, guesses [][]gram.Scalar) {
	for _, zeros := range guesses {
		if tryRestricted(ctx, s, zeros); s.IsTight() {
			return
		}
	}
}

func linearPiece(p *program.Program) [][]gram.Scalar {
	var zeros []gram.Scalar
	for _, f := range p.Functions {
		if f.Class.Linearity != form.Nonlinear {
			return nil
		}
		zeros = append(zeros, withCurvature(awayFromSolutions(f), gram.Number{})...)
	}
	return [][]gram.Scalar{zeros}
}

func quadratics(p *program.Program) [][]gram.Scalar {
	guesses := [][]gram.Scalar{nil}
	for _, f := range p.Functions {
		var longer [][]gram.Scalar
		for _, curvature := range curvatures(f.Class) {
			for _, guess := range guesses {
				longer = append(longer, slices.Concat(guess, withCurvature(f.Samples, curvature)))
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

// withCurvature returns nonnegative quantities that are 0 if the samples are exact and have g = curvature·x + c.
func withCurvature(samples []program.Sample, curvature gram.Number) (zeros []gram.Scalar) {
	for _, sample := range samples {
		misfit := sample.G.Sub(samples[0].G)
		if curvature.Sign() != 0 {
			misfit = misfit.AddTimes(curvature.Neg(), sample.X.Sub(samples[0].X))
		}
		zeros = append(zeros, gram.Sq(misfit), sample.Eps)
	}
	return zeros
}

// tryRestricted offers the worst case in which the given nonnegative quantities are 0.
func tryRestricted(ctx context.Context, s *search.Search, zeros []gram.Scalar) {
	var restrictions []system.Constraint
	for _, zero := range zeros {
		if e := s.Store.Expr(zero.Scale(-1)); zero.Err() == nil && !e.IsZero() {
			restrictions = append(restrictions, system.Inequality(e))
		}
	}
	restrict := func(sys *system.System) { sys.Constraints = append(sys.Constraints, restrictions...) }
	w := search.New(s.With(restrict), s.Aside(phase))
	if r := w.NewRound(1, w.System()); r != nil && r.Advance(ctx, search.Coarse) == round.Reached {
		w.Play(ctx, r, search.Fine)
		s.Offer(w.Lower, w.Witness)
	}
}
