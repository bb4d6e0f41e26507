package search_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
)

func TestCuttingPlanesCloseTheBracketOnFewPairs(t *testing.T) {
	const n = 30
	p := stagetest.GradientDescent(t, n, 1, 1)
	setup := stagetest.Setup(t, p)
	iterations := 0
	setup.Options.Monitor = func(search.Progress) { iterations++ }
	s := search.New(setup.NewProblem(), search.Settings{})
	s.Run(t.Context())

	require.True(t, s.IsTight())
	assert.LessOrEqual(t, s.Lower, 1.0/(4*n+2))
	assert.GreaterOrEqual(t, s.Upper, 1.0/(4*n+2))
	assert.Less(t, stagetest.Violation(p, s.Witness.Point), 1e-8)
	assert.True(t, s.Pairs.IsPartial())
	assert.Equal(t, iterations, setup.Stats.Iterations)
}

// distantPair measures the squared change of a 1-Lipschitz gradient between two points within 1, which is at most 1.
// Many other points are sampled before, between and after them, so the pair that shows this is not among the first.
func distantPair(t *testing.T) *program.Program {
	m := pep.NewModel(pep.Options{})
	f := m.Function("f", interpolation.SmoothConvex(1))
	x, y := m.Point("x"), m.Point("y")
	m.Assume("near", gram.Sq(x.Sub(y)).AtMost(gram.Const(1)))
	others := func() {
		for range 4 {
			z := m.Point("")
			m.Assume("", gram.Sq(z.Sub(x)).AtMost(gram.Const(4)))
			f.Grad(z)
		}
	}
	others()
	g := f.Grad(x)
	others()
	m.Measure("change", gram.Sq(f.Grad(y).Sub(g)))
	others()
	return stagetest.Compile(t, m)
}

func TestCutsLowerABoundThatTheFirstPairsLeaveTooHigh(t *testing.T) {
	p := distantPair(t)
	setup := stagetest.Setup(t, p)
	first := len(setup.First.Chosen())
	s := search.New(setup.NewProblem(), search.Settings{})
	r := s.NewRound(1, s.System())
	require.NotEmpty(t, s.Play(t.Context(), r, search.Pauses()...))
	assert.Greater(t, r.Value(), 2.0)

	s.Run(t.Context())
	require.True(t, s.IsTight())
	assert.InDelta(t, 1, s.Upper, 1e-6)
	assert.Len(t, setup.First.Chosen(), first)
}

func TestAChangedProblemLeavesItsSourceAlone(t *testing.T) {
	problem := stagetest.Setup(t, stagetest.GradientDescent(t, 2, 1, 1)).NewProblem()
	double := func(sys *system.System) { sys.Objective = sys.Objective.Plus(1, sys.Objective) }
	for want, p := range map[float64]search.Problem{0.1: problem, 0.2: problem.With(double), 0.4: problem.With(double).With(double)} {
		s := search.New(p, search.Settings{})
		s.Run(t.Context())
		assert.InEpsilon(t, want, s.Upper, 1e-6)
	}
}

func TestEnoughEndsASearchEarly(t *testing.T) {
	setup := stagetest.Setup(t, stagetest.GradientDescent(t, 2, 1, 1))
	s := search.New(setup.NewProblem(), search.Settings{Enough: func(r *search.Result) bool { return r.Width() < 0.1 }})
	s.Run(t.Context())
	assert.Less(t, s.Width(), 0.1)
	assert.Greater(t, s.Width(), 1e-8)
	assert.LessOrEqual(t, s.Lower, 0.1)
	assert.GreaterOrEqual(t, s.Upper, 0.1)
}

func TestAStoppedSearchClaimsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := search.New(stagetest.Setup(t, stagetest.GradientDescent(t, 2, 1, 1)).NewProblem(), search.Settings{})
	s.Run(ctx)
	assert.Equal(t, round.Stopped, s.Halt)
	assert.Equal(t, []float64{math.Inf(-1), math.Inf(1)}, []float64{s.Lower, s.Upper})
}

func TestAWatchedVectorThatRecedesIsRemoved(t *testing.T) {
	m := stagetest.NewSketch()
	m.AtMost(gram.Sq(m.X), 1)
	m.AtMost(gram.Dot(m.X, m.Y), 1)
	setup := stagetest.Setup(t, m.Maximise(t, gram.Dot(m.X, m.Y).Sub(gram.Sq(m.X))))
	s := search.New(setup.NewProblem(), search.Settings{Recession: round.Watch})
	s.Run(t.Context())
	assert.Equal(t, round.Remove, s.Recession)
	assert.True(t, s.IsTight())
	assert.InDelta(t, 1, s.Upper, 1e-6)
}

func TestSlaterPoint(t *testing.T) {
	// At a product of 1, Cauchy-Schwarz forces x = y. The presolve does not see that.
	for product, want := range map[float64]bool{0.9: true, 1: false} {
		m := stagetest.NewSketch()
		m.AtMost(gram.Sq(m.X), 1)
		m.AtMost(gram.Sq(m.Y), 1)
		m.AtMost(gram.Dot(m.X, m.Y).Scale(-1), -product)
		assert.Equal(t, want, stagetest.Setup(t, m.Maximise(t, m.T)).HasSlaterPoint(t.Context(), nil), product)
	}
}
