package solve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// confirmUnbounded returns the answer if the value can be shown to grow without bound, else nil.
func confirmUnbounded(ctx context.Context, setup *search.Setup) *Solution {
	var names []string
	if s := searchDirections(ctx, setup); showsRay(&s.Result) {
		names = growing(s)
	} else if names = slowGrowth(ctx, setup); names == nil {
		return nil
	}
	if evidence.ZeroIsFeasible(setup.First.System()) {
		return unbounded(names)
	}
	switch s := searchFeasible(ctx, setup, setup.First, nil); {
	case s.Halt == round.Conflict:
		return infeasible(ctx, s)
	case s.Witness == nil:
		return nil
	}
	return unbounded(names)
}

func unbounded(growing []string) *Solution {
	inf := math.Inf(1)
	return &Solution{
		Status: sdp.Unbounded, Value: inf, Lower: inf, Upper: inf, Culprits: growing,
		Reason: strings.Join(growing, ", ") + " can grow without bound, and the measure with it",
	}
}

// searchDirections maximises the objective over the directions in which the feasible set is
// unbounded, with the trace at most 1. The value is positive exactly when there is a ray.
//
// To the solver a huge finite value looks like a ray too. Here it does not: without
// constants, the presolve removes the vectors that the initial condition bounds.
func searchDirections(ctx context.Context, setup *search.Setup) *search.Search {
	s := search.New(setup.NewProblem().With(func(sys *system.System) {
		sys.Homogenise()
		sys.BoundTrace(setup.Guessed)
	}), searchSettings("ray"))
	s.Enough = showsRay
	s.Run(ctx)
	return s
}

func showsRay(s *search.Result) bool { return s.Halt == round.Ray || s.Lower > 0 && s.Width() < 0.1 }

// growing names the unknowns that are largest along the ray found.
func growing(s *search.Search) []string {
	point := s.Latest.Point
	if s.Halt != round.Ray {
		point = s.Witness.Point
	}
	sizes := make([]float64, len(s.Units.Coordinates))
	for i, unit := range s.Units.Coordinates {
		sizes[i] = system.Square(system.Norm(point.Vectors.Row(i)) / unit)
	}
	variableSizes := make([]float64, len(s.Store.Program.VariableNames))
	for j := range variableSizes {
		variableSizes[j] = math.Abs(point.Variables[j]) / s.Units.Variables[j]
	}
	largest := slices.Max(append(sizes, 0))
	if largest <= 1e-4*slices.Max(append(variableSizes, 0)) {
		return largestNames(s.Store.Program.VariableNames, variableSizes, "", "")
	}
	if name := separation(s, point, largest); name != "" {
		return []string{name}
	}
	return largestNames(s.Store.Program.VectorNames, sizes, "|", "|")
}

// separation names the likeliest cause: a point whose distance from the solution, or else from the next point, grows.
func separation(s *search.Search, point *system.Point, largest float64) string {
	for i, a := range s.Store.Program.Points {
		others := slices.Concat(s.Store.Program.Solutions, s.Store.Program.Points[i+1:])
		at := slices.IndexFunc(others, func(b program.Named) bool { return b.Vector.Space() == a.Vector.Space() })
		if at < 0 {
			continue
		}
		unit := s.Units.Coordinates[len(a.Vector.Coefficients())-1]
		if b := others[at]; system.Square(system.Norm(point.Vector(a.Vector.Sub(b.Vector)))/unit) > 1e-3*largest {
			return "|" + a.Name + " - " + b.Name + "|"
		}
	}
	return ""
}

func largestNames(names []string, sizes []float64, before, after string) (largest []string) {
	order := system.UpTo(len(sizes))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	for _, i := range order[:min(3, len(order))] {
		if sizes[i] > 0 && sizes[i] >= 0.01*sizes[order[0]] {
			largest = append(largest, before+names[i]+after)
		}
	}
	return largest
}
