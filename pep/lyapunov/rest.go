package lyapunov

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// analysis is a pattern with what V is measured from.
type analysis struct {
	*pattern
	names      *names
	maxVectors int
	// twins maps each basis vector of a second run to its like in the first. It is nil for a single run.
	twins map[int]int
	// observable spans the combinations of the state that can affect an oracle, a condition or the measure.
	observable echelon
	// rest holds the equations of a single run at rest.
	rest echelon
	// deviations holds, for basis vectors of the step, a vector that ends with it and is 0 when the method is at rest.
	deviations map[int]coordinates
	// drifts says that the step seems not to leave every solution in place, or that two runs differ.
	// A slight drift is lost in a numerical solve, and yet it rules out a rate.
	drifts bool
}

func analyse(t *pattern, maxVectors int) *analysis {
	a := &analysis{pattern: t, names: newNames(t), maxVectors: maxVectors, twins: t.findTwins(), deviations: map[int]coordinates{}}
	a.observable = t.observableState()
	if a.twins != nil {
		a.deviations, a.drifts = a.twinDifferences(), !a.twinsAgree()
		return a
	}
	a.rest = a.restEquations()
	for i := t.step.from.Vectors; i < t.step.to.Vectors; i++ {
		if a.rest[i] != nil {
			a.deviations[i] = basisVector(i)
			a.deviations[i].add(one().Neg(), a.rest.reduce(basisVector(i))[:i])
		}
	}
	return a
}

// anchor returns the call whose sample another call's is compared with: its twin,
// the sample at the solution, or else the step's first of that function.
func (a *analysis) anchor(c program.Call) program.Call {
	own := func(list []program.Call) []program.Call {
		return slices.DeleteFunc(slices.Clone(list), func(d program.Call) bool { return d.Function != c.Function })
	}
	fixed, calls := own(a.fixedCalls), own(a.step.calls())
	if a.twins != nil {
		first := slices.DeleteFunc(slices.Clone(calls), a.inSecondRun)
		second := slices.DeleteFunc(calls, func(d program.Call) bool { return !a.inSecondRun(d) })
		if i := slices.IndexFunc(first, func(d program.Call) bool { return d.Sample == c.Sample }); i >= 0 && i < len(second) {
			return second[i]
		}
		return c
	}
	if i := slices.IndexFunc(fixed, func(d program.Call) bool { return a.step.sample(d).Solution }); i >= 0 {
		return fixed[i]
	}
	return slices.Concat(fixed, calls)[0]
}

func (a *analysis) inSecondRun(c program.Call) bool {
	s := a.step.sample(c)
	return slices.ContainsFunc(slices.Concat(support(s.X), support(s.G)), func(i int) bool { _, ok := a.twins[i]; return ok })
}

// isTilted reports whether a function's gradient may be other than 0 at rest.
func (a *analysis) isTilted(function int) bool {
	return slices.ContainsFunc(a.step.calls(), func(c program.Call) bool {
		return c.Function == function && !a.step.sample(a.anchor(c)).G.IsZero()
	})
}

func isIndicator(c form.Class) bool { return c.Convex && c.Values == form.ZeroValues }

func isLinear(f *program.Function) bool {
	return f.Class.Linearity != form.Nonlinear && f.Class.Linearity != form.Affine
}

// restEquations says that the state stays as it is, and that every sample is its anchor.
func (a *analysis) restEquations() echelon {
	rest := make(echelon, a.step.to.Vectors)
	for _, row := range a.observable.rows() {
		change := a.next(row)
		change.add(one().Neg(), row)
		rest.add(change)
	}
	var normals []coordinates
	for _, c := range a.step.calls() {
		f, s, anchor := a.step.Functions[c.Function], a.step.sample(c), a.step.sample(a.anchor(c))
		switch {
		case isLinear(f):
			continue
		case isIndicator(f.Class):
			normals = append(normals, parts(s.G.Sub(anchor.G))...)
		default:
			rest.require(s.G.Sub(anchor.G))
		}
		rest.require(s.X.Sub(anchor.X))
	}
	a.applyLinearity(rest)
	a.settleErrors(rest)
	// A multiple of a normal is a normal, so it is its anchor's only if the step leaves that open.
	for _, v := range normals {
		if a.isOpen(rest.reduce(v)) {
			rest.add(v)
			a.applyLinearity(rest)
		}
	}
	a.drifts = slices.ContainsFunc(rest[:a.step.from.Vectors], func(row coordinates) bool { return row != nil })
	a.settle(rest)
	return rest
}

// applyLinearity adds, for each combination of a linear map's inputs that is 0, that of its outputs.
// It returns the combinations of inputs whose output is 0, which are 0 too if the map is injective.
func (a *analysis) applyLinearity(rest echelon) (kernel []coordinates) {
	input := func(s program.Sample) gram.Vector { return s.X }
	output := func(s program.Sample) gram.Vector { return s.G }
	for again := true; again; {
		again = false
		for _, zero := range a.linearImages(rest, input, output) {
			again = rest.add(zero) || again
		}
	}
	return a.linearImages(rest, output, input)
}

// linearImages returns, for each combination of a linear map's samples in which from is 0 at rest, that of to.
func (a *analysis) linearImages(rest echelon, from, to func(program.Sample) gram.Vector) (images []coordinates) {
	type side struct {
		function int
		adjoint  bool
	}
	n, graphs := len(rest), map[side]echelon{}
	for _, c := range slices.Concat(a.fixedCalls, a.step.calls()) {
		s := a.step.sample(c)
		if !isLinear(a.step.Functions[c.Function]) {
			continue
		}
		key := side{c.Function, s.Adjoint}
		if graphs[key] == nil {
			graphs[key] = make(echelon, 2*n)
		}
		// What comes last is eliminated first.
		pair := graphs[key].reduce(slices.Concat(rest.reduce(coordinatesOf(to(s))), rest.reduce(coordinatesOf(from(s)))))
		if pair.last() >= n {
			graphs[key].add(pair)
		} else {
			images = append(images, pair[:n])
		}
	}
	return images
}
