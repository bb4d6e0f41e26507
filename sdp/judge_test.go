package sdp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/sdp"
	"github.com/gopep/gopep/sdp/sdpa"
)

// parse reads an SDPA file whose lines are parted by "|".
func parse(t *testing.T, text string) *sdp.Problem {
	t.Helper()
	p, err := sdpa.Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")))
	require.NoError(t, err)
	return p
}

// linear returns the problem of minimising c'x subject to rows of a constant and coefficients.
func linear(c []float64, rows ...[]float64) *sdp.Problem {
	p := &sdp.Problem{Objective: c}
	for _, r := range rows {
		p.Inequalities = append(p.Inequalities, row(r[0], r[1:]...))
	}
	return p
}

// turned returns p with each block's coordinates mixed, so that no entry of it is 0.
func turned(p *sdp.Problem) *sdp.Problem {
	q := *p
	q.Blocks = nil
	for _, b := range p.Blocks {
		for i := range b.Size {
			v := make([]float64, b.Size)
			for j := range v {
				v[j] = 1
			}
			v[i] += float64(i + 1)
			b.Vectors = append(b.Vectors, v)
		}
		q.Blocks = append(q.Blocks, b)
	}
	return &q
}

type numbers = []float64

func TestValuesOfAnySize(t *testing.T) {
	for name, c := range map[string]struct {
		problem *sdp.Problem
		value   float64
	}{
		"loose bound":              {linear(numbers{1}, numbers{-1, 1}, numbers{1e20, -1}), 1},
		"looser bounds":            {linear(numbers{1}, numbers{-1, 1}, numbers{1e300, -1}, numbers{1e100, 1}, numbers{1e30, -1}), 1},
		"loose bound in a block":   {parse(t, "1|1|2|1|0 1 1 1 1|0 1 2 2 -1e20|1 1 1 1 1|1 1 2 2 -1"), 1},
		"loose ball":               {parse(t, "1|2|2 -1|1|0 1 1 1 -1e20|0 1 2 2 -1e20|1 1 1 2 1|0 2 1 1 1|1 2 1 1 1"), 1},
		"loose split variable":     {linear(numbers{1, -1}, numbers{-1, 1, -1}, numbers{0, 1}, numbers{0, 0, 1}, numbers{1e20, -1}, numbers{1e20, 0, -1}), 1},
		"huge":                     {linear(numbers{-1}, numbers{-1, 1}, numbers{1e20, -1}), -1e20},
		"huge in a block":          {parse(t, "1|1|2|-1|0 1 1 1 -1|0 1 2 2 -1e60|1 1 1 2 1"), -1e30},
		"huge by cancellation":     {linear(numbers{-1, 0}, numbers{1, -1, 1}, numbers{0, 0.999999999, -1}), -1e9},
		"feasible far out":         {linear(numbers{0, 1}, numbers{-1, 1, -1}, numbers{0, -1, 1.000000001}), 1e9},
		"tiny":                     {linear(numbers{1}, numbers{-1e-30, 1}, numbers{1, -1}), 1e-30},
		"tiny in a block":          {parse(t, "1|1|2|1|0 1 1 1 -1|0 1 1 2 1e-15|1 1 2 2 1"), 1e-30},
		"tiny beside a difference": {linear(numbers{1, -1, 1}, numbers{-1, 1}, numbers{1, 0, -1}, numbers{-1e-30, 0, 0, 1}), 1e-30},
		"tiny eigenvalue":          {parse(t, "1|1|2|1|0 1 1 1 -1|0 1 1 2 1|0 1 2 2 -0.999999999999|1 1 2 2 1"), 1e-12},
		"tiny coefficient":         {linear(numbers{1, 0}, numbers{-1, 1, 1e-30}, numbers{0, 0, 1}, numbers{5e29, 0, -1}, numbers{3, -1}), 0.5},
		"tiny determinant":         {parse(t, "1|1|2|1|0 1 1 1 -1.000000000000001|0 1 1 2 1|0 1 2 2 -0.999999999999999|1 1 1 1 1|1 1 2 2 1"), 5e-31},
		"huge penalty":             {linear(numbers{1, 1e20}, numbers{-1, 1, 1}, numbers{0, 0, 1}), 1},
		"repeated squares":         {parse(t, "3|3|2 2 2|0 0 1|0 1 1 1 -1|0 1 1 2 1000|1 1 2 2 1|0 2 1 1 -1|1 2 1 2 1|2 2 2 2 1|0 3 1 1 -1|2 3 1 2 1|3 3 2 2 1"), 1e24},
		"zero by cancellation":     {linear(numbers{1, -1}, numbers{-0.1, 1}, numbers{0.3, 0, -3}), 0},
		"zero eigenvalue":          {parse(t, "1|1|2|1|0 1 1 1 -1|0 1 1 2 1|0 1 2 2 -1|1 1 1 1 1|1 1 2 2 1"), 0},
		"zero on a cone":           {parse(t, "2|1|2|2 1|1 1 1 1 1|1 1 2 2 1|2 1 1 2 1"), 0},
		"zero, not attained":       {parse(t, "2|1|2|1 0|0 1 1 2 1|1 1 1 1 1|2 1 2 2 1"), 0},
		"zero, no dual solution":   {parse(t, "1|1|2|1|0 1 2 2 -1|1 1 1 2 1"), 0},
		"one feasible point":       {linear(numbers{0, 0}, numbers{-1, 3, 1}, numbers{1, -3, -1}, numbers{0, 0, 1}, numbers{0, 0, -1}), 0},
		"one feasible matrix":      {turned(parse(t, "1|1|2|0|0 1 1 1 1|0 1 2 2 -1|1 1 1 1 1|1 1 2 2 -1")), 0},
	} {
		result := solve(t, c.problem)
		if assert.Equal(t, sdp.Optimal, result.Status, "%s: %s [%v, %v]", name, result.Reason, result.Lower, result.Upper) {
			assert.InDelta(t, c.value, result.Value, 1e-6*math.Abs(c.value), name)
		}
	}
}

func TestNarrowCertificates(t *testing.T) {
	for name, c := range map[string]struct {
		problem *sdp.Problem
		status  sdp.Status
	}{
		"beside a loose bound": {linear(numbers{1}, numbers{-2, 1}, numbers{1, -1}, numbers{1e20, -1}), sdp.Infeasible},
		"by 1e-9":              {linear(numbers{1}, numbers{-1.000000001, 1}, numbers{1, -1}), sdp.Infeasible},
		"by 1e-12":             {linear(numbers{0}, numbers{-1.000000000001, 1}, numbers{1, -1}), sdp.Infeasible},
		"by 1e-9 in a block":   {parse(t, "1|2|2 -1|1|0 1 1 1 -1|0 1 2 2 -1|1 1 1 2 1|0 2 1 1 1.000000001|1 2 1 1 1"), sdp.Infeasible},
		"in tiny numbers":      {linear(numbers{1, 1}, numbers{-2e-30, 1}, numbers{1e-30, -1}, numbers{-1, 0, 1}), sdp.Infeasible},
		"far out":              {linear(numbers{-1, 0}, numbers{-1, 1, -1}, numbers{0, -1, 1}, numbers{1e20, -1}), sdp.Infeasible},
		"beside a huge demand": {linear(numbers{1, 1}, numbers{-2, 1}, numbers{1, -1}, numbers{-1e20, 0, 1}), sdp.Infeasible},
		"slope of 1e-9":        {linear(numbers{1, -1.000000001}, numbers{-1, 1, -1}, numbers{0, 0, 1}), sdp.Unbounded},
		"tiny cost":            {linear(numbers{1, -1e-30}, numbers{-1, 1}, numbers{0, 0, 1}), sdp.Unbounded},
		"under a huge penalty": {linear(numbers{1e15, -1, 0}, numbers{-1, 1, -1, 1}, numbers{-2, 1, 1, -1}), sdp.Unbounded},
	} {
		result := solve(t, c.problem)
		assert.Equal(t, c.status, result.Status, "%s: %s", name, result.Reason)
	}
}

// These problems have no certificate, so the solver may well be unsure.
func TestIllPosedProblemsAreNeverMisjudged(t *testing.T) {
	const gap = "2|1|3|1 0|0 1 3 3 -1|1 1 1 2 1|1 1 3 3 1|2 1 2 2 1"
	for name, c := range map[string]struct {
		text   string
		status sdp.Status
		value  float64
	}{
		"weakly infeasible":               {"1|1|2|0|0 1 1 2 1|1 1 1 1 1", sdp.Infeasible, math.Inf(1)},
		"weakly infeasible, with a cost":  {"1|1|2|1|0 1 1 2 1|1 1 1 1 1", sdp.Infeasible, math.Inf(1)},
		"weakly infeasible, cost apart":   {"2|2|2 -1|0 1|0 1 1 2 1|1 1 1 1 1|0 2 1 1 1|2 2 1 1 1", sdp.Infeasible, math.Inf(1)},
		"weakly infeasible, two steps":    {"2|1|3|0 0|0 1 2 3 1|1 1 1 1 1|2 1 1 3 1|2 1 2 2 1", sdp.Infeasible, math.Inf(1)},
		"weakly infeasible, by a bound":   {"2|2|2 -1|0 0|0 1 1 2 1|1 1 1 1 1|2 1 2 2 1|2 2 1 1 -1", sdp.Infeasible, math.Inf(1)},
		"unbounded along a parabola":      {"2|1|2|1 0|0 1 1 1 -1|1 1 1 2 1|2 1 2 2 1", sdp.Unbounded, math.Inf(-1)},
		"duality gap":                     {gap, sdp.Optimal, 0},
		"duality gap, with a value apart": {"3|2|3 -1|1 0 1|0 1 3 3 -1|1 1 1 2 1|1 1 3 3 1|2 1 2 2 1|0 2 1 1 5|3 2 1 1 1", sdp.Optimal, 5},
		"infinite duality gap":            {"2|1|2|1 0|1 1 1 2 1|2 1 2 2 1", sdp.Optimal, 0},
	} {
		for i, p := range []*sdp.Problem{parse(t, c.text), turned(parse(t, c.text))} {
			result, label := solve(t, p), fmt.Sprint(name, ", form ", i)
			assert.Contains(t, []sdp.Status{c.status, sdp.Inaccurate}, result.Status, label)
			assert.True(t, result.Lower <= c.value && c.value <= result.Upper, "%s: [%v, %v]", label, result.Lower, result.Upper)
		}
	}
}

func TestAStoppedSolveHoldsOnlyTrueBounds(t *testing.T) {
	p, want := planted(3, 6, 9, 2)
	bounded := 0
	for limit := 1; limit < 15; limit++ {
		result, err := sdp.Solve(t.Context(), p, sdp.Settings{MaxIterations: limit})
		require.NoError(t, err)
		slack := 1e-8 * math.Abs(want)
		require.True(t, result.Lower <= want+slack && want-slack <= result.Upper, limit)
		if limit < 3 {
			require.True(t, math.IsNaN(result.Value))
		} else if !math.IsNaN(result.Value) {
			bounded++
			require.InEpsilon(t, want, result.Value, 1e-3, limit)
		}
	}
	require.Positive(t, bounded)
}

func TestDigits(t *testing.T) {
	for text, want := range map[string]string{
		"1|1|2|1|0 1 1 1 1|0 1 1 2 1|0 1 2 2 -1|1 1 1 1 1|1 1 2 2 1":       "1.41421356237309504880168872421",
		"1|1|-1|1|0 1 1 1 0.1|1 1 1 1 3":                                   "0.0333333333333333333333333333333",
		"1|1|2|1|0 1 1 2 0.987654321098763|1 1 1 1 1|1 1 2 2 1":            "0.987654321098763",
		"1|1|-2|1e-20|0 1 1 1 1e-20|1 1 1 1 7e20|0 1 2 2 -1e30|1 1 2 2 -1": "1.42857142857142857142857142857e-61",
		"1|1|2|1|0 1 1 1 -1|0 1 1 2 1|0 1 2 2 -1|1 1 1 1 1|1 1 2 2 1":      "0",
	} {
		result, err := sdp.Solve(t.Context(), parse(t, text), sdp.Settings{Digits: 30})
		require.NoError(t, err)
		assert.Equal(t, sdp.Optimal, result.Status, text)
		assert.Equal(t, want, result.Digits)
	}
	for _, digits := range []int{-1, 201} {
		_, err := sdp.Solve(t.Context(), &sdp.Problem{}, sdp.Settings{Digits: digits})
		require.ErrorContains(t, err, "digits")
	}
}

// The origin is feasible in these problems, whose values may be beyond the range of a float64.
func TestExtremeNumbersGiveAnOrderlyResult(t *testing.T) {
	for seed := range *plantedCases / 5 {
		random := rand.New(rand.NewPCG(uint64(seed), 14))
		number := func() float64 {
			return float64(random.IntN(3)-1) * math.Pow10([]int{-320, -300, -150, 0, 0, 0, 150, 300, 308}[random.IntN(9)])
		}
		p := linear(numbers{number(), number()}, numbers{math.Abs(number()), number(), number()})
		p.Equalities = []sdp.Row{row(0, number(), number())}[:random.IntN(2)]
		p.Blocks = []sdp.Block{{Size: 2, Terms: []sdp.Term{entry(sdp.Constant, 0, 0, math.Abs(number())), entry(sdp.Constant, 1, 1, math.Abs(number()))}}}
		for range 3 {
			p.Blocks[0].Terms = append(p.Blocks[0].Terms, sdp.Term{Variable: random.IntN(2), U: random.IntN(2), V: random.IntN(2), Coef: number()})
		}
		result := solve(t, p)
		assert.NotEqual(t, sdp.Infeasible, result.Status, "seed %d", seed)
		assert.LessOrEqual(t, result.Lower, 0.0, "seed %d", seed)
	}
}
