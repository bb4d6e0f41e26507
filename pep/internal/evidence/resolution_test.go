package evidence_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
)

func survey(t *testing.T, s stagetest.Sketch, measure gram.Scalar) evidence.Resolution {
	t.Helper()
	p := s.Maximise(t, measure)
	return evidence.Survey(p, stagetest.Store(t, p).System(nil), stagetest.Units())
}

func TestTheSurveyFindsAFineScaleInEachDisguise(t *testing.T) {
	tiny, one := stagetest.Number(t, "1e-18"), gram.Fraction(1, 1)
	for name, measure := range map[string]func(s stagetest.Sketch) gram.Scalar{
		"a term":             func(s stagetest.Sketch) gram.Scalar { return gram.Sq(s.X).AddTimes(tiny, s.T) },
		"a term that merges": func(s stagetest.Sketch) gram.Scalar { return gram.Sq(s.X).AddTimes(tiny, gram.Sq(s.X)) },
		"part of a vector":   func(s stagetest.Sketch) gram.Scalar { return gram.Sq(s.X.AddTimes(tiny, s.Y)) },
		"a coefficient":      func(s stagetest.Sketch) gram.Scalar { return gram.Sq(s.X).Times(one.Add(tiny)).Sub(gram.Sq(s.Y)) },
	} {
		s := stagetest.NewSketch()
		weights := survey(t, s, measure(s)).Weights
		assert.True(t, 1e-19 < weights && weights < 1e-17, "%s: %g", name, weights)
	}
}

func TestTheSurveySeesANearlySingularForm(t *testing.T) {
	s := stagetest.NewSketch()
	form := gram.Sq(s.X).Scale(0.506902).Sub(gram.Dot(s.X, s.Y)).AddScaled(0.493169, gram.Sq(s.Y))
	assert.InEpsilon(t, 1.17e-5, survey(t, s, form).Weights, 0.01)
}

func TestAPrintedFloatIsAFineScaleOnlyIfItBreaksAnInvariance(t *testing.T) {
	third := stagetest.Number(t, "0.3333333333333333")
	s := stagetest.NewSketch()
	assert.Greater(t, survey(t, s, gram.Sq(s.X.AddTimes(third, s.Y.Sub(s.Z)))).Weights, 0.1)
	s = stagetest.NewSketch()
	assert.InEpsilon(t, 1e-16, survey(t, s, gram.Sq(s.X.Times(third).AddTimes(third, s.Y).AddTimes(third, s.Z))).Weights, 1e-6)
}

func TestTwoConstantsThatZeroMissesMayConflict(t *testing.T) {
	for _, boundedAbove := range []bool{false, true} {
		s := stagetest.NewSketch()
		s.AtMost(gram.Sq(s.X).Scale(-1), -1)
		if boundedAbove {
			s.AtMost(gram.Sq(s.X), 2)
		}
		assert.Equal(t, boundedAbove, survey(t, s, s.T).MayConflict)
	}
}

func TestTheSurveyFindsNoFineScaleInSumsOfProjections(t *testing.T) {
	m := pep.NewModel(pep.Options{})
	parts, err := m.Space().Split(2)
	assert.NoError(t, err)
	x, step := m.Point("x"), m.Point("step")
	for range 40 {
		x = parts[0].Project(x.Sub(step)).Add(parts[1].Project(x.Sub(step)))
	}
	m.Measure("", gram.Sq(x))
	p := stagetest.Compile(t, m)
	found := evidence.Survey(p, stagetest.Store(t, p).System(nil), system.Units{Coordinates: []float64{1, 1, 1, 1}})
	assert.Greater(t, found.Weights, 1e-3)
}
