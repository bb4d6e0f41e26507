package evidence_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
)

// auditOfBall measures x and a multiplier on: maximise 3|x|² where |x|² <= 4. The value is 12, with multiplier 3.
func auditOfBall(t *testing.T, x, multiplier float64) *evidence.Audit {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X), 4)
	point := stagetest.Point([]float64{0}, []float64{x}, []float64{0}, []float64{0})
	a := evidence.NewAudit(s.System(t, gram.Sq(s.X).Scale(3)), point, [][]float64{{multiplier}})
	a.MeasureDual()
	return a
}

func TestAuditBracketsAKnownValue(t *testing.T) {
	exact := auditOfBall(t, 2, 3)
	assert.Less(t, exact.Lower(), 12.0)
	assert.Greater(t, exact.Upper(), 12.0)
	assert.InDelta(t, exact.Lower(), exact.Upper(), 1e-12)

	inner := auditOfBall(t, 1, 5)
	assert.InDelta(t, 3, inner.Lower(), 1e-12)
	assert.InDelta(t, 20, inner.Upper(), 1e-12)
	assert.Equal(t, []float64{3}, inner.Slacks)
}

func TestAuditChargesAViolationAtItsMultiplier(t *testing.T) {
	a := auditOfBall(t, math.Sqrt(4.01), 3)
	assert.InDelta(t, 12.03, a.Primal, 1e-12)
	assert.InDelta(t, 0.03, a.Loss, 1e-12)
	assert.Less(t, a.Lower(), 12.0)
}

func TestAuditChargesAViolationWithoutAMultiplier(t *testing.T) {
	assert.Less(t, auditOfBall(t, math.Sqrt(4.01), 0).Lower(), 12.0)
}

func TestAuditChargesMultipliersThatProveTooMuch(t *testing.T) {
	a := auditOfBall(t, 2, 2.99)
	assert.InDelta(t, 11.96, a.Dual, 1e-12)
	assert.InDelta(t, 11.96+evidence.Caution*0.04, a.Upper(), 1e-12)
}

func TestAuditChargesAMatrixByItsNegativePart(t *testing.T) {
	// Maximise t where [1 t; t 1] is semidefinite. The multiplier is [1 -1; -1 1]/2.
	one, variable := system.Expr{Constant: 1}, system.Expr{Linear: []system.Term{{Coef: 1}}}
	sys := &system.System{
		Dictionary: system.NewDictionary([]int{0}), Variables: 1, Objective: variable,
		Constraints: []system.Constraint{{Relation: gram.Semidefinite, Size: 2, Entries: []system.Expr{one, variable, one}}},
	}
	a := evidence.NewAudit(sys, stagetest.Point([]float64{1.25}, []float64{0}), [][]float64{{0.5, -0.5, 0.5}})
	a.MeasureDual()
	assert.InDelta(t, -0.25, a.Slacks[0], 1e-12)
	assert.InDelta(t, 0.25, a.Loss, 1e-12)
	assert.InDelta(t, 1, a.Upper(), 1e-12)

	assert.True(t, evidence.ZeroIsFeasible(sys))
	sys.Constraints[0].Entries[1].Constant = 2
	assert.False(t, evidence.ZeroIsFeasible(sys))
}
