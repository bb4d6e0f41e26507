package hunt

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// model is a random method on a sum of terms, with its concrete runs.
type model struct {
	trace
	dice
	terms []*term
	// xs is the solution, and memory a vector of state at which nothing is sampled.
	xs, memory vector
	iterates   []vector
	measures   []scalar
	// start declares xs and x0.
	start []string
	// The script's constants, and the power of L in its measure. The value is proportional to L^power R².
	L, R  rat
	power int
	// bounded says that the assumptions confine every vector and value that the measures use.
	bounded bool
	// anchored says that the origin is special, as it is for a support function.
	anchored bool
	// assumeFirst puts the measures after the assumptions.
	assumeFirst bool
}

func randomModel(d dice) *model {
	d.harsh = d.oneIn(3)
	m := &model{dice: d, L: whole(1), R: whole(1), power: d.IntN(3), bounded: true, assumeFirst: true}
	m.declare()
	m.begin()
	for range d.between(1, 6-len(m.terms)) {
		m.iterates = append(m.iterates, m.name("x", m.step(m.last())))
	}
	m.measures = []scalar{m.criterion(m.output())}
	switch d.IntN(6) {
	case 0:
		m.measures = append(m.measures, m.criterion(pick(d, m.iterates...)))
	case 1:
		m.measures[0] = m.measures[0].plus(d.signed(d.coefficient(1, 100)), m.criterion(pick(d, m.iterates...)))
	}
	if d.oneIn(4) {
		m.confine(m.last().minus(pick(d, m.xs, m.iterates[len(m.iterates)-2])).sq())
	}
	return m
}

func (m *model) last() vector { return m.iterates[len(m.iterates)-1] }

func (m *model) all(t traits) bool {
	return !slices.ContainsFunc(m.terms, func(f *term) bool { return !f.is(t) })
}

func (m *model) declare() {
	draw, solution := functionClass, "minimizer"
	if m.oneIn(3) {
		draw, solution = operatorClass, "zero"
	}
	var names []string
	for count := pick(m.dice, 1, 1, 1, 2, 2, 3); len(m.terms) < count; {
		f := &term{class: draw(m.dice), name: fmt.Sprint("f", len(m.terms))}
		if count > 1 && f.is(solitary) {
			continue
		}
		for run := range runs {
			f.members[run], f.tilts[run] = f.member(), origin()
		}
		m.terms, names = append(m.terms, f), append(names, f.name)
		m.declarations = append(m.declarations, f.name+" = "+f.word)
		m.anchored = m.anchored || strings.HasPrefix(f.word, "support")
	}
	if len(m.terms) > 1 && m.terms[0].is(tiltable) && m.terms[1].is(tiltable) {
		for run := range runs {
			tilt := m.direction().scale(m.among("0 0.5 1"))
			m.terms[0].tilts[run], m.terms[1].tilts[run] = tilt, tilt.scale(whole(-1))
		}
	}
	m.start = []string{fmt.Sprintf("xs = (%s).%s()", strings.Join(names, " + "), solution), `x0 = point("x0")`}
	m.xs = vectorOf("xs", func(int) vec { return origin() })
}

// begin states the initial conditions. Run 0 starts at the solution, unless they forbid that.
func (m *model) begin() {
	x0 := vectorOf("x0", func(run int) vec { return m.direction().scale(whole(min(run, 1))) })
	m.iterates = []vector{x0}
	// The terms' subgradients at the solution sum to 0, so a bound on all but one bounds that too.
	for _, f := range m.terms[1:] {
		if m.oneIn(6) {
			m.bounded = false
			continue
		}
		m.confine(m.name("s", vectorOf(f.name+".known_grad(xs) / L", func(run int) vec { return f.tilts[run] })).sq())
	}
	radius := x0.minus(m.xs).sq()
	m.memory = vectorOf("0 * x0", func(int) vec { return origin() })
	if m.oneIn(3) {
		m.memory = m.name("m", vectorOf(`point("m")`, func(int) vec { return m.direction().scale(m.among("0 0.5")) }))
		if m.oneIn(2) {
			m.confine(radius.plus(m.hundredths(10, 400), m.memory.sq()))
			return
		}
		m.confine(m.memory.sq())
	}
	switch m.IntN(8) {
	case 0:
		m.confine(m.criterion(x0))
		m.bounded = false
	case 1:
		m.assumptions, m.left[0] = append(m.assumptions, assumption{radius.text, "==", whole(1)}), true
	case 2:
		m.confine(m.criterion(x0))
		m.confine(radius)
	default:
		m.confine(radius)
	}
}

func (m *model) step(x vector) vector {
	switch m.IntN(10) {
	case 0, 1:
		return m.split(m.name("y", x.plus(m.coefficient(-30, 95), x.minus(pick(m.dice, m.iterates...)))))
	case 2:
		return m.split(x).plus(m.coefficient(5, 50), m.iterates[0].minus(x))
	case 3, 4:
		m.memory = m.name("m", m.split(x).minus(x).plus(m.coefficient(10, 90), m.memory))
		return x.plus(m.coefficient(30, 120), m.memory)
	case 5:
		return m.split(m.name("y", m.mapped(x)))
	}
	return m.split(x)
}

// split takes a forward or a backward step on each term in turn.
func (m *model) split(x vector) vector {
	size, from := m.coefficient(10, 150), x
	for _, f := range m.terms {
		if m.oneIn(5) {
			size = m.coefficient(10, 150)
		}
		explicit := f.is(forward) && (!f.is(backward) || !m.oneIn(4)) || m.oneIn(30)
		if explicit {
			m.bounded = m.bounded && f.is(forward)
			x = m.forwardStep(f, x, pick(m.dice, from, from, x), size)
		} else {
			m.bounded = m.bounded && f.is(backward)
			x = m.backwardStep(f, x, size)
		}
		x = m.name("y", x)
	}
	return x
}

// forwardStep moves x against a gradient at a point: the exact one, an inexact one, or an extragradient.
func (m *model) forwardStep(f *term, x, at vector, size rat) vector {
	switch m.IntN(7) {
	case 0:
		size = size.half()
		at = m.name("y", at.plus(size.neg(), m.grad(f, at)))
	case 1:
		level, relative := m.coefficient(1, 50), m.oneIn(2)
		bound := fmt.Sprintf("absolute = %v * L * R", level)
		if relative {
			bound = fmt.Sprintf("relative = %v", level)
		}
		return x.plus(size.neg(), m.name("d", vectorOf(fmt.Sprintf("inexact_grad(%s, %s, %s) / L", f.name, at.text, bound), func(run int) vec {
			g, _ := m.sample(f, at, run)
			noise := m.direction().scale(level)
			if relative {
				noise = noise.times(g)
			}
			return g.add(noise)
		})))
	}
	return x.plus(size.neg(), m.grad(f, at))
}

// backwardStep is a proximal step. The exact one from z + r has the error |r|²/2 under pd3, and no more under the other notions.
func (m *model) backwardStep(f *term, z vector, size rat) vector {
	if !f.is(backward) || !m.oneIn(6) {
		return m.prox(f, z, size)
	}
	notion, level := pick(m.dice, "pd3", "distance"), m.coefficient(1, 30)
	if !f.is(valueless) {
		notion = pick(m.dice, notion, "pd1", "primal")
	}
	x := m.prox(f, z.plus(level, vectorOf("", func(int) vec { return m.direction() })), size)
	x.text = fmt.Sprintf("inexact_prox(%s, %s, %v / L, %q, %v * R**2).x", f.name, z.text, size, notion, level.sq().half())
	return x
}

// mapped applies a new map of norm at most 1 about the solution. In the runs it is a rotation or a multiple of the identity.
func (m *model) mapped(x vector) vector {
	name, u := fmt.Sprint("K", len(m.declarations)), x.minus(m.xs)
	apply := func(word, text string, factor func() vec) vector {
		m.declarations = append(m.declarations, name+" = "+word)
		return vectorOf(text, func(run int) vec { return factor().times(u.in[run]) })
	}
	multiple := func() vec { return vec{m.among("0 0.25 1"), whole(0)} }
	size := m.coefficient(10, 100).neg()
	switch m.IntN(4) {
	case 0:
		return x.plus(size, apply("linear(1)", fmt.Sprintf("%[1]s.T(%[1]s(%s))", name, u.text), multiple))
	case 1:
		return x.plus(size, apply("symmetric(0, 1)", name+"("+u.text+")", multiple))
	case 2:
		return x.plus(size, apply("skew(1)", name+"("+u.text+")", func() vec { return vec{whole(0), m.among("1 -1 0")} }))
	}
	return m.xs.plus(size.neg(), apply("nonexpansive()", fmt.Sprintf("%[1]s(%s) - %[1]s(xs)", name, x.text), m.direction))
}

// output is the last iterate, or the mean of some of them, which may repeat.
func (m *model) output() vector {
	if !m.oneIn(4) {
		return m.last()
	}
	points := slices.Clone(m.iterates[1:])
	for range pick(m.dice, 0, 0, 1, 5, 30) {
		points = append(points, pick(m.dice, m.iterates...))
	}
	return m.name("z", mean(points))
}

// criterion is one of the usual measures of the error at x.
func (m *model) criterion(x vector) scalar {
	choice := m.IntN(8)
	if !m.all(forward) && choice < 5 && m.oneIn(2) {
		choice = 7
	}
	switch {
	case choice < 3 && !m.terms[0].is(valueless):
		m.bounded = m.bounded && m.all(forward)
		sum := m.excess(m.terms[0], x)
		for _, f := range m.terms[1:] {
			sum = sum.plus(whole(1), m.excess(f, x))
		}
		return sum
	case choice < 5 && m.all(forward):
		g := m.grad(m.terms[0], x)
		for _, f := range m.terms[1:] {
			g = g.plus(whole(1), m.grad(f, x))
		}
		return pick(m.dice, g.sq(), g.sq(), g.dot(x.minus(m.xs)))
	case choice == 5 && len(m.iterates) > 1:
		return x.minus(m.iterates[len(m.iterates)-2]).sq()
	}
	return x.minus(m.xs).sq()
}

func (m *model) script() string {
	var assumptions, measures []string
	for _, a := range m.assumptions {
		assumptions = append(assumptions, a.String())
	}
	for _, s := range m.measures {
		measures = append(measures, fmt.Sprintf("measure(L**%d * (%s))", m.power, s.text))
	}
	end := slices.Concat(measures, assumptions)
	if m.assumeFirst {
		end = slices.Concat(assumptions, measures)
	}
	return let("L", m.L) + let("R", m.R) + strings.Join(slices.Concat(m.declarations, m.start, m.body, end), "\n") + "\n"
}

// problem is the model at L = R = 1, with what its runs show.
func (m *model) problem() problem {
	known := within(m.attained(m.measures), math.Inf(1))
	if m.bounded {
		known.high = finite
	}
	return problem{m.script(), known}
}
