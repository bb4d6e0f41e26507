package symbolic

import "github.com/gopep/gopep/pep/theorem/internal/algebra"

// decide reports whether x has one of the signs. It ends the run if that depends on the point.
func (r *run) decide(x frac, signs algebra.Signs) bool {
	known := r.region.Sign(x)
	if known.Within(signs) || known&signs == 0 {
		return known.Within(signs)
	}
	r.split(x, signs, false)
	return false
}

// atLeast reports true only if x >= 0, and false only if x <= 0.
func (r *run) atLeast(x frac) bool {
	known := r.region.Sign(x)
	if algebra.Nonzero.Within(known) {
		r.split(x, algebra.Nonnegative, true)
	}
	return known&algebra.Negative == 0
}

func (r *run) split(x frac, signs algebra.Signs, closed bool) {
	if split := r.branch.Splitting(r.region, x, signs, closed); split != nil {
		panic(split)
	}
	if (r.stage == &r.step || r.stage == &r.carried) && !r.lastApart {
		r.lastApart = true
		panic(restart{})
	}
	refuse("the sign of %s is not the same in all iterations, or not known", x)
}

func (r *run) require(x frac, signs algebra.Signs, fault string) {
	if !r.decide(x, signs) {
		refuse("%s", fault)
	}
}

// defined returns x, once it is known to be defined on the region.
func (r *run) defined(x frac) frac {
	if part, needs, doubtful := r.region.Doubt(x); doubtful {
		r.require(r.ring.Of(part), needs, "a formula is not defined")
	}
	return x
}

func (r *run) quotient(x, y frac) frac {
	r.require(y, algebra.Nonzero, "division by zero")
	return r.defined(x.Quo(y))
}

func (r *run) inverse(x frac) frac { return r.quotient(algebra.Int(1), x) }

func (r *run) sqrt(x frac) frac {
	r.require(x, algebra.Nonnegative, "the root of a negative number")
	return r.defined(r.region.Sqrt(x))
}
