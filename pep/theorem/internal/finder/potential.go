package finder

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

type scalar = certificate.Scalar

// counting returns the substitution that makes the number of iterations n, if that is a parameter plus a constant.
func counting(c *certificate.Case, n frac) (at certificate.Substitution, ok bool) {
	x := c.Loop.Count.Reach()[0]
	shift := c.Loop.Count.Sub(c.Ring.Symbol(c.Ring.Name(x)))
	_, ok = shift.Rat()
	return certificate.Substitution{Region: c.Region(), Numbers: map[int]frac{x: n.Sub(shift)}}, ok
}

// known returns the vectors, or the scalars, that an invariant may use.
func known(c *certificate.Case, vectors bool) (names []string) {
	certificate.Visitor{Unknown: func(name string, isVector bool) {
		if isVector == vectors && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}}.Setup(c)
	if vectors {
		return append(names, slices.Sorted(maps.Keys(c.Loop.Step.Vectors))...)
	}
	return append(names, slices.Sorted(maps.Keys(c.Loop.Step.Scalars))...)
}

// claimAsInvariant returns the claim for the iterations done, if the measure is a function of the state.
func claimAsInvariant(c *certificate.Case) (invariant scalar, ok bool) {
	at, ok := counting(c, c.Ring.Symbol(c.Loop.Index))
	certificate.Visitor{Unknown: func(name string, isVector bool) {
		ok = ok && slices.Contains(known(c, isVector), name)
	}}.Scalar(&c.Measure)
	ok = ok && algebra.Catch[algebra.Failure](func() { invariant = at.Scalar(scalar{Constant: c.Bound}.Minus(c.Measure)) }) == nil
	return invariant, ok
}

// features returns 1, the differences of values, and the products of vectors, with the points measured from the first.
func features(c *certificate.Case) []scalar {
	all := []scalar{{Constant: algebra.Int(1)}}
	first := map[string]scalar{}
	scalars := known(c, false)
	for _, s := range slices.Concat(c.Setup.Samples, c.Loop.Carried) {
		if origin, ok := first[s.Of]; !ok {
			first[s.Of] = s.F
		} else if difference := s.F.Minus(origin); !difference.IsZero() {
			all = append(all, difference)
		}
		scalars = slices.DeleteFunc(scalars, func(name string) bool { return !s.F.Linear[name].IsZero() })
	}
	for _, name := range scalars {
		all = append(all, scalar{Linear: certificate.Unknown(name)})
	}
	vectors := differences(c)
	for i, u := range vectors {
		for _, v := range vectors[:i+1] {
			all = append(all, certificate.Dot(u, v))
		}
	}
	return all
}

// differences returns the vectors of the setup and the state, less the origin for those that move with it.
func differences(c *certificate.Case) (vectors []certificate.Combination) {
	// weight is 1 for a point and 0 for a gradient.
	weight := map[string]frac{}
	weightOf := func(v certificate.Combination) (sum frac) {
		for name, coef := range v {
			sum = sum.Add(coef.Mul(weight[name]))
		}
		return sum
	}
	names := known(c, true)
	for _, name := range names {
		weight[name] = algebra.Int(1)
	}
	moves := map[string]frac{}
	for _, s := range slices.Concat(c.Setup.Samples, c.Loop.First.Samples) {
		if s.X.Equal(s.G) {
			moves[s.Of] = algebra.Int(1)
		}
		if outputs := s.G.Names(); len(outputs) == 1 && !s.X.Equal(s.G) {
			weight[outputs[0]] = moves[s.Of]
		} else if inputs := s.X.Names(); len(inputs) == 1 {
			weight[inputs[0]] = algebra.Int(1)
		}
	}
	for name, v := range c.Loop.First.Vectors {
		weight[name] = weightOf(v)
	}
	var origin certificate.Combination
	for _, name := range names {
		if v := certificate.Unknown(name); !weight[name].Equal(algebra.Int(1)) {
			vectors = append(vectors, v)
		} else if origin == nil {
			origin = v
		} else {
			vectors = append(vectors, v.Minus(origin))
		}
	}
	return vectors
}

// shape is the form of an invariant: a combination of terms that each step multiplies by at least a ratio.
type shape struct {
	terms []scalar
	ratio frac
	// scale is the weight of the invariant in the proof of the bound.
	scale frac
	// instances put numbers for all that changes in the loop.
	instances []certificate.Substitution
}

// polynomialShape suits a sublinear rate: each coefficient is a polynomial in the index.
func polynomialShape(c *certificate.Case) (s shape) {
	const mostDegree = 3
	k := c.Ring.Symbol(c.Loop.Index)
	degree := min(mostDegree, max(1, c.Bound.Den().Degree(c.Loop.Count.Reach()[0])))
	s.ratio, s.scale = algebra.Int(1), c.Bound
	if c.Bound.IsZero() {
		s.scale = s.ratio
	}
	for _, feature := range features(c) {
		for d := range degree + 1 {
			s.terms = append(s.terms, feature.Times(k.Pow(d)))
		}
	}
	for _, n := range []int64{1, 2, 4, 7, 11}[:degree+2] {
		at, _ := counting(c, algebra.Int(n+1))
		at.Numbers[c.Ring.Index(c.Loop.Index)] = algebra.Int(n)
		s.instances = append(s.instances, at)
	}
	return s
}

// geometricShape suits a linear rate, whose power is the loop's one number: the coefficients are constant.
func geometricShape(c *certificate.Case, name string) (s shape, ok bool) {
	power := c.Ring.Symbol(name)
	s.ratio, s.scale = c.Loop.Step.Numbers[name].Quo(power), c.Bound.Quo(power)
	s.terms = features(c)
	s.terms[0] = scalar{Constant: power}
	// The power enters linearly, so its two ends stand for it.
	for _, end := range []int64{1, 0} {
		at, _ := counting(c, algebra.Int(2))
		at.Numbers[c.Ring.Index(c.Loop.Index)], at.Numbers[c.Ring.Index(name)] = algebra.Int(1), algebra.Int(end)
		s.instances = append(s.instances, at)
	}
	at := s.instances[0]
	return s, at.Number(s.ratio).Equal(s.ratio) && at.Number(s.scale).Equal(s.scale) && !s.scale.IsZero()
}

// potential seeks an invariant that is quadratic in the state. It asks for the
// first iteration, and for the step and the bound at a few numbers of iterations.
func potential(ctx context.Context, c *certificate.Case) (invariant scalar, err error) {
	const points = 3
	var form shape
	_, ok := counting(c, algebra.Int(1))
	if numbers := slices.Collect(maps.Keys(c.Loop.Step.Numbers)); len(numbers) == 1 && ok {
		form, ok = geometricShape(c, numbers[0])
	} else if ok = ok && len(numbers) == 0; ok {
		form = polynomialShape(c)
	}
	if !ok {
		return invariant, errors.New("the loop's numbers are neither polynomials in the iteration nor one power")
	}
	s := newSearch(ctx, c.Region(), points)
	s.system, s.wanted = form.system(c), len(form.terms)
	if err := s.run(); err != nil {
		return invariant, err
	}
	for i, term := range form.terms {
		invariant = invariant.Plus(s.entries[i][offset], term)
	}
	return gathered(invariant), nil
}

// system returns the system whose first unknowns are the coefficients of the terms in the invariant.
func (s shape) system(c *certificate.Case) *system {
	var b builder
	var coefs []affine
	for range s.terms {
		coefs = append(coefs, b.newUnknown())
	}
	add := func(at certificate.Substitution, target scalar, g certificate.Goal, of func(scalar) scalar) {
		sum := rest{}
		sum.add(constant(algebra.Int(1)), at.Scalar(target).Expand())
		for i, term := range s.terms {
			sum.add(coefs[i], at.Scalar(of(term)).Expand())
		}
		var facts []certificate.Constraint
		for _, fact := range g.Facts {
			if fact.Name != certificate.InvariantName(0) {
				facts = append(facts, at.Constraint(fact))
			}
		}
		b.order = g.Vectors
		b.addGoal(sum, facts)
	}
	c.Loop.Invariants = []scalar{{}}
	goals, moves, last := goalsOf(c), c.Moves(), c.Last()
	c.Loop.Invariants = nil
	add(s.instances[0], scalar{}, goals[0], moves[0].Scalar)
	for _, at := range s.instances {
		add(at, scalar{}, goals[1], func(term scalar) scalar { return moves[1].Scalar(term).Plus(s.ratio.Neg(), term) })
		add(at, goals[2].Target.Times(algebra.Int(1).Quo(s.scale)), goals[2], func(term scalar) scalar { return scalar{}.Minus(last.Scalar(term)) })
	}
	return b.system()
}

// gathered adds up the coefficients of equal products.
func gathered(s scalar) scalar {
	products := s.Products
	s.Products = nil
	for _, p := range products {
		if i := slices.IndexFunc(s.Products, func(q certificate.Product) bool { return q.U.Equal(p.U) && q.V.Equal(p.V) }); i >= 0 {
			s.Products[i].Coef = s.Products[i].Coef.Add(p.Coef)
		} else {
			s.Products = append(s.Products, p)
		}
	}
	return s
}
