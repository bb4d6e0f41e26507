package solve_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/solve"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/sdp"
)

// confined has 20 points, every two within 1 of each other, and measures the distance of point 7 from the mean of the last two.
func confined(t *testing.T) *program.Program {
	t.Helper()
	m := pep.NewModel(pep.Options{})
	var points []gram.Vector
	for range 20 {
		x := m.Point("x")
		for _, earlier := range points {
			m.Assume("diameter", gram.Sq(x.Sub(earlier)).AtMost(gram.Const(1)))
		}
		points = append(points, x)
	}
	m.Measure("", gram.Sq(points[7].Sub(points[18].Add(points[19]).Scale(0.5))))
	return stagetest.Compile(t, m)
}

// The assumptions of the first round leave the measure unbounded.
func TestLongFamiliesOfAssumptionsAreLazy(t *testing.T) {
	p := confined(t)
	s, err := solve.Solve(t.Context(), p, solve.Settings{})
	require.NoError(t, err)
	require.Equal(t, sdp.Optimal, s.Status)
	assert.InEpsilon(t, 1, s.Value, 1e-6)
	assert.Less(t, stagetest.Violation(p, s.Point), 1e-6)
	assert.Less(t, len(s.Multipliers()), len(p.Assumptions))
}

func TestTheLadderHasEveryAssumptionOnce(t *testing.T) {
	p := confined(t)
	s, err := solve.Solve(t.Context(), p, solve.Settings{Digits: 14})
	require.NoError(t, err)
	require.Equal(t, sdp.Optimal, s.Status)
	assert.Len(t, s.Multipliers(), len(p.Assumptions))
}
