package solve

import (
	"context"
	"math"

	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/search"
)

// slowGrowth looks for a value that is unbounded although there is no ray, and names what grows.
//
// A subgradient g that nothing bounds makes <g, x> grow only like the root of |g|², along a
// curve. Once |g|² is taken as infinite, g's inner products are free variables and the curve is a ray.
func slowGrowth(ctx context.Context, setup *search.Setup) []string {
	const mostPairs = 20000
	if setup.First.Total() > mostPairs {
		return nil
	}
	r := presolve.Reduce(setup.Store.System(setup.Store.AllPairs()), setup.Guessed.Coordinates)
	free := presolve.NewRecession(r.System, setup.Guessed)
	if free.RemoveAll(); len(free.Removed) == 0 {
		return nil
	}
	sizes := make([]float64, len(setup.Store.BlockOf))
	if free.Direct {
		sizes[free.Removed[len(free.Removed)-1]] = 1
		return largestNames(setup.Store.Program.VectorNames, sizes, "|", "|")
	}
	if !hasRay(ctx, setup, free, sizes) || !setup.HasSlaterPoint(ctx, setup.Store.AllPairs()) {
		return nil
	}
	return largestNames(setup.Store.Program.VectorNames, sizes, "|", "|")
}

// hasRay solves the system without its receding vectors, and sets the size along the ray of each such vector's inner products.
func hasRay(ctx context.Context, setup *search.Setup, free *presolve.Recession, sizes []float64) bool {
	s := search.New(setup.NewProblem(), searchSettings("ray"))
	s.Units, s.Pairs = free.Units, new(cuts.Pool)
	s.Enough = showsRay
	free.Homogenise()
	free.BoundTrace(setup.Guessed)
	r := s.NewRound(1, free.System)
	if r == nil {
		return false
	}
	if s.Play(ctx, r, search.Pauses()...); !showsRay(&s.Result) {
		return false
	}
	for _, i := range free.Removed {
		sizes[i] = 1e-9
	}
	for pair, j := range free.VariableOf {
		sizes[pair[0]] = max(sizes[pair[0]], math.Abs(s.Latest.Point.Variables[j])/free.Units.Variables[j])
	}
	return true
}
