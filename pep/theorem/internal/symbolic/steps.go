package symbolic

import (
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

// stepWords returns the steps, each as package pep defines it.
func (r *run) stepWords() map[string]word {
	return map[string]word{
		"prox": func(c call) value {
			a := c.bind("f", "x", "step")
			return r.stepper(a[0], a[1], a[2]).exact().x
		},
		"project": func(c call) value {
			a := c.bind("set", "x")
			return r.stepper(a[0], a[1], one()).exact().x
		},
		"argmin": func(c call) value {
			a, x := c.bind("f", "tilt?"), r.newVector("")
			r.assumeGrad(r.function(a[0]), x, vector{}.Minus(r.vector(or(a[1], vector{}))))
			return x
		},
		"bregman_prox": func(c call) value {
			a, x := c.bind("f", "h", "s", "step"), r.newVector("")
			k := r.stepper(a[0], a[2], a[3])
			next := k.z.Plus(k.step.Neg(), r.gradient(k.f, x))
			r.assumeGrad(r.function(a[1]), x, next)
			return r.newTuple(x, next)
		},
		"saddle_point": func(c call) value {
			a, x, y := c.bind("f", "K", "g"), r.newVector(""), r.newVector("")
			r.assumeGrad(r.function(a[0]), x, vector{}.Minus(r.gradient(r.adjoint(r.function(a[1])), y)))
			r.assumeGrad(r.function(a[2]), y, r.gradient(r.function(a[1]), x))
			return r.newTuple(x, y)
		},
		"eps_subgrad": func(c call) value {
			a, g := c.bind("f", "x"), r.newVector("")
			eps, _ := r.epsilon(r.function(a[0]), r.vector(a[1]), g, false)
			return r.newTuple(g, eps)
		},
		"half_sq_distance": func(c call) value { return single(&squaredDistance{r.vector(c.bind("center", "space?")[0])}) },
		"line_search":      r.lineSearch, "inexact_grad": r.inexactGrad, "inexact_prox": r.inexactProx,
	}
}

func (r *run) lineSearch(c call) value {
	a, x := c.bind("f", "x", "directions"), r.newVector("")
	g, directions := r.gradient(r.function(a[0]), x), []value{a[2]}
	if is[*list](a[2]) {
		directions = r.items(a[2])
	}
	for _, d := range append([]value{x.Minus(r.vector(a[1]))}, directions...) {
		r.assume("line search", r.relate(frac{}, "==", certificate.Dot(g, r.vector(d)))[0])
	}
	return r.newTuple(x, g)
}

func (r *run) inexactGrad(c call) value {
	a := c.bind("f", "x", "absolute?", "relative?")
	g, absolute, relative := r.gradient(r.function(a[0]), r.vector(a[1])), r.number(or(a[2], frac{})), r.number(or(a[3], frac{}))
	if absolute.IsZero() && relative.IsZero() {
		return g
	}
	e := r.newVector("")
	r.assume("gradient error", nonnegative(scalar{Constant: absolute.Pow(2)}.Plus(relative.Pow(2), square(g)).Minus(square(e))))
	return g.Plus(one(), e)
}

// epsilon makes v an eps-subgradient at x. Unless a plain convex function takes that as one sample, v is a subgradient at w.
func (r *run) epsilon(f *function, x, v vector, attained bool) (eps scalar, w vector) {
	r.onlyInMethod()
	if l, weight := f.leaf(); l != nil && l.Epsilon && !attained {
		return l.add(r, sample{X: x, G: v.Times(r.inverse(weight)), Eps: r.newScalar("")}).Eps.Times(weight), nil
	}
	w = r.newVector("")
	r.assumeGrad(f, w, v)
	return r.bregman(f, x, w, v), w
}

func (r *run) bregman(f *function, x, y, g vector) scalar {
	return r.valueAt(f, x).Minus(r.valueAt(f, y)).Minus(certificate.Dot(g, x.Minus(y)))
}

// inexact is a [pep.InexactStep].
type inexact struct {
	x, v, u, w vector
	eps, err   scalar
}

func (s inexact) record() record {
	fields := record{"x": s.x, "v": s.v, "u": s.u, "eps": s.eps, "error": s.err}
	if s.w != nil {
		fields["w"] = s.w
	}
	return fields
}

// stepper makes the proximal steps of f from z.
type stepper struct {
	*run
	f        *function
	z        vector
	step     frac
	attained bool
}

func (r *run) stepper(f, z, step value) stepper {
	r.require(r.number(step), algebra.Positive, "a proximal step must be positive")
	return stepper{run: r, f: r.function(f), z: r.vector(z), step: r.number(step)}
}

func (r *run) inexactProx(c call) value {
	a := c.bind("f", "x", "step", "notion", "tol?", "attained?")
	k, notion, tolerance := r.stepper(a[0], a[1], a[2]), pep.Notion(as[string](a[3], "a notion")), or(a[4], infinity{})
	if bound, ok := tolerance.(frac); ok && bound.IsZero() && notion != pep.Criterion6 {
		return k.exact().record()
	}
	k.attained = r.truth(or(a[5], false))
	s := k.approximate(notion)
	if formula, ok := tolerance.(word); ok {
		tolerance = formula(call{args: []value{s.record()}})
	}
	for _, limit := range r.relate(s.err, "<=", tolerance) {
		r.assume("inexact prox", limit)
	}
	return s.record()
}

func (k stepper) exact() inexact {
	g := k.newVector("")
	x := k.z.Plus(k.step.Neg(), g)
	k.assumeGrad(k.f, x, g)
	return inexact{x: x, v: g, u: x, w: x}
}

func (k stepper) moreau(s inexact) vector { return s.x.Minus(k.z).Plus(k.step, s.v) }

func (k stepper) gap(x, v vector) inexact {
	s := inexact{x: x, v: v, u: x}
	s.eps, s.w = k.epsilon(k.f, x, v, k.attained)
	s.err = square(k.moreau(s)).Times(half()).Plus(k.step, s.eps)
	return s
}

func (k stepper) approximate(notion pep.Notion) (s inexact) {
	switch notion {
	case pep.GapI:
		return k.gap(k.newVector(""), k.newVector(""))
	case pep.GapII:
		x := k.newVector("")
		return k.gap(x, k.z.Minus(x).Times(k.inverse(k.step)))
	case pep.GapIII:
		e := k.newVector("e")
		k.z = k.z.Plus(one(), e)
		s = k.exact()
		s.err = square(e).Times(half())
	case pep.GapIV, pep.GapV:
		s = k.approximate(map[pep.Notion]pep.Notion{pep.GapIV: pep.GapI, pep.GapV: pep.GapIII}[notion])
		s.x = k.z.Plus(k.step.Neg(), s.v)
	case pep.Criterion6:
		s = k.approximate(pep.GapI)
		s.err = certificate.Dot(s.v, k.moreau(s)).Plus(one(), s.eps).Times(k.inverse(k.step))
	case pep.Distance, pep.PrimalGap:
		e := k.newVector("e")
		s = k.exact()
		if s.x, s.err = s.x.Plus(one(), e), square(e).Times(half()); notion == pep.PrimalGap {
			s.u, s.eps = s.x, k.bregman(k.f, s.x, s.w, s.v)
			s.err = s.err.Plus(k.step, s.eps)
		}
	case pep.Type0, pep.Type1, pep.Type2, pep.Type3:
		s = k.approximate(map[pep.Notion]pep.Notion{pep.Type0: pep.Distance, pep.Type1: pep.GapI, pep.Type2: pep.GapII, pep.Type3: pep.GapIII}[notion])
		s.err = s.err.Times(k.inverse(k.step))
	default:
		refuse("the notion %q cannot be run on symbols", notion)
	}
	return s
}
