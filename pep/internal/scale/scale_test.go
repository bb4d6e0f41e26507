package scale_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/scale"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

func TestUnitsFollowTheSmoothness(t *testing.T) {
	const L = 1e6
	p := stagetest.GradientDescent(t, 4, L, 1)
	plain, large := stagetest.Setup(t, stagetest.GradientDescent(t, 4, 1, 1)).Guessed, stagetest.Setup(t, p).Guessed
	// Units are rounded to powers of two, and then matched to the constants by another.
	const octaves = 2
	for i, name := range p.VectorNames {
		want := 1.0
		if strings.HasPrefix(name, "f'") {
			want = L
		}
		assert.InDelta(t, math.Log2(want), math.Log2(large.Coordinates[i]/plain.Coordinates[i]), octaves, name)
	}
	for j, name := range p.VariableNames {
		assert.InDelta(t, math.Log2(L), math.Log2(large.Variables[j]/plain.Variables[j]), octaves, name)
	}
}

func TestUnitsFollowTheRadius(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 0x1p60)
	s.AtMost(s.T.AddScaled(-0x1p-10, gram.Sq(s.X)), 0)
	units := scale.GuessUnits(s.System(t, s.T))
	assert.Equal(t, 0x1p30, units.Coordinates[0])
	assert.InDelta(t, 50, math.Log2(units.Variables[0]), 1)
}

func TestRefitFollowsAPointWithinReach(t *testing.T) {
	units := scale.Refit(stagetest.Units(), stagetest.Point([]float64{-0.26}, []float64{600, 800}, []float64{1e-30, 0}, []float64{0, 0}))
	assert.Equal(t, system.Units{Coordinates: []float64{1024, 0x1p-13, 1}, Variables: []float64{0.25}}, units)
}

// scaled returns gradient descent with two steps and L = 1000, on all pairs. Its value is 100.
func scaled(t *testing.T) (*system.System, *scale.Scaled) {
	setup := stagetest.Setup(t, stagetest.GradientDescent(t, 2, 1000, 1))
	sys := setup.First.System()
	r := presolve.Reduce(sys, setup.Guessed.Coordinates)
	r.FixInvariances(setup.Order)
	return sys, scale.New(r, setup.Guessed, setup.Order)
}

func TestBothFormulationsLeadBackToTheValue(t *testing.T) {
	sys, s := scaled(t)
	for _, c := range s.Constraints {
		assert.InDelta(t, 1, c.Entries[0].Largest(), 1e-15)
	}
	for _, form := range []scale.Formulation{scale.ByMultipliers{Scaled: s}, scale.ByGramEntries{Scaled: s}} {
		result, err := sdp.Solve(t.Context(), form.Problem(), sdp.Settings{Tolerance: 1e-9})
		require.NoError(t, err)
		value, _, _ := form.Reading(result.Progress)
		assert.InEpsilon(t, 100, value*s.ValueUnit, 1e-7, "%T", form)

		it := form.Iterate(result.Point)
		a := evidence.NewAudit(sys, s.Point(it), s.Multipliers(it, sys))
		a.MeasureDual()
		assert.InEpsilon(t, 100, a.Lower(), 1e-6, "%T", form)
		assert.InEpsilon(t, 100, a.Upper(), 1e-6, "%T", form)
	}
}

func TestFormulatePrefersMultipliersWithinTheLimit(t *testing.T) {
	_, s := scaled(t)
	form, err := s.Formulate(100, false)
	require.NoError(t, err)
	assert.IsType(t, scale.ByMultipliers{}, form)
	form, err = s.Formulate(100, true)
	require.NoError(t, err)
	assert.IsType(t, scale.ByGramEntries{}, form)
	_, err = s.Formulate(12, false)
	assert.ErrorContains(t, err, "order 13, past the limit of 12")
}
