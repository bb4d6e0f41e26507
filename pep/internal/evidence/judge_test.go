package evidence_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/precise"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/sdp"
)

// outcomeOf submits one iterate, with a multiplier for each constraint, to a judge of ordinary data.
func outcomeOf(t *testing.T, p *program.Program, aim precise.Aim, point *precise.Point, weights ...float64) evidence.Outcome {
	t.Helper()
	model := stagetest.Exact(t, p)
	for i := range model.Units.Coordinates {
		model.Units.Coordinates[i] = 1
	}
	j := evidence.NewJudge(evidence.NewStandard(evidence.Resolution{Weights: 1, Constants: 1, Reach: 1}, true))
	j.SubmitModel(model)
	var multipliers [][]*big.Float
	for _, weight := range weights {
		multipliers = append(multipliers, stagetest.Exactly(weight))
	}
	j.Submit(evidence.NewPreciseAudit(model.Pose(precise.Question{Aim: aim}), point, multipliers, j.Depth))
	return j.Outcome()
}

func onALine(x, y float64) *precise.Point {
	return stagetest.ExactPoint([]float64{0}, []float64{x}, []float64{y}, []float64{0})
}

func TestABoundNeedsAConvergedIterate(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 4)
	p := s.Maximise(t, gram.Sq(s.X))

	optimal := outcomeOf(t, p, precise.WorstCase, onALine(2, 0), 1)
	assert.Equal(t, sdp.Optimal, optimal.Status)
	assert.InDelta(t, 4, optimal.Value, 1e-15)

	// A weight of 1/2 proves nothing, though at a small point it leaves little.
	early := outcomeOf(t, p, precise.WorstCase, onALine(1e-3, 0), 0.5)
	assert.Equal(t, sdp.Inaccurate, early.Status)
	assert.True(t, early.Upper.IsInf())
	assert.True(t, math.IsNaN(early.Value))
	assert.InEpsilon(t, 1e-6, precise.Float(early.Lower), 1e-9)

	outside := outcomeOf(t, p, precise.WorstCase, onALine(3, 0), 1)
	assert.Zero(t, precise.Float(outside.Lower), "only the point zero is feasible")
}

// With |x|² <= 1, |y|² <= ρ|x|² and |z|² <= ρ|y|², the largest |z|² is ρ².
func contraction(t *testing.T, rho float64) *program.Program {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	s.AtMost(gram.Sq(s.Y).AddScaled(-rho, gram.Sq(s.X)), 0)
	s.AtMost(gram.Sq(s.Z).AddScaled(-rho, gram.Sq(s.Y)), 0)
	return s.Maximise(t, gram.Sq(s.Z))
}

func TestFadingMultipliersAreNoProofOfZero(t *testing.T) {
	const rho = 0x1p-50
	assert.Equal(t, sdp.Inaccurate, outcomeOf(t, contraction(t, rho), precise.WorstCase, onALine(0, 0), rho*rho, rho, 1).Status)

	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	s.AtMost(gram.Sq(s.Y).Sub(gram.Sq(s.X)), 0)
	zero := outcomeOf(t, s.Maximise(t, gram.Sq(s.Y).Sub(gram.Sq(s.X))), precise.WorstCase, onALine(0, 0), rho*rho, 1)
	assert.Equal(t, sdp.Optimal, zero.Status)
	assert.Zero(t, zero.Value)
}

func TestHugeMultipliersDoNotMakeTheObjectiveNoise(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 1)
	s.AtMost(gram.Sq(s.Y).Sub(s.T), 0)
	s.AtMost(s.T.Sub(gram.Sq(s.Z)), 0)
	s.AtMost(gram.Sq(s.Z).Sub(gram.Sq(s.Y)), 0)
	outcome := outcomeOf(t, s.Maximise(t, gram.Sq(s.X)), precise.WorstCase, onALine(0, 0), 1, 1e60, 1e60, 1e60)
	assert.Equal(t, sdp.Inaccurate, outcome.Status)
}

func TestAContradictionMustBeExact(t *testing.T) {
	for least, want := range map[string]sdp.Status{"1.000000000000000001": sdp.Infeasible, "0.999999999999999999": sdp.Inaccurate} {
		s := stagetest.NewSketch()
		s.AtMost(gram.Sq(s.X), 1)
		s.Assume("", gram.Sq(s.X).AtLeast(gram.Exactly(stagetest.Number(t, least))))
		assert.Equal(t, want, outcomeOf(t, s.Maximise(t, gram.Sq(s.X)), precise.WorstCase, onALine(0, 0), 1e60, 1e60).Status, least)
	}
}

func TestARayMustMeetEveryConstraint(t *testing.T) {
	// |y|² <= |x|², and the trace is at most 1.
	for y, want := range map[float64]sdp.Status{0.5: sdp.Unbounded, 0.5 + 1e-15: sdp.Inaccurate} {
		s := stagetest.NewSketch()
		s.AtMost(gram.Sq(s.Y).Sub(gram.Sq(s.X)), 1)
		assert.Equal(t, want, outcomeOf(t, s.Maximise(t, gram.Sq(s.Y)), precise.Direction, onALine(0.5, y), 0, 0).Status, y)
	}
}
