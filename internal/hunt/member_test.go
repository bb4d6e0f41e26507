package hunt

import "fmt"

// vec is a point of the plane, and a complex number.
type vec [2]rat

func origin() vec             { return vec{whole(0), whole(0)} }
func (u vec) add(v vec) vec   { return vec{u[0].add(v[0]), u[1].add(v[1])} }
func (u vec) scale(a rat) vec { return vec{u[0].mul(a), u[1].mul(a)} }
func (u vec) dot(v vec) rat   { return u[0].mul(v[0]).add(u[1].mul(v[1])) }
func (u vec) conjugate() vec  { return vec{u[0], u[1].neg()} }

func (u vec) times(v vec) vec { return vec{u.dot(v.conjugate()), u.dot(vec{v[1], v[0]})} }

// direction returns a unit vector, often on an axis.
func (d dice) direction() vec {
	t := d.among("0 0 0 1 1/2 1/3 1/5 2/3")
	return vec{d.signed(whole(1).sub(t.sq())), d.signed(t.add(t))}.scale(whole(1).div(t.sq().plus1()))
}

// member is a concrete function or operator on the plane, for which 0 is a subgradient at the origin.
type member interface {
	// sample returns a subgradient and the value, or false outside the domain.
	sample(x vec) (g vec, f rat, ok bool)
	// prox solves x + step g(x) = z, or returns false.
	prox(z vec, step rat) (x vec, ok bool)
}

// huber is, on each axis, a quadratic of some curvature plus a Huber function. That has a slope away from 0, and the
// curvature bend near it; without a bend it is an absolute value.
type huber struct {
	curvature, slope vec
	bend             rat
}

func (h huber) sample(x vec) (g vec, f rat, ok bool) {
	f = whole(0)
	for i, t := range x {
		s, rounded := h.slope[i].mul(whole(t.Sign())), whole(0)
		if h.bend.Rat != nil {
			s = h.bend.mul(t).clamp(h.slope[i])
			rounded = s.sq().half().div(h.bend)
		}
		g[i] = h.curvature[i].mul(t).add(s)
		f = f.add(h.curvature[i].mul(t.sq()).half()).add(s.mul(t)).sub(rounded)
	}
	return g, f, true
}

func (h huber) prox(z vec, step rat) (x vec, ok bool) {
	for i, t := range z {
		damping := step.mul(h.curvature[i]).plus1()
		if damping.Sign() <= 0 {
			return origin(), false
		}
		s := t.div(step)
		if h.bend.Rat != nil {
			s = h.bend.mul(t).div(damping.add(step.mul(h.bend)))
		}
		x[i] = t.sub(step.mul(s.clamp(h.slope[i]))).div(damping)
	}
	return x, true
}

// box is the indicator of a rectangle with these half sides.
type box vec

func (b box) sample(x vec) (vec, rat, bool) {
	return origin(), whole(0), !b[0].less(x[0].abs()) && !b[1].less(x[1].abs())
}

func (b box) prox(z vec, _ rat) (vec, bool) { return vec{z[0].clamp(b[0]), z[1].clamp(b[1])}, true }

// rotation multiplies by a complex number.
type rotation vec

func (r rotation) sample(x vec) (vec, rat, bool) { return vec(r).times(x), whole(0), true }

func (r rotation) prox(z vec, step rat) (vec, bool) {
	w := vec(r).scale(step).add(vec{whole(1), whole(0)})
	if w.dot(w).Sign() == 0 {
		return origin(), false
	}
	return z.times(w.conjugate()).scale(whole(1).div(w.dot(w))), true
}

// traits are what the generator needs to know of a class.
type traits int

const (
	// forward classes have bounded gradients at bounded points, given one bounded gradient.
	forward traits = 1 << iota
	// backward classes are monotone, so their resolvents are nonexpansive.
	backward
	// tiltable classes hold a member plus a linear function.
	tiltable
	// solitary classes are stated about their own minimizer, and are not put in sums.
	solitary
	valueless
)

// class is a script's word for a class, with constants in the units L and R, and a source of members for L = R = 1.
type class struct {
	word   string
	traits traits
	member func() member
}

func (c class) is(t traits) bool { return c.traits&t == t }

func functionClass(d dice) class {
	zero, L, M := whole(0), d.among("1 1 2 0.5"), d.among("1 0.5 2")
	mu := d.coefficient(1, 50).mul(L)
	sides := func(length rat) vec {
		u := d.direction().scale(length)
		return vec{u[0].abs(), u[1].abs()}
	}
	slopes := func() vec { return sides(d.among("1 1/2 1/3 1/4 1/5 1/7 1/10").mul(L)) }
	quadratic := func(low rat) func() member {
		return func() member {
			return huber{curvature: vec{pick(d, low, L), pick(d, low, L, low.add(L).half())}, slope: origin()}
		}
	}
	smooth := func(low rat) func() member {
		return func() member { return pick[member](d, quadratic(low)(), huber{vec{low, low}, slopes(), L.sub(low)}) }
	}
	kinked := func(low rat) func() member {
		return func() member { return huber{curvature: vec{low, low}, slope: slopes()} }
	}
	absolute := func() member { return huber{curvature: origin(), slope: sides(M)} }
	upper, both, bound := fmt.Sprintf("(%v * L)", L), fmt.Sprintf("(%v * L, %v * L)", mu, L), fmt.Sprintf("(%v * L * R)", M)
	const all = forward | backward | tiltable
	return pick(d,
		class{"smooth_convex" + upper, all, smooth(zero)},
		class{"smooth_convex" + upper, all, smooth(zero)},
		class{"smooth_strongly_convex" + both, all, smooth(mu)},
		class{"smooth_strongly_convex" + both, all, smooth(mu)},
		class{"convex()", backward | tiltable, kinked(zero)},
		class{fmt.Sprintf("%s(%v * L)", pick(d, "strongly_convex", "differentiable_convex"), mu), backward | tiltable, kinked(mu)},
		class{"smooth" + upper, forward | tiltable, quadratic(L.neg())},
		class{pick(d, "lipschitz_convex", "support") + bound, forward | backward, absolute},
		class{fmt.Sprintf("smooth_lipschitz_convex(%v * L, %v * L * R)", L, M), forward | backward, func() member { return huber{origin(), sides(M), L} }},
		class{pick(d, "indicator()", fmt.Sprintf("indicator(D = %v * R)", M.add(M))), backward, func() member { return box(sides(M)) }},
		class{"quadratic" + both, forward | backward, quadratic(mu)},
		pick(d,
			class{"quadratic_growth" + upper, forward | backward | solitary, smooth(zero)},
			class{"restricted_secant" + both, forward | solitary | valueless, smooth(mu)},
			class{"lojasiewicz" + both, forward | solitary, quadratic(mu)},
		),
	)
}

func operatorClass(d dice) class {
	L := d.among("1 1 2 0.5")
	mu := d.coefficient(1, 50).mul(L)
	// Multiplying by z is in every class below if z = L, so the search ends.
	rotations := func(conditions ...func(z vec) bool) func() member {
		return func() member {
		search:
			for {
				u := d.direction()
				z := pick(d, u.scale(L), u.add(vec{whole(1), whole(0)}).scale(L.half()), vec{mu, u[1].mul(L).mul(frac(4, 5))})
				for _, holds := range conditions {
					if !holds(z) {
						continue search
					}
				}
				return rotation(z)
			}
		}
	}
	monotone := func(z vec) bool { return z[0].Sign() >= 0 }
	strong := func(z vec) bool { return !z[0].less(mu) }
	lipschitz := func(z vec) bool { return !L.sq().less(z.dot(z)) }
	cocoercive := func(z vec) bool { return !z[0].mul(L).less(z.dot(z)) }
	const operator, both = tiltable | valueless, tiltable | valueless | forward | backward
	return pick(d,
		class{"monotone()", operator | backward, rotations(monotone)},
		class{fmt.Sprintf("strongly_monotone(%v * L)", mu), operator | backward, rotations(strong)},
		class{fmt.Sprintf("cocoercive(1 / (%v * L))", L), both, rotations(cocoercive)},
		class{fmt.Sprintf("lipschitz(%v * L)", L), operator | forward, rotations(lipschitz)},
		class{fmt.Sprintf("lipschitz_strongly_monotone(0, %v * L)", L), both, rotations(monotone, lipschitz)},
		class{fmt.Sprintf("lipschitz_strongly_monotone(%v * L, %v * L)", mu, L), both, rotations(strong, lipschitz)},
		class{fmt.Sprintf("cocoercive_strongly_monotone(%v * L, 1 / (%v * L))", mu, L), both, rotations(strong, cocoercive)},
		class{fmt.Sprintf("negatively_comonotone(%v / L)", mu), operator, rotations(monotone)},
	)
}
