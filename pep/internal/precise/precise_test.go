package precise_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/pep/internal/stagetest"
)

func pose(t *testing.T, p *program.Program, aim precise.Aim) *precise.Reduced {
	t.Helper()
	return stagetest.Exact(t, p).Pose(precise.Question{Aim: aim, Pairs: stagetest.Store(t, p).AllPairs()})
}

func count(marks []bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}

func TestOnlyAnExactSquareForcesAZero(t *testing.T) {
	for text, forced := range map[string]bool{"0": true, "1e-60": true, "-1e-60": false} {
		// |x|² - 2<x, y> + (1 + ε)|y|² <= 0
		s := stagetest.NewSketch()
		weight := stagetest.Number(t, text).Add(gram.Fraction(1, 1))
		s.AtMost(gram.Sq(s.X).AddScaled(-2, gram.Dot(s.X, s.Y)).AddTimes(weight, gram.Sq(s.Y)), 0)
		r := pose(t, s.Maximise(t, gram.Sq(s.Z)), precise.WorstCase)
		assert.Len(t, r.Zeros, map[string]int{"0": 1, "1e-60": 2}[text], text)
		assert.Equal(t, forced, len(r.Constraints) == 0, text)
	}
}

func TestAZeroLeadsToAContradiction(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.Z), 1)
	s.AtMost(gram.Sq(s.X), 0)
	s.AtMost(gram.Dot(s.X, s.Y), -1e-40)
	r := pose(t, s.Maximise(t, s.T), precise.WorstCase)
	assert.Equal(t, []program.Constraint{{Function: program.Assumed, Number: 1}, {Function: program.Assumed, Number: 2}}, r.Contradiction())
}

func TestTheInitialConditionLeavesNoDirection(t *testing.T) {
	r := pose(t, stagetest.GradientDescent(t, 6, 1, 3), precise.Direction)
	assert.Zero(t, count(r.Essential))
	assert.Nil(t, r.Conflict)
}

func TestAGradientAtTheSolutionIsFixedOnlyIfNothingSeesIt(t *testing.T) {
	essential := func(measure func(f, h *pep.Function, x, xs gram.Vector) gram.Scalar) int {
		m := pep.NewModel(pep.Options{})
		f, h := m.Function("f", interpolation.SmoothConvex(1)), m.Function("h", interpolation.Convex())
		xs, x := f.Add(h).Minimizer(), m.Point("x0")
		m.Assume("", gram.Sq(x.Sub(xs)).AtMost(gram.Const(1)))
		m.Measure("", measure(f, h, h.Prox(x.Sub(f.Grad(x)), 1), xs))
		p := stagetest.Compile(t, m)
		return p.Basis.NumVectors() - count(pose(t, p, precise.WorstCase).Essential)
	}
	assert.Equal(t, 2, essential(func(f, h *pep.Function, x, xs gram.Vector) gram.Scalar {
		return f.Add(h).Value(x).Sub(f.Add(h).Value(xs))
	}), "the solution and the gradient there")
	assert.Equal(t, 1, essential(func(f, _ *pep.Function, x, xs gram.Vector) gram.Scalar {
		return f.Value(x).Sub(f.Value(xs))
	}), "one term's gap changes with a tilt")
}

func TestASlackTakesItsRowAndIsRestored(t *testing.T) {
	s := stagetest.NewSketch()
	s.Assume("", gram.PSD([][]gram.Scalar{{gram.Sq(s.X)}, {gram.Const(1000), s.T}}))
	r := pose(t, s.Maximise(t, gram.Sq(s.X).Scale(-1)), precise.WorstCase)
	require.Len(t, r.Slacks, 1)
	require.Equal(t, []int{0}, r.Origins[0].Rows)

	point, _ := r.NewPoint()
	point.Vectors[0][0] = precise.FromFloat(0.5)
	r.RestoreSlacks(point)
	assert.Greater(t, precise.Float(point.Variables[0]), 1000*1000/0.25)
}

func TestAValueKeepsWhatCancellationLeaves(t *testing.T) {
	s := stagetest.NewSketch()
	nearlyOne := stagetest.Number(t, "1e-50").Add(gram.Fraction(1, 1))
	difference := s.X.Times(nearlyOne).Add(s.Y).Sub(s.X.Add(s.Z))
	m := stagetest.Exact(t, s.Maximise(t, gram.Sq(difference)))
	point := stagetest.ExactPoint([]float64{0}, []float64{3}, []float64{7}, []float64{7})
	assert.InEpsilon(t, 9e-100, m.ScalarAt(point, gram.Sq(difference)), 1e-14)
	assert.InEpsilon(t, 3e-50, m.VectorAt(point, difference)[0], 1e-14)
}
