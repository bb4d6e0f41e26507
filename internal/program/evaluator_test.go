package program_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/pep"
)

func tiny() gram.Number { return number.FromFloat(1e-20) }

func TestNearlyEqualPointsAreTwoPoints(t *testing.T) {
	m := pep.NewModel(pep.Options{})
	x, y, one := m.Point("x"), m.Point("y"), number.Int(1)
	for _, a := range []gram.Number{number.Fraction(1, 3), number.Fraction(1, 2).Sqrt()} {
		assert.True(t, x.Times(a).AddTimes(one.Sub(a), x).Equal(x))
		longer := x.Times(a).AddTimes(one.Sub(a).Add(tiny()), x)
		assert.False(t, longer.Equal(x))
		assert.Equal(t, []float64{1e-20}, longer.Sub(x).Coefficients())

		e := program.NewEvaluator(200)
		coefs := e.Vector(longer.Sub(x).Add(y).Sub(y))
		require.Len(t, coefs, 1)
		assert.Equal(t, "1e-20", coefs[0].Text('g', 55))
		assert.True(t, e.Faithful())
		assert.Len(t, e.Vector(longer.Add(y).Sub(x)), 2)
		assert.False(t, e.Faithful())
		assert.Less(t, e.Closeness(), 1e-19)
	}
	// The floats of a long average lose the 1e-30 by which its weight falls short of 1.
	mean := x
	for range 30 {
		mean = mean.Scale(0.1).AddScaled(0.9, y)
	}
	assert.InEpsilonSlice(t, []float64{1e-30, -1e-30}, mean.Sub(y).Coefficients(), 1e-15)
}

func TestUncertainWeightsCancel(t *testing.T) {
	x, a := pep.NewModel(pep.Options{}).Point("x"), 1/math.Pi
	same := x.Scale(a).AddScaled(1-a, x)
	assert.True(t, same.Equal(x))
	e := program.NewEvaluator(128)
	assert.Empty(t, e.Vector(same.Sub(x)))
	assert.True(t, e.Uncertain())
}

func TestConstraintsAreExactAllTheWayDown(t *testing.T) {
	root := number.Int(2).Sqrt()
	kind, _ := interpolation.Lookup("smooth_convex")
	m := pep.NewModel(pep.Options{})
	f := m.Function("f", kind.NewWith(root))
	x := m.Point("x")
	m.Measure("", f.Value(f.Times(root).ProxWith(x, number.Fraction(1, 3))).Sub(f.Value(x)))
	p, err := m.Sealed(sealed.Key{}).Compile()
	require.NoError(t, err)

	entry := p.Instance(program.Constraint{Tuple: form.Tuple{0, 1, -1, -1}}).Lower[0][0]
	e := program.NewEvaluator(1000)
	square := func(x *big.Float) string { return new(big.Float).Mul(x, x).Text('g', 290) }
	assert.Equal(t, "0.125", square(e.Scalar(entry.Scalar).Products[1]))
	step := e.Vector(entry.Products()[0].V)
	assert.Nil(t, step[0])
	assert.Equal(t, "2", square(new(big.Float).Mul(step[1], big.NewFloat(3))))
	assert.False(t, e.Rational())
	assert.False(t, e.Uncertain())
	assert.Equal(t, 1.0, e.Closeness())
}

func TestLinearMapsEliminateExactly(t *testing.T) {
	m := pep.NewModel(pep.Options{})
	K := m.Function("K", interpolation.Linear(1, 0))
	x, y, root := m.Point("x"), m.Point("y"), number.Int(3).Sqrt()
	v := x.AddTimes(root, y)
	image := K.Grad(v)
	assert.True(t, K.Grad(v.Times(root)).Equal(image.Times(root)))
	other := K.Grad(v.AddTimes(tiny(), x))
	assert.False(t, other.Equal(image))
	assert.True(t, other.Equal(image.AddTimes(tiny(), K.Grad(x))))
}

func TestALongRescaledSumEndsUncertain(t *testing.T) {
	term, rate := gram.Sq(pep.NewModel(pep.Options{}).Point("x")), number.Fraction(9, 10).Sqrt()
	var sum gram.Scalar
	for k := range 800 {
		if sum = sum.Times(rate).Add(term); k == 300 {
			assert.Zero(t, sum.Products()[0].Exact.Cmp(number.Pow(rate, number.Int(300))))
			assert.False(t, number.IsUncertain(sum.Products()[0].Exact))
		}
	}
	assert.True(t, number.IsUncertain(sum.Products()[0].Exact))
	assert.InEpsilon(t, math.Pow(0.9, 799.0/2), sum.Products()[0].Coef, 1e-12)
}
