package hunt

import (
	"fmt"
	"math"
	"strings"
)

// runs is the number of concrete runs that go with a random model.
const runs = 8

// vector and scalar are a script's expression with its value in each run, where L = R = 1 and the solution is the origin.
// A vector is in units of R, so a gradient is divided by L. A scalar is in units of R².
type (
	vector struct {
		text string
		in   [runs]vec
	}
	scalar struct {
		text string
		in   [runs]rat
	}
)

func vectorOf(text string, value func(run int) vec) vector {
	v := vector{text: text}
	for run := range runs {
		v.in[run] = value(run)
	}
	return v
}

func scalarOf(text string, value func(run int) rat) scalar {
	s := scalar{text: text}
	for run := range runs {
		s.in[run] = value(run)
	}
	return s
}

func (u vector) plus(a rat, v vector) vector {
	return vectorOf(fmt.Sprintf("%s + %v * (%s)", u.text, a, v.text), func(run int) vec { return u.in[run].add(v.in[run].scale(a)) })
}

func (u vector) minus(v vector) vector {
	difference := u.plus(whole(-1), v)
	difference.text = fmt.Sprintf("%s - (%s)", u.text, v.text)
	return difference
}

func (u vector) dot(v vector) scalar {
	return scalarOf(fmt.Sprintf("dot(%s, %s)", u.text, v.text), func(run int) rat { return u.in[run].dot(v.in[run]) })
}

func (u vector) sq() scalar { return scalar{"sq(" + u.text + ")", u.dot(u).in} }

func (s scalar) plus(a rat, t scalar) scalar {
	return scalarOf(fmt.Sprintf("%s + %v * (%s)", s.text, a, t.text), func(run int) rat { return s.in[run].add(t.in[run].mul(a)) })
}

func mean(points []vector) vector {
	var names []string
	for _, p := range points {
		names = append(names, p.text)
	}
	return vectorOf(fmt.Sprintf("sum([%s]) / %d", strings.Join(names, ", "), len(points)), func(run int) vec {
		sum := origin()
		for _, p := range points {
			sum = sum.add(p.in[run])
		}
		return sum.scale(frac(1, len(points)))
	})
}

// term is one function or operator of a model. In each run it is a member plus a linear function, its tilt.
type term struct {
	class
	name    string
	members [runs]member
	tilts   [runs]vec
}

// assumption says that a scalar is at most, or equal to, a bound.
type assumption struct {
	scalar, relation string
	bound            rat
}

func (a assumption) String() string {
	return fmt.Sprintf("assume(%s %s %v * R**2)", a.scalar, a.relation, a.bound)
}

// trace writes a script, and runs it on concrete members as it goes.
type trace struct {
	declarations, body []string
	assumptions        []assumption
	// left marks the runs that left a function's domain, and so show nothing.
	left [runs]bool
}

// name gives a vector a variable, so that its oracle calls are made once.
func (t *trace) name(prefix string, v vector) vector {
	name := fmt.Sprint(prefix, len(t.body))
	t.body = append(t.body, name+" = "+v.text)
	return vector{name, v.in}
}

func (t *trace) sample(f *term, x vector, run int) (vec, rat) {
	g, value, ok := f.members[run].sample(x.in[run])
	t.left[run] = t.left[run] || !ok
	return g.add(f.tilts[run]), value.add(f.tilts[run].dot(x.in[run]))
}

func (t *trace) grad(f *term, x vector) vector {
	return t.name("g", vectorOf(fmt.Sprintf("%s.grad(%s) / L", f.name, x.text), func(run int) vec {
		g, _ := t.sample(f, x, run)
		return g
	}))
}

// excess is f(x) - f(xs).
func (t *trace) excess(f *term, x vector) scalar {
	return scalarOf(fmt.Sprintf("(%[1]s(%[2]s) - %[1]s(xs)) / L", f.name, x.text), func(run int) rat {
		_, value := t.sample(f, x, run)
		return value
	})
}

func (t *trace) prox(f *term, z vector, step rat) vector {
	return vectorOf(fmt.Sprintf("prox(%s, %s, %v / L)", f.name, z.text, step), func(run int) vec {
		x, ok := f.members[run].prox(z.in[run].add(f.tilts[run].scale(step.neg())), step)
		t.left[run] = t.left[run] || !ok
		return x
	})
}

// confine assumes a short positive bound on a scalar, which every run meets.
func (t *trace) confine(s scalar) {
	largest := frac(1, 100)
	for _, value := range s.in {
		largest = largest.max(value)
	}
	bound := frac(int(math.Round(100*largest.float())), 100)
	if bound.less(largest) {
		bound = bound.add(frac(1, 100))
	}
	t.assumptions = append(t.assumptions, assumption{s.text, "<=", bound})
}

// attained returns the largest value, over the runs, of the least of the measures.
func (t *trace) attained(measures []scalar) float64 {
	best := math.Inf(-1)
	for run, left := range t.left {
		least := math.Inf(1)
		for _, m := range measures {
			least = min(least, m.in[run].float())
		}
		if !left {
			best = max(best, least)
		}
	}
	return best
}
