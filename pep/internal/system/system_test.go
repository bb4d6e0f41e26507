package system_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
)

func TestMultiplesOfAVectorShareANumber(t *testing.T) {
	d := system.NewDictionary([]int{0, 0, 0})
	first, multiple := d.Intern([]float64{1, 2, 0})
	assert.Equal(t, 2.0, multiple)
	assert.Equal(t, []float64{0.5, 1}, d.Vectors[first])
	second, multiple := d.Intern([]float64{-0.3, -0.6})
	assert.Equal(t, first, second)
	assert.Equal(t, -0.6, multiple)
	near, _ := d.Intern([]float64{1 + 1e-12, 2})
	assert.NotEqual(t, first, near)
	_, multiple = d.Intern([]float64{0, 0})
	assert.Zero(t, multiple)
}

func TestSumsDropOnlyRoundingErrors(t *testing.T) {
	of := func(coef float64) system.Expr {
		return system.Expr{Constant: coef, Linear: []system.Term{{Coef: coef}}, Products: []system.Product{{Coef: coef}}}
	}
	assert.True(t, of(0.1).Plus(1, of(0.2)).Plus(-1, of(0.3)).IsZero())
	assert.Equal(t, of(0x1p-40), of(1+0x1p-40).Plus(-1, of(1)))
}

func TestRewritingACloneLeavesTheOriginal(t *testing.T) {
	s := stagetest.NewSketch()
	s.AtMost(gram.Sq(s.X.Add(s.Y)), 1)
	original := s.System(t, gram.Dot(s.X, s.Y))
	withoutY := original.Clone()
	withoutY.Rewrite(func(coefs []float64) []float64 { return coefs[:1] })
	withoutY.Homogenise()

	assert.True(t, withoutY.Objective.IsZero())
	assert.Equal(t, [][]float64{{1}}, withoutY.Vectors)
	assert.Equal(t, system.Expr{Products: []system.Product{{Coef: -1}}}, withoutY.Constraints[0].Entries[0])
	assert.Len(t, original.Objective.Products, 1)
	assert.Equal(t, 1.0, original.Constraints[0].Entries[0].Constant)
}

func TestWrittenConstraintsHaveTheModelsValues(t *testing.T) {
	p := stagetest.GradientDescent(t, 2, 3, 0.7)
	store := stagetest.Store(t, p)
	sys := store.System(store.AllPairs())
	require.Len(t, sys.Constraints, 1+4*3)
	assert.Equal(t, 4*3, store.NumPairs)

	point := stagetest.Point([]float64{0.3, -1, 2, 5}, []float64{1, 2}, []float64{-3, 1}, []float64{0.5, 4}, []float64{2, -2}, []float64{7, 1})
	vectors := point.Realise(sys.Vectors)
	for _, c := range sys.Constraints {
		value := c.Entries[0].Constant
		for _, term := range c.Entries[0].Linear {
			value += term.Coef * point.Variables[term.Variable]
		}
		for _, term := range c.Entries[0].Products {
			value += term.Coef * dense.Dot(vectors.Row(term.U), vectors.Row(term.V))
		}
		assert.InDelta(t, point.Scalar(p.Instance(c.ID).Lower[0][0].Scalar), value, 1e-12, p.Name(c.ID))
	}
}

func TestSeveralMeasuresBoundANewVariable(t *testing.T) {
	s := stagetest.NewSketch()
	s.Measure("", gram.Const(2))
	sys := s.System(t, s.T)
	assert.Equal(t, []system.Term{{Variable: 1, Coef: 1}}, sys.Objective.Linear)
	require.Len(t, sys.Constraints, 2)
	assert.Equal(t, 2.0, sys.Constraints[0].Entries[0].Constant)
	assert.Equal(t, []system.Term{{Variable: 0, Coef: 1}, {Variable: 1, Coef: -1}}, sys.Constraints[1].Entries[0].Linear)
}

func TestStoreRefusesAnOrderPastTheLimit(t *testing.T) {
	s := stagetest.NewSketch()
	for _, v := range []gram.Vector{s.X, s.Y, s.Z} {
		s.AtMost(gram.Sq(v), 1)
	}
	_, err := system.NewStore(s.Maximise(t, s.T), 2)
	assert.ErrorContains(t, err, "order 3, past the limit of 2")
}
