package witness

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// shape is a simple form of some of the functions.
type shape struct {
	// zeros are nonnegative quantities that are 0 on it.
	zeros []gram.Scalar
	// settled lists the functions whose pairs all hold on it, once their values meet the equalities.
	settled    []int
	equalities []gram.Scalar
}

func (s shape) and(t shape) shape {
	return shape{slices.Concat(s.zeros, t.zeros), slices.Concat(s.settled, t.settled), slices.Concat(s.equalities, t.equalities)}
}

// withCurvature is the shape on which the samples are exact and have g = curvature·x + c.
func withCurvature(samples []program.Sample, curvature gram.Number) (s shape) {
	for _, sample := range samples {
		misfit := sample.G.Sub(samples[0].G)
		if curvature.Sign() != 0 {
			misfit = misfit.AddTimes(curvature.Neg(), sample.X.Sub(samples[0].X))
		}
		s.zeros = append(s.zeros, gram.Sq(misfit), sample.Eps)
	}
	return s
}

// atOnePoint is the shape of infinite curvature: the samples share their point.
func atOnePoint(samples []program.Sample) (s shape) {
	for _, sample := range samples {
		s.zeros = append(s.zeros, gram.Sq(sample.X.Sub(samples[0].X)))
	}
	return s
}

// quadratic gives a whole function one curvature. If its class allows that, the solver is spared its pairs.
// They would be rounding errors alone, from which the presolve would conclude that every vector is 0.
func quadratic(p *program.Program, function int, curvature gram.Number) shape {
	f := p.Functions[function]
	s := withCurvature(f.Samples, curvature)
	if f.Class.Values == form.ZeroValues || slices.ContainsFunc(f.Class.Conditions, boundsSize) || slackOnLine(f.Class, 1, curvature.Float64()) < 0 {
		return s
	}
	s.settled = []int{function}
	if f.Class.Values != form.FreeValues {
		return s
	}
	// The trapezoid rule is exact on a quadratic. From a solution, it keeps the digits of values that converge to that one's.
	solution := slices.IndexFunc(f.Samples, func(sample program.Sample) bool { return sample.Solution })
	for i, b := range f.Samples {
		a := f.Samples[max(0, i-1)]
		if solution >= 0 {
			a = f.Samples[solution]
		}
		s.equalities = append(s.equalities, b.F.Sub(a.F).AddScaled(-0.5, gram.Dot(a.G.Add(b.G), b.X.Sub(a.X))))
	}
	return s
}

// restrict returns the problem on the shape. The audit still covers every constraint.
func (s shape) restrict(p search.Problem) search.Problem {
	var restrictions []system.Constraint
	add := func(quantities []gram.Scalar, relation gram.Relation) {
		for _, quantity := range quantities {
			if c := system.Inequality(p.Store.Expr(quantity.Scale(-1))); quantity.Err() == nil && !c.Entries[0].IsZero() {
				c.Relation = relation
				restrictions = append(restrictions, c)
			}
		}
	}
	add(s.zeros, gram.Nonnegative)
	add(s.equalities, gram.Zero)
	return p.With(func(sys *system.System) {
		sys.Constraints = append(sys.Constraints, restrictions...)
		for _, family := range p.Store.Families {
			if slices.Contains(s.settled, family.Function) {
				sys.Implied = append(sys.Implied, family)
			}
		}
	})
}
