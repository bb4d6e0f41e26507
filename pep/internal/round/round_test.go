package round_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

func start(t *testing.T, sys *system.System, recession round.Recession) *round.Round {
	r, err := round.New(sys, stagetest.Units(), stagetest.Order(), round.Settings{MaxOrder: 100, Recession: recession})
	require.NoError(t, err)
	require.NoError(t, r.Start(func(sdp.Progress) {}))
	return r
}

// cauchySchwarz has the value 7.
func cauchySchwarz(t *testing.T) *system.System {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 4)
	s.AtMost(gram.Sq(s.Y), 9)
	return s.System(t, gram.Dot(s.X, s.Y).Add(gram.Const(1)))
}

func TestPausingChangesNothing(t *testing.T) {
	paused, straight := start(t, cauchySchwarz(t), round.Keep), start(t, cauchySchwarz(t), round.Keep)
	require.Equal(t, round.Reached, paused.Advance(t.Context(), 1e-2))
	assert.InEpsilon(t, 7, paused.Value(), 1e-2)
	assert.Greater(t, paused.Uncertainty(), 1e-8)
	for _, r := range []*round.Round{paused, straight} {
		require.Equal(t, round.Reached, r.Advance(t.Context(), 1e-9))
	}
	assert.Equal(t, straight.Best.Progress, paused.Best.Progress)
	assert.InEpsilon(t, 7, paused.Audit().Primal, 1e-8)
}

func TestARoundSaysWhyItHalts(t *testing.T) {
	for want, state := range map[round.Halt]func(stagetest.Sketch){
		round.Ray: func(s stagetest.Sketch) { s.AtMost(s.T.Sub(gram.Sq(s.X)), 1) },
		round.Vanishing: func(s stagetest.Sketch) {
			s.AtMost(s.T.Add(gram.Sq(s.X)), 0)
			s.AtMost(gram.Sq(s.X), 1)
		},
		round.Conflict: func(s stagetest.Sketch) {
			s.AtMost(gram.Sq(s.X).Add(gram.Sq(s.Y)), 1)
			s.AtMost(gram.Dot(s.X, s.Y), -1)
			s.AtMost(s.T, 1)
		},
	} {
		s := stagetest.NewSketch()
		state(s)
		assert.Equal(t, want, start(t, s.System(t, s.T), round.Keep).Advance(t.Context(), 1e-9))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, round.Stopped, start(t, cauchySchwarz(t), round.Keep).Advance(ctx, 1e-9))
}

func TestAContradictionNamesItsConstraints(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.Z), 1)
	s.AtMost(gram.Sq(s.X), 0)
	s.AtMost(gram.Dot(s.X, s.Y), -1)
	sys := s.System(t, s.T)
	_, err := round.New(sys, stagetest.Units(), stagetest.Order(), round.Settings{MaxOrder: 100})
	assert.Equal(t, round.Contradiction{sys.Constraints[1].ID, sys.Constraints[2].ID}, err)
}

func TestMultipliersProveTheBoundOffTheFaceToo(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	s.AtMost(gram.Sq(s.Y), 0)
	r := start(t, s.System(t, gram.Sq(s.X).AddScaled(5, gram.Sq(s.Y))), round.Keep)
	require.Equal(t, round.Reached, r.Advance(t.Context(), 1e-9))
	a := r.Audit()
	weights := r.Multipliers(a)
	assert.InDelta(t, 1, weights[0][0], 1e-8)
	assert.GreaterOrEqual(t, weights[1][0], 5.0)
	assert.Zero(t, a.Multipliers[1][0])
}

func TestRemovingARecedingVectorAttainsTheSupremum(t *testing.T) {
	// The supremum 1 needs x to vanish while <x, y> stays 1.
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	s.AtMost(gram.Dot(s.X, s.Y), 1)
	sys := s.System(t, gram.Dot(s.X, s.Y).Sub(gram.Sq(s.X)))

	watched := start(t, sys, round.Watch)
	assert.Equal(t, []int{1}, watched.Receding)
	watched.Advance(t.Context(), 1e-2)
	before := watched.Audit()
	watched.Advance(t.Context(), 1e-4)
	assert.True(t, watched.IsReceding(before, watched.Audit()))

	removed := start(t, sys, round.Remove)
	require.Equal(t, round.Reached, removed.Advance(t.Context(), 1e-8))
	assert.InDelta(t, 1, removed.Audit().Point.Scalar(gram.Dot(s.X, s.Y).Sub(gram.Sq(s.X))), 1e-7)
}
