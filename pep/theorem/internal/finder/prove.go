// Package finder seeks the invariants and the weights of a case. It only proposes: the checker decides.
package finder

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

// Prove fills in the proofs of a case, and its invariant if it has none. The case then passes its check.
func Prove(ctx context.Context, c *certificate.Case) (err error) {
	if failure := certificate.Try(func() { err = prove(ctx, c) }); failure != nil {
		return failure
	}
	return err
}

func prove(ctx context.Context, c *certificate.Case) error {
	c.CheckStatement()
	if c.Loop == nil || len(c.Loop.Invariants) > 0 {
		return proveGoals(ctx, c)
	}
	var asInvariant string
	if invariant, ok := claimAsInvariant(c); ok {
		c.Loop.Invariants = []certificate.Scalar{invariant}
		err := proveGoals(ctx, c)
		if !errors.Is(err, errInfeasible) {
			return err
		}
		asInvariant = fmt.Sprintf("with the claim as the invariant, %s; ", err)
	}
	c.Loop.Invariants = nil
	invariant, err := potential(ctx, c)
	if err != nil {
		return fmt.Errorf("%sno potential was found (%w); the loop can state one with invariant(lambda: ...)", asInvariant, err)
	}
	c.Loop.Invariants = []certificate.Scalar{invariant}
	return proveGoals(ctx, c)
}

func goalsOf(c *certificate.Case) []certificate.Goal {
	if l := c.Loop; l != nil {
		l.First.Proofs, l.Step.Proofs = make([]certificate.Proof, len(l.Invariants)), make([]certificate.Proof, len(l.Invariants))
	}
	goals := c.Goals()
	for i, g := range goals {
		// The equations that follow from |u|² <= 0 can do all that it can.
		goals[i].Facts = slices.DeleteFunc(slices.Clone(g.Facts), func(f certificate.Constraint) bool {
			return slices.ContainsFunc(g.Facts, func(e certificate.Constraint) bool { return strings.HasPrefix(e.Name, f.Name+certificate.Times) })
		})
	}
	return goals
}

func proveGoals(ctx context.Context, c *certificate.Case) error {
	c.CheckStatement()
	for _, g := range goalsOf(c) {
		if err := proveWithLemmas(ctx, g); err != nil {
			return err
		}
	}
	return nil
}

func newSearch(ctx context.Context, region *algebra.Region, points int) *search {
	s := &search{ctx: ctx, region: region, random: rand.New(rand.NewPCG(1, 2))}
	s.points = s.draw(points, Mild)
	return s
}

// proveWithLemmas shows that vectors of the facts are 0, while the goal has no weights without that.
func proveWithLemmas(ctx context.Context, g certificate.Goal) error {
	const mostLemmas = 6
	*g.Proof = certificate.Proof{}
	err := proveGoal(ctx, g)
	for _, u := range squaredVectors(g.Facts) {
		if !errors.Is(err, errInfeasible) || len(g.Proof.Lemmas) == mostLemmas {
			break
		}
		if lemma := g.Showing(u, nil); proveGoal(ctx, lemma) == nil {
			g = g.Knowing(certificate.LemmaName(len(g.Proof.Lemmas)), u)
			g.Proof.Lemmas = append(g.Proof.Lemmas, certificate.Lemma{Vanishes: u, Weights: lemma.Proof.Weights})
			err = proveGoal(ctx, g)
		}
	}
	return err
}

// squaredVectors returns the first few vectors in the inequalities, and on the diagonals of the matrix inequalities.
func squaredVectors(facts []certificate.Constraint) (vectors []certificate.Combination) {
	const most = 24
	add := func(u certificate.Combination) {
		if !slices.ContainsFunc(vectors, func(v certificate.Combination) bool { return v.Equal(u) || len(v.Plus(algebra.Int(1), u)) == 0 }) {
			vectors = append(vectors, u)
		}
	}
	for _, fact := range facts {
		for i := 0; i < len(fact.Lower) && !fact.Equality && len(vectors) < most; i++ {
			for _, p := range fact.Lower[i][i].Products {
				add(p.U)
				add(p.V)
			}
		}
	}
	return vectors
}

// proveGoal searches again with each point at which the weights that it found fail.
func proveGoal(ctx context.Context, g certificate.Goal) error {
	const points, rounds, redraws = 5, 6, 2
	b := builder{order: g.Vectors}
	target := rest{}
	target.add(constant(algebra.Int(1)), g.Target.Expand())
	weights := b.addGoal(target, g.Facts)
	s, start := newSearch(ctx, g.Region, points), b.system()
	var refusal error
	for round := range rounds {
		s.system, s.wanted, s.atoms = start, b.unknowns, nil
		switch err := s.run(); {
		case err == nil:
		case refusal != nil:
			return refusal
		case errors.Is(err, errNoFormula) && round < redraws:
			s.points = s.draw(points, Mild) // one may have been near a degenerate face
			continue
		default:
			return fmt.Errorf("in %s, %w", g.Place, err)
		}
		g.Proof.Weights = s.weights(g.Facts, weights)
		refusal = certificate.Try(g.Check)
		unsettled, ok := errors.AsType[*certificate.Unsettled](refusal)
		if !ok {
			break
		}
		failing := s.whereNegative(unsettled.Value)
		if failing == nil {
			break
		}
		s.points = append([]Point{failing}, s.points...)
	}
	return refusal
}

func (s *search) weights(facts []certificate.Constraint, unknowns [][][]affine) []certificate.Weight {
	proof := []certificate.Weight{}
	for f, fact := range facts {
		w, used := certificate.Weight{Of: fact.Name}, false
		for _, row := range unknowns[f] {
			var values []frac
			for _, u := range row {
				values = append(values, s.current(u)[offset])
			}
			w.Lower, used = append(w.Lower, values), used || slices.ContainsFunc(values, func(x frac) bool { return !x.IsZero() })
		}
		if used {
			proof = append(proof, w)
		}
	}
	return proof
}

// whereNegative returns a point of the region, as mild as it finds, at which a value is negative; or nil.
func (s *search) whereNegative(value frac) Point {
	const draws = 200
	for _, spread := range []float64{Mild, Wide, Wild} {
		points := s.draw(draws, spread)
		signs := 0
		for _, p := range points {
			if value.Float(p) > 0 {
				signs++
			}
		}
		if i := slices.IndexFunc(points, func(p Point) bool { return value.Float(p) < 0 }); i >= 0 && (signs > 0 || !value.Den().IsConstant() || spread == Wild) {
			return points[i]
		}
	}
	return nil
}
