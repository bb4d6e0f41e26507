package symbolic

import (
	"math"
	"slices"
	"strconv"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

type sample = certificate.Sample

// leaf is a member of a class. Its samples refer to it by its key.
type leaf struct {
	certificate.Function
	form.Traits
	key string
}

func (r *run) member(kind interpolation.Kind, c call) value {
	if r.onlyInMethod(); r.stage != &r.setup {
		refuse("a function must be made before a loop of symbolic length")
	}
	var names []string
	for _, p := range kind.Parameters {
		names = append(names, p.Name+map[bool]string{true: "?"}[p.Optional])
	}
	args := c.bind(append(names, "space?", "to?", "name?")...)
	l := &leaf{key: strconv.Itoa(len(r.leaves))}
	l.Function = certificate.Function{Name: nameOf(args[len(args)-1]), Class: kind.Name, Parameters: map[string]frac{}, Own: map[string]vector{}}
	for i, p := range kind.Parameters {
		switch v := args[i]; {
		case is[infinity](v) || v == nil && math.IsInf(p.Default, 1):
		case v == nil:
			l.Parameters[p.Name] = algebra.Int(int64(p.Default))
		case is[bool](v):
			l.Parameters[p.Name] = map[bool]frac{true: one()}[v == true]
		default:
			l.Parameters[p.Name] = r.number(v)
		}
	}
	class, needs := l.Describe()
	for _, need := range needs {
		r.require(need.Value, need.Signs, "the parameters of "+kind.Name+" are out of range")
	}
	for _, name := range class.Own {
		l.Function.Own[name] = r.newVector(name)
	}
	l.Traits, r.leaves = class.Traits, append(r.leaves, l)
	return single(l)
}

func (l *leaf) isOperator() bool { return l.Values == form.NoValues }

func (l *leaf) isLinear() bool { return l.Linearity != form.Nonlinear && l.Linearity != form.Affine }

// isTotal reports whether any samples extend to a member that can be sampled everywhere, so that one more assumes nothing.
func (l *leaf) isTotal() bool { return l.SingleValued || l.Values == form.FreeValues }

func (l *leaf) samples(r *run, isAdjoint bool) (all []sample) {
	for _, stage := range r.visible() {
		for _, s := range stage.Samples {
			if s.Of == l.key && s.Adjoint == isAdjoint {
				all = append(all, s)
			}
		}
	}
	return all
}

// latest returns the last sample at x; if exact is set, the last with a true subgradient.
func (l *leaf) latest(r *run, x vector, isAdjoint, exact bool) (sample, bool) {
	for _, s := range slices.Backward(l.samples(r, isAdjoint)) {
		if s.X.Equal(x) && (!exact || s.Eps.IsZero()) {
			return s, true
		}
	}
	return sample{}, false
}

// add records a sample. Samples at one point share their value.
func (l *leaf) add(r *run, s sample) sample {
	if known, ok := l.latest(r, s.X, false, false); ok {
		s.F = known.F
	} else if l.Values == form.FreeValues {
		s.F = r.newScalar("")
	}
	s.Of, s.Name = l.key, ""
	r.stage.Samples = append(r.stage.Samples, s)
	return s
}

func (l *leaf) value(r *run, x vector) scalar {
	if s, ok := l.latest(r, x, false, false); ok {
		return s.F
	}
	return l.add(r, sample{X: x, G: r.newVector("")}).F
}

func (l *leaf) gradient(r *run, x vector) vector {
	if l.isLinear() {
		return l.apply(r, x, false)
	}
	if s, ok := l.latest(r, x, false, true); ok && (l.SingleValued || r.purpose == hinting) {
		return s.G
	}
	return l.add(r, sample{X: x, G: r.newVector("")}).G
}

func (l *leaf) declare(r *run, x, g vector) {
	r.onlyInMethod()
	if s, ok := l.latest(r, x, false, true); ok && l.SingleValued {
		r.assume("one gradient", vanishes(g.Minus(s.G)))
	} else {
		l.add(r, sample{X: x, G: g})
	}
}

// apply returns the output of a linear map, or of its adjoint. It samples only an input that the known ones do not span.
func (l *leaf) apply(r *run, x vector, isAdjoint bool) vector {
	type row struct {
		pivot   string
		in, out vector
	}
	var echelon []row
	reduce := func(in, out vector) (vector, vector) {
		for _, known := range echelon {
			weight := in[known.pivot].Quo(known.in[known.pivot]).Neg()
			in, out = in.Plus(weight, known.in), out.Plus(weight, known.out)
		}
		return in, out
	}
	for _, s := range l.samples(r, isAdjoint) {
		in, out := reduce(s.X, s.G)
		for _, name := range slices.Backward(in.Names()) {
			if _, _, doubtful := r.region.Doubt(one().Quo(in[name])); !doubtful {
				echelon = append(echelon, row{name, in, out})
				break
			}
		}
	}
	if rest, out := reduce(x, vector{}); len(rest) == 0 {
		return vector{}.Minus(out)
	}
	return l.add(r, sample{X: x, G: r.newVector(""), Adjoint: isAdjoint}).G
}

// witness returns a sample at x for an invariant: one that the method took, or else one that assumes nothing.
func (l *leaf) witness(r *run, x vector, isAdjoint bool) sample {
	if _, ok := l.latest(r, x, isAdjoint, true); !ok && l.isLinear() {
		if g := l.apply(r, x, isAdjoint); !l.sampled(r, x, isAdjoint) {
			l.add(r, sample{X: x, G: g, Adjoint: isAdjoint})
		}
	} else if !ok && l.isTotal() {
		l.add(r, sample{X: x, G: r.newVector("")})
	} else if !ok {
		refuse("an invariant uses %s at a point that the method does not show to be in its domain", l.Name)
	}
	s, _ := l.latest(r, x, isAdjoint, true)
	return s
}

func (l *leaf) sampled(r *run, x vector, isAdjoint bool) bool {
	_, ok := l.latest(r, x, isAdjoint, true)
	return ok
}
