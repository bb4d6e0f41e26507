package symbolic

import (
	"maps"
	"slices"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
)

// solved returns branches that cover the zeros of p, by solving each factor for a parameter.
func (b *Branch) solved(p algebra.Poly) (parts []*Branch) {
	if len(p) == 0 {
		return b.tidied()
	}
	_, factors := p.Factors()
	for _, f := range factors {
		if b.Region().SignOf(f.Base)&algebra.Zero != 0 {
			parts = append(parts, b.solvedFactor(f.Base)...)
		}
	}
	return parts
}

func (b *Branch) solvedFactor(p algebra.Poly) (parts []*Branch) {
	region := b.Region()
	linear := slices.DeleteFunc(p.Symbols(), func(x int) bool {
		underRoot := slices.ContainsFunc(p.Symbols(), func(root int) bool { return slices.Contains(b.ring.Reach(b.ring.Square(root)), x) })
		return x >= b.parameters || p.Degree(x) > 1 || underRoot || b.whole[x] && len(p.Symbols()) > 1
	})
	if top := slices.Max(p.Symbols()); len(linear) == 0 && b.ring.Square(top) != nil {
		// The zeros of a + b·r are among those of a² - b²·r².
		c := p.Coefficients(top)
		if norm := b.ring.Of(c[0]).Pow(2).Sub(b.ring.Of(c[1]).Pow(2).Mul(b.ring.Of(b.ring.Square(top)))); !norm.IsZero() {
			return b.solved(norm.Num())
		}
	}
	if len(linear) == 0 {
		refuse("the case %s = 0 cannot be solved for a parameter; exclude it with --where", b.ring.Of(p))
	}
	for _, x := range slices.Backward(linear) {
		if c := p.Coefficients(x); region.SignOf(c[1]) == algebra.Positive || region.SignOf(c[1]) == algebra.Negative {
			return b.fixing(x, b.ring.Of(c[0].Neg()).Quo(b.ring.Of(c[1])))
		}
	}
	x := linear[len(linear)-1]
	c := p.Coefficients(x)
	for _, slope := range []algebra.Poly{c[1], c[1].Neg()} {
		if region.SignOf(slope)&algebra.Positive != 0 {
			part := *b
			part.where = append(slices.Clone(b.where), algebra.Inequality{Poly: slope, Strict: true})
			parts = append(parts, part.fixing(x, b.ring.Of(c[0].Neg()).Quo(b.ring.Of(c[1])))...)
		}
	}
	if region.SignOf(c[0])&algebra.Zero != 0 {
		for _, flat := range b.solved(c[1]) {
			parts = append(parts, flat.solved(flat.substitute(b.ring.Of(c[0])).Num())...)
		}
	}
	return parts
}

// substitute puts the fixed parameters into x, and moves it to the branch's ring.
func (b *Branch) substitute(x frac) frac {
	values := map[int]frac{}
	for name, value := range b.fixed {
		values[b.ring.Index(name)] = moved(value, b.ring)
	}
	return b.Region().Substitute(moved(x, b.ring), values)
}

func moved(x frac, ring *algebra.Ring) frac { return ring.Of(x.Num()).Quo(ring.Of(x.Den())) }

// fixing returns the branch on which parameter x has a value.
func (b *Branch) fixing(x int, value frac) []*Branch {
	if n, _ := value.Rat(); b.whole[x] && !n.IsInt() {
		return nil
	}
	region, part := b.Region(), *b
	if _, _, doubtful := region.Doubt(value); doubtful {
		refuse("the case %s = %s is not defined throughout; exclude it with --where", b.ring.Name(x), value)
	}
	part.where, part.fixed = nil, maps.Clone(b.fixed)
	for name, old := range b.fixed {
		part.fixed[name] = region.Substitute(moved(old, b.ring), map[int]frac{x: value})
	}
	part.fixed[b.ring.Name(x)] = value
	for _, h := range b.where {
		after := region.Substitute(b.ring.Of(h.Poly), map[int]frac{x: value})
		if h.Poly = after.Num(); region.SignOf(after.Den()) == algebra.Negative {
			h.Poly = h.Poly.Neg()
		} else if region.SignOf(after.Den()) != algebra.Positive {
			refuse("the sign of %s is not established", b.ring.Of(after.Den()))
		}
		if known := part.Region().SignOf(h.Poly); known&h.Signs() == 0 {
			return nil
		} else if !known.Within(h.Signs()) {
			h.Poly = withoutSignedFactors(part.Region(), h.Poly)
			part.where = append(part.where, h)
		}
	}
	return part.tidied()
}

// withoutSignedFactors returns a polynomial with the sign of p on the region.
func withoutSignedFactors(region *algebra.Region, p algebra.Poly) algebra.Poly {
	scale, factors := p.Factors()
	rest := algebra.Int(int64(scale.Sign()))
	for _, f := range factors {
		switch base := region.Ring.Of(f.Base); region.SignOf(f.Base) {
		case algebra.Positive:
		case algebra.Negative:
			rest = rest.Mul(algebra.Int(-1).Pow(f.Power))
		default:
			rest = rest.Mul(base.Pow(f.Power))
		}
	}
	return rest.Num()
}
