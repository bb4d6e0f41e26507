package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// growing names the unknowns that are largest at a point on a ray, or far out in a growing family.
func (p *plan) growing(point *system.Point) []string {
	names := p.Store.Program
	sizes, variableSizes := make([]float64, len(names.VectorNames)), make([]float64, len(names.VariableNames))
	for i := range sizes {
		sizes[i] = system.Square(system.Norm(point.Vectors.Row(i)) / p.Guessed.Coordinates[i])
	}
	for j := range variableSizes {
		variableSizes[j] = math.Abs(point.Variables[j]) / p.Guessed.Variables[j]
	}
	largest := slices.Max(append(sizes, 0))
	if largest <= negligibleVectors*slices.Max(append(variableSizes, 0)) || len(p.Store.Objective.Products) == 0 && p.growsByValues() {
		return largestNames(names.VariableNames, variableSizes, "")
	}
	if name := p.separation(point, largest); name != "" && p.judge.Growth.Reduced.Problem.Aim == precise.Direction {
		return []string{name}
	}
	return largestNames(names.VectorNames, sizes, "|")
}

// growsByValues reports whether the ray has met the cap on the objective, which only free values can do.
func (p *plan) growsByValues() bool { return p.judge.Growth.IsCapped() }

// separation names the likeliest cause: a point whose distance from the solution, or else from the next point, grows.
func (p *plan) separation(point *system.Point, largest float64) string {
	points := p.Store.Program.Points
	for i, a := range points {
		others := slices.Concat(p.Store.Program.Solutions, points[i+1:])
		at := slices.IndexFunc(others, func(b program.Named) bool { return b.Vector.Space() == a.Vector.Space() })
		if at < 0 {
			continue
		}
		unit := p.Guessed.Coordinates[len(a.Vector.Coefficients())-1]
		if b := others[at]; system.Square(system.Norm(point.Vector(a.Vector.Sub(b.Vector)))/unit) > separated*largest {
			return "|" + a.Name + " - " + b.Name + "|"
		}
	}
	return ""
}

// largestNames returns the names of the few largest sizes, each between two bars.
func largestNames(names []string, sizes []float64, bar string) (largest []string) {
	order := system.UpTo(len(sizes))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	for _, i := range order[:min(mostNames, len(order))] {
		if sizes[i] > 0 && sizes[i] >= namedShare*sizes[order[0]] {
			largest = append(largest, bar+names[i]+bar)
		}
	}
	return largest
}

// conflicting names the assumptions in the judge's contradiction. If they are few, each is tried
// without, and is not named if the others conflict plainly enough for double precision to see.
func (p *plan) conflicting(ctx context.Context) (names []string) {
	assumptions := p.Store.Program.Assumptions
	var suspects, cleared, ofSteps []program.Constraint
	for i, a := range assumptions {
		switch id := (program.Constraint{Function: program.Assumed, Number: i}); {
		case !slices.Contains(p.judge.Conflict, id):
			cleared = append(cleared, id)
		case a.FromStep:
			ofSteps = append(ofSteps, id)
		default:
			suspects = append(suspects, id)
		}
	}
	for _, id := range suspects {
		if len(suspects) <= mostTrials && p.conflictsWithout(ctx, append(cleared, id)) {
			cleared = append(cleared, id)
		} else {
			names = append(names, assumptions[id.Number].Name)
		}
	}
	for k := 0; k < len(ofSteps) && len(names) == k; k++ {
		names = append(names, assumptions[ofSteps[k].Number].Name)
	}
	return slices.Compact(names)
}

// conflictsWithout looks for the feasible point of least trace, without the given assumptions.
func (p *plan) conflictsWithout(ctx context.Context, without []program.Constraint) bool {
	// The constant keeps the value away from zero, where accuracy is hard to judge.
	objective := system.Expr{Constant: -1}.Plus(-1, p.Guessed.Trace(p.Store.Dictionary))
	s := search.New(p.NewProblem().With(func(sys *system.System) {
		sys.Objective = objective
		sys.Constraints = slices.DeleteFunc(sys.Constraints, func(c system.Constraint) bool { return slices.Contains(without, c.ID) })
	}), searchSettings("feasibility"))
	s.Pairs.Add(p.pairs)
	s.Enough = func(r *search.Result) bool { return r.Width() < narrow }
	s.Run(ctx)
	return s.Halt == round.Conflict
}
