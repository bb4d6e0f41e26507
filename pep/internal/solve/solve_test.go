package solve_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep/internal/solve"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/sdp"
)

func TestASolutionHoldsAWorstCaseAndItsProof(t *testing.T) {
	const n, L = 15, 1e6
	p := stagetest.GradientDescent(t, n, L, 1)
	s, err := solve.Solve(t.Context(), p, solve.Settings{})
	require.NoError(t, err)
	require.Equal(t, sdp.Optimal, s.Status)
	assert.InEpsilon(t, L/(4*n+2), s.Value, 1e-6)
	assert.InEpsilon(t, s.Value, s.Point.Scalar(p.Measures[0].Value), 1e-6)
	assert.Less(t, stagetest.Violation(p, s.Point), 1e-8*L)

	// The measure plus the weighted constraints is the bound minus squares, which vanish at the worst case.
	sum := p.Measures[0].Value
	for _, m := range s.Multipliers() {
		assert.GreaterOrEqual(t, m.Lower[0], 0.0)
		sum = sum.AddScaled(m.Lower[0], p.Instance(m.Constraint).Lower[0][0].Scalar)
	}
	assert.InEpsilon(t, s.Value, sum.Constant(), 1e-6)
	assert.InEpsilon(t, s.Value, s.Point.Scalar(sum), 1e-6)
	assert.Len(t, s.Pairs, len(s.Multipliers())-1)
}

func TestALimitOnTheOrderIsAnError(t *testing.T) {
	for _, settings := range []solve.Settings{{MaxOrder: 10}, {MaxOrder: 10, AllPairs: true}} {
		_, err := solve.Solve(t.Context(), stagetest.GradientDescent(t, 15, 1, 1), settings)
		assert.ErrorContains(t, err, "past the limit of 10")
	}
}
