package symbolic

import (
	"slices"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

// Branch is a region of the parameters, some of which may be fixed as formulas in the others.
type Branch struct {
	ring  *algebra.Ring
	where []algebra.Inequality
	fixed map[string]frac
	// whole holds the parameters that count iterations. All branches share it.
	whole      map[int]bool
	parameters int
}

// Everywhere returns the branch on which the parameters are free.
func Everywhere(parameters []string) (*Branch, error) {
	b := &Branch{ring: new(algebra.Ring), fixed: map[string]frac{}, whole: map[int]bool{}, parameters: len(parameters)}
	return b, algebra.Catch[algebra.Failure](func() {
		for _, name := range parameters {
			b.ring.Root(name, nil)
		}
	})
}

// Of returns the branch that a case is about. Its ring has the case's other symbols too.
func Of(c *certificate.Case, parameters []string) (b *Branch, err error) {
	if b, err = Everywhere(parameters); err != nil {
		return nil, err
	}
	return b, algebra.Catch[algebra.Failure](func() {
		for _, s := range c.Symbols {
			if !slices.Contains(parameters, s.Name) {
				b.ring.Root(s.Name, b.ring.Parse(s.Square.String()).Num())
			}
		}
		for name, value := range c.Fixed {
			b.fixed[name] = b.ring.Parse(value.String())
		}
		for _, h := range c.Where {
			b.where = append(b.where, algebra.Inequality{Poly: b.ring.Parse(h.Value.String()).Num(), Strict: h.Strict})
		}
	})
}

// Region returns the values of the free parameters.
func (b *Branch) Region() *algebra.Region { return algebra.NewRegion(b.ring).With(b.where...) }

// Fixed returns the parameters that are not free.
func (b *Branch) Fixed() map[string]frac { return b.fixed }

// Whole reports whether a symbol is a whole number.
func (b *Branch) Whole(x int) bool { return b.whole[x] }

// Split asks for a branch to be cut by the sign of a polynomial in its parameters. The parts cover it.
type Split struct {
	ring  *algebra.Ring
	on    algebra.Poly
	parts []algebra.Signs
}

func (s *Split) Error() string { return "the sign of " + s.ring.Of(s.on).String() + " is not known" }

// Splitting returns a split that helps to decide whether x has one of some signs on a region within
// the branch, or nil. If closed is set, the zeros of x may be counted on both sides.
func (b *Branch) Splitting(region *algebra.Region, x frac, signs algebra.Signs, closed bool) *Split {
	if x.IsZero() {
		return nil
	}
	scale, factors := x.Num().Factors()
	_, below := x.Den().Factors()
	rest := algebra.Negative << (scale.Sign() + 1)
	var open []algebra.Factor
	for _, f := range append(factors, below...) {
		if sign := region.SignOf(f.Base); sign != algebra.Positive && sign != algebra.Negative {
			open = append(open, f)
		} else if f.Power%2 == 1 {
			rest = rest.Times(sign)
		}
	}
	for _, indefinite := range []bool{true, false} {
		for _, f := range open {
			if !b.canCut(region.Ring, f.Base) || indefinite != algebra.Nonzero.Within(region.SignOf(f.Base)) || closed && (!indefinite || f.Power%2 == 0) {
				continue
			}
			split := &Split{region.Ring, f.Base, []algebra.Signs{algebra.Positive, algebra.Negative, algebra.Zero}}
			if wanted := signs.Times(rest); closed {
				split.parts = []algebra.Signs{algebra.Nonnegative, algebra.Nonpositive}
			} else if len(open) == 1 && f.Power%2 == 1 && wanted != algebra.Zero && wanted != algebra.Nonzero {
				split.parts = []algebra.Signs{wanted, algebra.Any &^ wanted}
			}
			return split
		}
	}
	return nil
}

// canCut reports whether p depends on the parameters alone, and is real on the whole branch.
func (b *Branch) canCut(ring *algebra.Ring, p algebra.Poly) bool {
	_, _, doubtful := algebra.NewRegion(ring).With(b.where...).Doubt(ring.Of(p))
	return !doubtful && !slices.ContainsFunc(ring.Reach(p), func(x int) bool { return x >= b.parameters && ring.Square(x) == nil })
}

// Parts returns the parts of the branch that are not known to be empty.
func (b *Branch) Parts(s *Split) (parts []*Branch, err error) {
	err = algebra.Catch[algebra.Failure](func() {
		for _, signs := range s.parts {
			part := &Branch{s.ring.Clone(), b.where, b.fixed, b.whole, b.parameters}
			parts = append(parts, part.restricted(s.on, signs)...)
		}
	})
	return parts, err
}

// restricted returns branches that cover the part of b where p has one of the signs, which are not Nonzero.
func (b *Branch) restricted(p algebra.Poly, signs algebra.Signs) []*Branch {
	if signs&algebra.Negative != 0 {
		p, signs = p.Neg(), signs.Neg()
	}
	if signs != algebra.Zero {
		p, signs = b.tightened(p, signs)
	}
	switch known := b.Region().SignOf(p); {
	case signs&known == 0:
		return nil
	case signs&known == algebra.Zero:
		return b.solved(p)
	case known&algebra.Zero == 0:
		signs &^= algebra.Zero
	}
	part := *b
	part.where = append(slices.Clone(b.where), algebra.Inequality{Poly: p, Strict: signs == algebra.Positive})
	return part.tidied()
}

// tightened turns p > 0 into p - 1 >= 0, if p is a whole number.
func (b *Branch) tightened(p algebra.Poly, signs algebra.Signs) (algebra.Poly, algebra.Signs) {
	if signs == algebra.Positive && !slices.ContainsFunc(p.Symbols(), func(x int) bool { return !b.whole[x] }) {
		return b.ring.Of(p).Sub(algebra.Int(1)).Num(), algebra.Nonnegative
	}
	return p, signs
}

// tidied finds the inequalities that the others contradict, or force to be equations.
func (b *Branch) tidied() []*Branch {
	for i, h := range b.where {
		others := *b
		others.where = slices.Delete(slices.Clone(b.where), i, i+1)
		if left := others.Region().SignOf(h.Poly) & h.Signs(); left == 0 {
			return nil
		} else if left == algebra.Zero {
			return others.solved(h.Poly)
		}
	}
	return []*Branch{b}
}
