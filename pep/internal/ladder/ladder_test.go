package ladder_test

import (
	"context"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/ladder"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/sdp"
)

// newLadder has no guesses, so only cuts can make its points feasible.
func newLadder(t *testing.T, p *program.Program, tolerance float64) (*ladder.Ladder, []program.Constraint) {
	t.Helper()
	s := stagetest.Setup(t, p)
	judge := evidence.NewJudge(evidence.NewStandard(evidence.Survey(p, s.First.System(), s.Guessed), true))
	l := &ladder.Ladder{Model: stagetest.Exact(t, p), Judge: judge, Settings: ladder.Settings{
		Tolerance: tolerance, MaxOrder: 1000, AllPairs: s.Store.AllPairs, NumPairs: s.First.Total(), Guesses: func() [][]gram.Scalar { return nil },
	}}
	l.Allow(math.Inf(1))
	return l, s.First.Chosen()
}

func TestCutsCloseABracketToManyDigits(t *testing.T) {
	l, first := newLadder(t, stagetest.GradientDescent(t, 3, 1, 1), 1e-40)
	// Without the pairs of the last iterate, the value is unbounded at first.
	require.NoError(t, l.Decide(t.Context(), first[:len(first)/2], false))
	outcome := l.Judge.Outcome()
	require.Equal(t, sdp.Optimal, outcome.Status)
	assert.LessOrEqual(t, outcome.Width, 1e-40)
	want := new(big.Float).SetPrec(400).SetRat(big.NewRat(1, 14))
	assert.True(t, outcome.Lower.Cmp(want) <= 0 && want.Cmp(outcome.Upper) <= 0)
}

func TestAHugeValueIsNoRay(t *testing.T) {
	l, first := newLadder(t, stagetest.GradientDescent(t, 8, 1, 101), evidence.Tolerance)
	require.NoError(t, l.Decide(t.Context(), first, true))
	assert.InEpsilon(t, 0.5e32, l.Judge.Outcome().Value, 1e-6)
}

func TestGrowthAlongACurveIsFound(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	l, _ := newLadder(t, s.Maximise(t, gram.Dot(s.X, s.Y.Add(s.Z))), evidence.Tolerance)
	require.NoError(t, l.Decide(t.Context(), nil, false))
	assert.Equal(t, sdp.Unbounded, l.Judge.Outcome().Status)
}

func TestOnlyALevelBelowTheValueIsExceeded(t *testing.T) {
	l, first := newLadder(t, stagetest.GradientDescent(t, 2, 1, 1), evidence.Tolerance)
	for text, want := range map[string]bool{"0.09999999999999999999": true, "0.10000000000000000001": false} {
		level, _, err := big.ParseFloat(text, 10, 200, big.ToNearestEven)
		require.NoError(t, err)
		assert.Equal(t, want, l.Exceed(t.Context(), first, level), text)
	}
}

func TestABudgetOrAContextEndsTheSearch(t *testing.T) {
	l, first := newLadder(t, stagetest.GradientDescent(t, 3, 1, 1), 1e-40)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, l.Decide(ctx, first, false), context.Canceled)
	l.Allow(1e3)
	require.ErrorIs(t, l.Decide(t.Context(), first, false), ladder.ErrBudget)
	assert.True(t, l.Judge.Outcome().Upper.IsInf())
}
