package certificate

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
)

// Unsettled is a sign that the checker could not establish.
type Unsettled struct {
	Requirement
	Place, What string
	Region      *algebra.Region
}

func (u *Unsettled) Error() string {
	word := map[algebra.Signs]string{algebra.Positive: "positive", algebra.Nonnegative: "nonnegative", algebra.Nonzero: "nonzero"}[u.Signs]
	return fmt.Sprintf("in %s, %s, %.300s, is not shown to be %s", u.Place, u.What, u.Value, word)
}

// Try runs f, and returns the [algebra.Failure] or the *[Unsettled] that ends it.
func Try(f func()) (err error) {
	failure := algebra.Catch[algebra.Failure](func() { err = algebra.Catch[*Unsettled](f) })
	return errors.Join(failure, err)
}

// site is a place in a proof, with its region.
type site struct {
	place  string
	region *algebra.Region
}

func (s site) require(what string, value Frac, signs algebra.Signs) {
	if !s.region.Sign(value).Within(signs) {
		panic(&Unsettled{Requirement{value, signs}, s.place, what, s.region})
	}
}

// defined checks each number that it visits.
func (s site) defined() Visitor {
	return Visitor{Number: func(f *Frac) {
		if part, needs, found := s.region.Doubt(*f); found {
			s.require("a denominator or a radicand", s.region.Ring.Of(part), needs)
		}
	}}
}

// Check verifies the case.
func (c *Case) Check() error {
	return Try(func() {
		c.CheckStatement()
		for _, g := range c.Goals() {
			for _, part := range g.Unfold() {
				part.Check()
			}
		}
	})
}

// CheckStatement verifies all but the goals, within [Try].
func (c *Case) CheckStatement() {
	at := site{"the setup", c.Region()}
	at.defined().Setup(c)
	for _, f := range c.Functions {
		class, needs := f.Describe()
		for _, need := range needs {
			at.require("a condition of the class of "+f.Name, need.Value, need.Signs)
		}
		if !slices.Equal(slices.Sorted(maps.Keys(f.Own)), slices.Sorted(slices.Values(class.Own))) {
			algebra.Fail("the own vectors of %s are not those of its class", f.Name)
		}
	}
	if c.Loop != nil {
		c.checkScopes()
		c.checkLoop()
		at.region = c.Last().Region
	}
	site{AtEnd, at.region}.defined().End(c)
}

// checkScopes makes sure that nothing which changes from one iteration to the next is taken for fixed.
func (c *Case) checkScopes() {
	l := c.Loop
	if !sameKeys(l.First.Numbers, l.Step.Numbers) || !sameKeys(l.First.Vectors, l.Step.Vectors) || !sameKeys(l.First.Scalars, l.Step.Scalars) {
		algebra.Fail("the first iteration and the step leave different states")
	}
	changing := append(slices.Collect(maps.Keys(l.Step.Numbers)), l.Index)
	for i, name := range changing {
		if x := c.Ring.Index(name); x < 0 || c.Ring.Square(x) != nil || slices.Index(changing, name) != i {
			algebra.Fail("%.40q cannot be a number of the loop", name)
		}
	}
	without := func(place string, names ...string) func(*Frac) {
		return func(f *Frac) {
			if slices.ContainsFunc(f.Reach(), func(x int) bool { return slices.Contains(names, c.Ring.Name(x)) }) {
				algebra.Fail("%s uses %s, which changes in the loop", place, f)
			}
		}
	}
	notState := func(name string, isVector bool) {
		if l.InState(name, isVector) {
			algebra.Fail("%s is used before the loop sets it", name)
		}
	}
	fixed := map[bool]map[string]bool{false: {}, true: {}}
	Visitor{without("the setup", changing...), func(name string, isVector bool) {
		notState(name, isVector)
		fixed[isVector][name] = true
	}}.Setup(c)
	Visitor{without(AtFirst, changing...), notState}.Iteration(l.First)
	Visitor{Number: without("the end", l.Index)}.End(c)
	Visitor{Unknown: func(name string, isVector bool) {
		if !fixed[isVector][name] && !l.InState(name, isVector) {
			algebra.Fail("an invariant uses %s, which is neither in the setup nor in the state", name)
		}
	}}.state(l)
}

// InState reports whether an unknown is part of the state.
func (l *Loop) InState(name string, isVector bool) bool {
	_, vector := l.Step.Vectors[name]
	_, scalar := l.Step.Scalars[name]
	return isVector && vector || !isVector && scalar
}

func sameKeys[V any](a, b map[string]V) bool {
	return maps.EqualFunc(a, b, func(V, V) bool { return true })
}

// checkLoop verifies that the ranges and the carried samples hold after each iteration.
func (c *Case) checkLoop() {
	l := c.Loop
	for _, x := range l.Count.Reach() {
		if !slices.ContainsFunc(c.Symbols, func(s Symbol) bool { return s.Name == c.Ring.Name(x) && s.Whole && s.Square.IsZero() }) {
			algebra.Fail("the number of iterations, %s, depends on a symbol that is not whole", l.Count)
		}
	}
	if !c.Ring.Of(l.Count.Den()).Equal(algebra.Int(1)) {
		algebra.Fail("the number of iterations, %s, is not whole", l.Count)
	}
	site{"the loop", c.Region()}.require("the number of iterations after the first", l.Count.Sub(algebra.Int(1)), algebra.Nonnegative)
	site{"the invariants", c.during(0)}.defined().state(l)
	for _, m := range c.Moves() {
		at := site{m.Place, m.Region}
		at.defined().Iteration(*m.Iteration)
		for _, r := range l.Ranges {
			if slices.ContainsFunc(r.Value.Reach(), func(x int) bool { return c.Ring.Square(x) != nil }) {
				algebra.Fail("the range %s has a root", r.Value)
			}
			at.require("a range of the state", m.Number(r.Value), algebra.Inequality{Strict: r.Strict}.Signs())
		}
		for _, carried := range l.Carried {
			next := m.Sample(carried)
			if !slices.ContainsFunc(m.Known, func(s Stage) bool { return slices.ContainsFunc(s.Samples, next.same) }) {
				algebra.Fail("%s does not give the sample %s of %s", m.Place, carried.Name, carried.Of)
			}
		}
	}
}

func (s Sample) same(t Sample) bool {
	return s.Of == t.Of && s.Adjoint == t.Adjoint && s.X.Equal(t.X) && s.G.Equal(t.G) &&
		len(s.F.Minus(t.F).Expand()) == 0 && len(s.Eps.Minus(t.Eps).Expand()) == 0
}

// Fact returns the fact that a weight multiplies.
func (g Goal) Fact(w Weight) Constraint {
	i := slices.IndexFunc(g.Facts, func(c Constraint) bool { return c.Name == w.Of })
	if i < 0 {
		algebra.Fail("in %s, %.80q is not a fact", g.Place, w.Of)
	}
	if !slices.EqualFunc(w.Lower, g.Facts[i].Lower, func(a []Frac, b []Scalar) bool { return len(a) == len(b) }) {
		algebra.Fail("in %s, the weight of %s has the wrong size", g.Place, w.Of)
	}
	return g.Facts[i]
}

// Rest returns the target less the weighted facts.
func (g Goal) Rest() Expanded {
	rest := g.Target.Expand()
	for _, w := range g.Proof.Weights {
		for i, row := range g.Fact(w).Lower {
			for j, entry := range row {
				copies := int64(2)
				if i == j {
					copies = 1
				}
				rest.Add(w.Lower[i][j].Mul(algebra.Int(-copies)), entry.Expand())
			}
		}
	}
	return rest
}

// Check verifies the weights of a goal that is unfolded, within [Try].
func (g Goal) Check() {
	at := site{g.Place, g.Region}
	at.defined().Scalar(&g.Target)
	at.defined().weights(g.Proof.Weights)
	for _, w := range g.Proof.Weights {
		fact := g.Fact(w)
		if at.defined().Stage(Stage{Assumptions: []Constraint{fact}}); !fact.Equality {
			at.semidefinite("the weight of "+w.Of, symmetric(w.Lower))
		}
	}
	rest := g.Rest()
	for m, coef := range rest {
		if m.U != "" && m.V == "" {
			algebra.Fail("in %s, %s is left over, times %.200s", g.Place, m.U, coef)
		}
	}
	at.require("the constant that is left", rest[Monomial{}], algebra.Nonnegative)
	_, matrix := rest.Matrix()
	at.semidefinite("a minor of the squares that are left", matrix)
}
