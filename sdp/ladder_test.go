package sdp_test

import (
	"context"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/sdp"
)

func load(t testing.TB, p *conic.Problem, bits int) *sdp.Solver {
	t.Helper()
	s := new(sdp.Solver)
	require.NoError(t, s.Sealed(sealed.Key{}).Load(t.Context(), p, bits))
	return s
}

func stepUntil(t testing.TB, s *sdp.Solver, done func(sdp.Progress) bool) {
	t.Helper()
	for !done(s.Progress()) {
		require.NoError(t, s.Step(t.Context()), "%+v", s.Progress())
		require.Less(t, s.Progress().Iteration, 500)
	}
}

func relativeError(tolerance float64) func(sdp.Progress) bool {
	return func(p sdp.Progress) bool { return p.Error < tolerance*math.Abs(p.Primal) }
}

func size(x *big.Float) float64 {
	rounded, _ := x.Float64()
	return math.Abs(rounded)
}

func orZero(x *big.Float) *big.Float {
	if x == nil {
		return num(0)
	}
	return x
}

func (v vector) dot(w vector) *big.Float {
	sum := num(0)
	for i := range min(len(v), len(w)) {
		sum = add(sum, mul(orZero(v[i]), orZero(w[i])))
	}
	return sum
}

// dualImage returns F'z + E'y and the dual objective, from the data and the point alone.
func dualImage(p *conic.Problem, point conic.Point) (image vector, objective *big.Float) {
	m := len(p.Objective)
	image = make(vector, m+1)
	gain := func(k int, coef, weight *big.Float) {
		k = (k + m + 1) % (m + 1)
		image[k] = add(orZero(image[k]), mul(orZero(coef), weight))
	}
	for kind, rows := range [][]conic.Row{p.Inequalities, p.Equalities} {
		for i, row := range rows {
			weight := [][]*big.Float{point.Inequalities, point.Equalities}[kind][i]
			gain(conic.Constant, row.Constant, weight)
			for _, e := range row.Entries {
				gain(e.Variable, e.Coef, weight)
			}
		}
	}
	for b, block := range p.Blocks {
		scaled := func(i int) (v vector) {
			if block.Vectors == nil {
				return point.Factors[b][i]
			}
			for j, c := range block.Vectors[i] {
				v = v.plus(c, point.Factors[b][j])
			}
			return v
		}
		for _, t := range block.Terms {
			gain(t.Variable, t.Coef, scaled(t.U).dot(scaled(t.V)))
		}
	}
	return image[:m], sub(num(0), orZero(image[m]))
}

func TestLadderFindsKnownValues(t *testing.T) {
	tenths := func(k float64) *big.Float { return quo(num(k), num(10)) }
	for name, c := range map[string]struct {
		build     func() (*conic.Problem, *big.Float)
		tolerance float64
		rung      int
	}{
		"1/(4N+2) to 100 digits": {func() (*conic.Problem, *big.Float) { return sublinear(3) }, 1e-100, 2},
		"a rate of 1e-100":       {func() (*conic.Problem, *big.Float) { return contraction(25, tenths(9.9), num(1)) }, 1e-6, 1},
		"a rate of 1e-240":       {func() (*conic.Problem, *big.Float) { return contraction(3, sub(num(1), num(1e-40)), num(1)) }, 1e-8, 2},
		"growth to 1e100":        {func() (*conic.Problem, *big.Float) { return contraction(5, tenths(1), num(1e10)) }, 1e-8, 2},
		"momentum":               {func() (*conic.Problem, *big.Float) { return item(20, tenths(9)) }, 1e-8, 1},
		"cancelling constraints": {func() (*conic.Problem, *big.Float) { return composite(6, tenths(9.99)) }, 1e-8, 2},
	} {
		t.Run(name, func(t *testing.T) {
			p, want := c.build()
			s := load(t, p, testBits)
			stepUntil(t, s, relativeError(c.tolerance))
			l := s.Sealed(sealed.Key{})
			primal, dual := l.Objectives()
			for _, got := range []*big.Float{primal, dual, vector(p.Objective).dot(l.Point().X)} {
				assert.LessOrEqual(t, size(sub(got, want)), s.Progress().Error)
			}
			rung, _ := l.Rung()
			assert.LessOrEqual(t, rung, c.rung)
			assert.Positive(t, l.StepCost())
		})
	}
}

func TestLadderPointHasTheResidualItReports(t *testing.T) {
	p, want := contraction(8, quo(num(999), num(1000)), num(1))
	s := load(t, p, testBits)
	s.Sealed(sealed.Key{}).DriveResiduals()
	stepUntil(t, s, func(p sdp.Progress) bool { return p.Residual < 1e-70 })
	image, objective := dualImage(p, s.Sealed(sealed.Key{}).Point())
	for k, c := range p.Objective {
		assert.Less(t, size(sub(orZero(c), image[k])), 1e-68)
	}
	assert.Less(t, size(sub(objective, want)), 1e-66)
}

// entries returns a block from the rows (variable, i, j, coefficient).
func entries(size int, terms ...[4]float64) []conic.Block {
	b := conic.Block{Size: size}
	for _, t := range terms {
		b.Terms = append(b.Terms, conic.Term{Variable: int(t[0]), U: int(t[1]), V: int(t[2]), Coef: num(t[3])})
	}
	return []conic.Block{b}
}

func wideRow(constant *big.Float, coefs ...*big.Float) conic.Row {
	r := conic.Row{Constant: constant}
	for k, c := range coefs {
		r.Entries = append(r.Entries, conic.Entry{Variable: k, Coef: c})
	}
	return r
}

func TestLadderOnDegenerateProblems(t *testing.T) {
	for name, p := range map[string]*conic.Problem{
		// [x 1; 1 y] ⪰ 0 lets x approach 0, and no more.
		"unattained": {Objective: vector{num(1), nil}, Blocks: entries(2, [4]float64{0, 0, 0, 1}, [4]float64{1, 1, 1, 1}, [4]float64{-1, 0, 1, 2})},
		// [0 x; x 1] ⪰ 0 forces x = 0, but a residual r allows √r.
		"no Slater point": {Objective: vector{num(1)}, Blocks: entries(2, [4]float64{0, 0, 1, 2}, [4]float64{-1, 1, 1, 1})},
		// [1 x y; x y 0; y 0 0] ⪰ 0 forces y = 0 and then x = 0, but a residual allows its fourth root.
		"two stages": {Objective: vector{num(1), nil}, Blocks: entries(3, [4]float64{-1, 0, 0, 1}, [4]float64{0, 0, 1, 2}, [4]float64{1, 1, 1, 1}, [4]float64{1, 0, 2, 2})},
	} {
		t.Run(name, func(t *testing.T) {
			s := load(t, p, testBits)
			s.Sealed(sealed.Key{}).DriveResiduals()
			stepUntil(t, s, func(p sdp.Progress) bool { return p.Residual < 1e-60 })
			assert.InDelta(t, 0, s.Progress().Primal, 1e-14)
			assert.InDelta(t, 0, s.Progress().Dual, 1e-14)
		})
	}
}

func TestLadderCertificates(t *testing.T) {
	barely := add(num(1), num(1e-30))
	for name, p := range map[string]*conic.Problem{
		"by a margin of 1e-30": {Objective: vector{num(1)}, Inequalities: []conic.Row{wideRow(sub(num(0), barely), num(1)), wideRow(num(1), num(-1))}},
		"a block":              {Objective: vector{num(1)}, Blocks: entries(2, [4]float64{0, 0, 0, 1}, [4]float64{0, 1, 1, -3}, [4]float64{-1, 0, 1, 2})},
		"equalities":           {Objective: vector{num(1), num(1)}, Equalities: []conic.Row{wideRow(num(1), num(1), num(3)), wideRow(barely, num(1), num(3))}},
	} {
		t.Run(name, func(t *testing.T) {
			s := load(t, p, 400)
			stepUntil(t, s, func(p sdp.Progress) bool { return p.Infeasibility < 1e-40 })
			image, objective := dualImage(p, s.Sealed(sealed.Key{}).Point())
			require.Positive(t, objective.Sign())
			for _, residual := range image {
				assert.Less(t, size(quo(residual, objective)), 1e-39)
			}
		})
	}
}

func TestLadderDropsOnlyWhatIsDependent(t *testing.T) {
	one, third, tiny := num(1), quo(num(1), num(3)), num(0x1p-100)
	for name, c := range map[string]struct {
		problem conic.Problem
		value   float64
	}{
		"nearly dependent equalities": {conic.Problem{
			Objective: vector{nil, one}, Equalities: []conic.Row{wideRow(nil, one, one), wideRow(num(-1), one, add(one, tiny))},
		}, 0x1p100},
		"nearly dependent variables": {conic.Problem{
			Objective: vector{nil, num(-1)}, Inequalities: []conic.Row{wideRow(nil, one, one), wideRow(one, num(-1), sub(num(-1), tiny))},
		}, -0x1p100},
		"dependent but for rounding": {conic.Problem{
			Objective:  vector{num(3), one, one},
			Equalities: []conic.Row{wideRow(num(-3), num(3), one), wideRow(num(-1), one, third)}, Inequalities: []conic.Row{wideRow(num(-2), nil, nil, one)},
		}, 5},
	} {
		t.Run(name, func(t *testing.T) {
			s := load(t, &c.problem, 500)
			stepUntil(t, s, relativeError(1e-20))
			assert.InEpsilon(t, c.value, s.Progress().Primal, 1e-14)
		})
	}
}

func TestLadderStopsAtThePrecisionOfTheData(t *testing.T) {
	p, want := sublinear(2)
	s := load(t, p, 100)
	for s.Step(t.Context()) == nil {
		require.Less(t, s.Progress().Iteration, 100)
	}
	require.ErrorIs(t, s.Step(t.Context()), sdp.ErrStalled)
	assert.Greater(t, s.Progress().Error, 0x1p-100*size(want))
	assert.Less(t, s.Progress().Error, 1e-27)
}

func TestLadderResumesAfterACancelledStep(t *testing.T) {
	p, want := sublinear(2)
	s := load(t, p, testBits)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	stepUntil(t, s, func(p sdp.Progress) bool {
		require.ErrorIs(t, s.Step(cancelled), context.Canceled)
		return p.Error < 1e-30
	})
	primal, _ := s.Sealed(sealed.Key{}).Objectives()
	assert.Less(t, size(sub(primal, want)), 1e-30)
}

func TestLadderRejectsBadData(t *testing.T) {
	for _, p := range []conic.Problem{
		{Objective: vector{power(num(1e300), 2)}},
		{Inequalities: []conic.Row{wideRow(nil, num(1))}},
		{Blocks: []conic.Block{{Size: -1}}},
		{Objective: vector{num(1)}, Blocks: entries(1, [4]float64{0, 0, 0, 1e200}, [4]float64{-1, 0, 0, 1e200})},
	} {
		assert.Error(t, new(sdp.Solver).Sealed(sealed.Key{}).Load(t.Context(), &p, 200))
	}
	assert.Error(t, new(sdp.Solver).Sealed(sealed.Key{}).Load(t.Context(), &conic.Problem{}, 10))
}
