package script

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep"
)

func solveSource(t *testing.T, source string) *pep.Result {
	t.Helper()
	run, err := runSource(t, source, nil)
	require.NoError(t, err)
	result, err := run.Model.Solve(t.Context(), pep.Settings{})
	require.NoError(t, err)
	return result
}

const (
	start   = "xs = f.minimizer()\nx = point('x0')\n"
	ball    = "assume(sq(x - xs) <= 1)\n"
	oneStep = "x = x - f.grad(x)\n"
	gap     = "measure(f(x) - f(xs))\n"
	smooth  = "f = smooth_convex(1)\n" + start
)

func TestDegenerateValues(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		want   float64
	}{
		"mu = L":                 {"f = smooth_strongly_convex(1, 1)\n" + start + ball + "x = x - f.grad(x) / 2\n" + gap, 0.125},
		"mu = L, solved at once": {"f = smooth_strongly_convex(1, 1)\n" + start + ball + oneStep + gap, 0},
		"mu = 0":                 {"f = smooth_strongly_convex(0, 1)\n" + start + ball + oneStep + gap, 1.0 / 6},
		"no step":                {smooth + ball + gap, 0.5},
		"zero step":              {smooth + ball + "x = x - 0 * f.grad(x)\n" + gap, 0.5},
		"minimizer at 0":         {smooth + "assume(sq(xs) == 0)\nassume(sq(x) <= 1)\n" + oneStep + gap, 1.0 / 6},
		"minimizer off 0":        {smooth + "assume(sq(xs) <= 1)\nassume(sq(x) <= 1)\n" + oneStep + gap, 4.0 / 6},
		"expanded square":        {smooth + "assume(x*x - 2*x*xs + xs*xs <= 1)\n" + oneStep + gap, 1.0 / 6},
		"repeated equality":      {smooth + "assume([sq(x - xs) == 1, 2 * sq(x - xs) == 2])\n" + oneStep + gap, 1.0 / 6},
		"opposite inequalities":  {smooth + "assume(1 <= sq(x - xs) <= 1)\n" + oneStep + gap, 1.0 / 6},
		"error forced to 0":      {smooth + ball + "e = point()\nassume(sq(e) <= 0 * sq(x))\nx = x - f.grad(x) + e\n" + gap, 1.0 / 6},
		"start at the solution":  {smooth + "assume(x == xs)\n" + oneStep + gap, 0},
		"start at the minimum":   {smooth + "assume(f(x) <= f(xs))\n" + oneStep + "measure(sq(f.grad(x)))", 0},
		"sum of functions":       {"f = smooth_convex(0.25) + 3 * smooth_convex(0.25)\n" + start + ball + oneStep + oneStep + gap, 0.1},
		"constant in a measure":  {smooth + ball + oneStep + "measure(f(x) - f(xs) + 5)", 5 + 1.0/6},
		"constant measure":       {smooth + ball + "measure(3)", 3},
		"negative value":         {smooth + "assume(sq(x - xs) >= 2)\nmeasure(-sq(x - xs))", -2},
		"decrease":               {smooth + "measure(f(x - f.grad(x)) - f(x))", 0},
		"decrease, in a ball":    {smooth + ball + "measure(f(x - f.grad(x)) - f(x))", 0},
		"nonpositive measure":    {smooth + ball + "measure(-sq(x - xs))", 0},
		"least of two":           {smooth + ball + gap + oneStep + gap, 1.0 / 6},
		"two spaces":             {"x, y = point('x'), point('y', space('Y'))\nassume(sq(x) + 2 * sq(y) <= 3)\nmeasure(min(sq(x), sq(y)))", 1},
		"matrix inequality":      {"x, t = point('x'), scalar('t')\nassume(sq(x) <= 4)\nassume(psd([[sq(x), t], [t, 1]]))\nmeasure(t)", 2},
		"unlike scales":          {"x, y = point('x'), point('y')\nassume([sq(x) <= 1, sq(y) <= 1e14])\nmeasure(sq(x) + 1e-12 * sq(y))", 101},
		"tiny beside one":        {"x, y = point('x'), point('y')\nassume([sq(x) <= 1, sq(y) <= 1e-20])\nmeasure(dot(x, y))", 1e-10},
		"huge but finite":        {smooth + ball + "for k in range(25):\n    x = x - 3 * f.grad(x)\n" + gap, 1 << 49},
		"redundant huge bound":   {"f = smooth_strongly_convex(0.5, 1)\n" + start + ball + "assume(sq(xs) <= 1e20)\n" + oneStep + "measure(sq(x - xs))", 0.25},
		"steps of 1e11/mu":       {"f = strongly_convex(1e-5)\n" + start + ball + "for k in range(4):\n    x = prox(f, x, (1e11 - 1) * 1e5)\nmeasure(sq(x - xs))", 1e-88},
		"conjugate":              {"f = strongly_convex(1).conjugate()\n" + start + ball + oneStep + gap, 1.0 / 6},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := solveSource(t, c.source)
			require.Equal(t, pep.Optimal, result.Status, result.Reason)
			require.InDelta(t, c.want, result.Value, 1e-6*max(c.want, -c.want))
		})
	}
}

func TestUnboundedSaysWhatGrows(t *testing.T) {
	for name, c := range map[string]struct{ source, culprit string }{
		"no initial condition":    {smooth + oneStep + gap, "|x0 - xs|"},
		"none, in a long run":     {smooth + "for k in range(30):\n    " + oneStep + gap, "|x0 - xs|"},
		"none, at a linear rate":  {"f = smooth_strongly_convex(0.5, 1)\n" + start + "for k in range(15):\n    " + oneStep + "measure(sq(x - xs))", "|x0 - xs|"},
		"only the gap is bounded": {smooth + "assume(f(x) - f(xs) <= 1)\nmeasure(sq(x - xs))", "|x0 - xs|"},
		"a free error":            {smooth + ball + "x = x + point('e')\n" + gap, "|e"},
		"a free value":            {smooth + ball + "measure(f(x))", "f("},
		"a free subgradient":      {"f = convex()\n" + start + ball + gap, "f'(x0)"},
		"subgradient steps":       {"f = convex()\n" + start + ball + oneStep + oneStep + gap, "f'("},
		"a free inner product":    {"x, y = point('x'), point('y')\nassume(sq(x) <= 1)\nmeasure(dot(x, y))", "|y|"},
		"a potential that rises":  {smooth + "measure(f(x - 2.01 * f.grad(x)) - f(x))", "|"},
		"a small free product":    {smooth + ball + "x0 = x\nx = x - 1.29 * f.grad(x)\nmeasure(f(x) - f(xs) + 0.0007 * dot(point('u'), x0 - xs))", "|u|"},
		"away from zero":          {smooth + "assume(sq(x - xs) >= 1)\n" + gap, "|x0 - xs|"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := solveSource(t, c.source)
			require.Equal(t, pep.Unbounded, result.Status, result.Reason)
			require.Contains(t, result.Reason, c.culprit)
		})
	}
}

func TestInfeasibleNamesTheConflict(t *testing.T) {
	const idle = "assume(sq(point('y')) <= 1)\n"
	for name, c := range map[string]struct {
		source   string
		culprits []string
	}{
		"negative square":   {smooth + idle + "assume(sq(x - xs) <= -1)\n" + gap, []string{"sq(x0 - xs) <= -1"}},
		"through the class": {smooth + idle + ball + "assume(f(x) - f(xs) >= 1)\n" + gap, []string{"sq(x0 - xs) <= 1", "f(x0) - f(xs) >= 1"}},
		"with a ray too":    {smooth + ball + "assume(sq(x - xs) >= 2, name = 'far')\nmeasure(sq(point('y')))", []string{"sq(x0 - xs) <= 1", "far"}},
		"equalities":        {smooth + "assume(f(x) == 1)\nassume(f(x) == 2)\n" + gap, []string{"f(x0) == 1", "f(x0) == 2"}},
		"weakly":            {"x, y = point('x'), point('y')\nassume(sq(x) == 0)\nassume(x * y == 1)\nmeasure(sq(x))", []string{"sq(x) == 0", "x * y == 1"}},
		"false":             {smooth + ball + "assume(1 > 2)\n" + gap, []string{"1 > 2"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := solveSource(t, c.source)
			require.Equal(t, pep.Infeasible, result.Status, result.Reason)
			require.Equal(t, c.culprits, result.Culprits)
		})
	}
}

const inexactOnASum = "f = smooth_convex(1) + convex()\n" + start + ball + `
for k in range(2):
    p = inexact_prox(f, x, 1.0, "%s")
    assume(%s)
    x = p.x
` + gap

func TestAnErrorAssumedZeroGivesTheExactProx(t *testing.T) {
	for _, notion := range []string{"pd1", "pd4", "primal", "dual"} {
		for _, zero := range []string{"p.error <= 0", "3 * p.error <= 0 * sq(x)", "p.error == 0"} {
			result := solveSource(t, fmt.Sprintf(inexactOnASum, notion, zero))
			require.Equal(t, pep.Optimal, result.Status, notion)
			require.InEpsilon(t, 0.125, result.Value, 1e-6)
		}
	}
}

// The subgradient at x is free, but the vector that it multiplies is zero.
func TestAZeroThatThePresolveMissesIsNotCalledUnbounded(t *testing.T) {
	for _, notion := range []string{"pd4", "dual"} {
		result := solveSource(t, fmt.Sprintf(inexactOnASum, notion, "p.error + sq(x) <= sq(x)"))
		require.NotEqual(t, pep.Unbounded, result.Status)
		require.LessOrEqual(t, result.Lower, 0.125)
		require.GreaterOrEqual(t, result.Upper, 0.125)
	}
}

// With weight decay the error has a term decay·xs, and nothing bounds xs.
func TestASlightlyBrokenInvarianceIsUnbounded(t *testing.T) {
	const decay = "f = smooth_strongly_convex(0.1, 1)\n" + start + ball + "%s\nx = x - f.grad(x) + %g * x\nmeasure(sq(x - xs))"
	for _, weight := range []float64{1e-3, 1e-6, 1e-9, 1e-12} {
		require.Equal(t, pep.Unbounded, solveSource(t, fmt.Sprintf(decay, "", weight)).Status, weight)
	}
	result := solveSource(t, fmt.Sprintf(decay, "assume(sq(xs) <= 1e12)", 1e-6))
	require.Equal(t, pep.Optimal, result.Status)
	require.InEpsilon(t, (1.9+1e-6)*(1.9+1e-6), result.Value, 1e-6)
}

// The potential is nearly singular, so the iterates settle at 0.9898553 before they grow.
// A quadratic in one dimension attains 0.9898566.
func TestAPointThatGrowsLateIsFollowed(t *testing.T) {
	result := solveSource(t, `
L = 0.0007514654507906523
f = smooth_strongly_convex(L / 315.6518482468842, L)
xs = f.minimizer()
x, p = point("x"), point("p")
def V(x, p):
    a, b, g = x - xs, p - xs, f.grad(x)
    return 0.506902*sq(a) - dot(a, b) + 37.8698*dot(a, g) + 0.493169*sq(b) - 32.2122*dot(b, g) - 212883*sq(g) + 877.045*(f(x) - f(xs))
assume(V(x, p) <= 1)
measure(V(x - 428.5506728625957 * f.grad(x) + 0.7952828287971583 * (x - p), x))`)
	require.GreaterOrEqual(t, result.Upper, 0.9898566)
	require.InDelta(t, 0.9898566, result.Value, 1e-6)
}

// Near h = 2/(1 + q) the curvatures mu and L all but tie, and their gradients are L/mu apart in size.
func TestTheHigherOfTwoCloseBranchesIsBounded(t *testing.T) {
	const q, source = 1e-4, "f = smooth_strongly_convex(0.0003, 3)\n" + start + "assume(%[1]s <= 1)\nfor k in range(2):\n    x = x - %[2]d / 500050000 / 3 * f.grad(x)\nmeasure(%[1]s)"
	for _, measure := range []string{"sq(x - xs)", "f(x) - f(xs)"} {
		for _, numerator := range []int{999999993, 1000000007} {
			h := float64(numerator) / 500050000
			want := math.Pow(max(1-h*q, h-1), 4)
			result := solveSource(t, fmt.Sprintf(source, measure, numerator))
			require.Equal(t, pep.Optimal, result.Status)
			require.GreaterOrEqual(t, result.Upper, want*(1-1e-14))
		}
	}
}

// Units that follow the huge bound hide every other constraint from the solver.
func TestAHugeRedundantBoundChangesNothing(t *testing.T) {
	const source = "f = smooth_strongly_convex(0.26, 1)\nT = nonexpansive()\n" + start + ball + `
x = xs + 0.33 * (T(x - 1.21 * f.grad(x)) - T(xs))
x = x - 0.15 * f.grad(x)
assume(sq(0.14 * f.grad(x)) <= 0.01)
measure(sq(0.14 * f.grad(x)))
`
	plain, bounded := solveSource(t, source), solveSource(t, source+"assume(sq(xs) <= 1e20)")
	require.Equal(t, pep.Optimal, bounded.Status)
	require.InEpsilon(t, plain.Value, bounded.Value, 1e-6)
}

// Nothing bounds the subgradient, so a step of 1e-10 can leave the set by any distance.
func TestATinyStepOnAFreeSubgradientIsUnbounded(t *testing.T) {
	result := solveSource(t, `
K, g, C = symmetric(0, 1), convex(), indicator(D = 4)
x0 = point("x0")
xs = (C + g).minimizer()
iterates = [x0 - 0.69 * K(x0 - xs)]
for step in [1e-10, 1.03, 0.71]:
    iterates.append(prox(g, prox(C, iterates[-1], step), step))
measure(sq(iterates[1] - xs))
measure(sq(sum(iterates[1:]) / 3 - xs))
assume(C(x0) - C(xs) + g(x0) - g(xs) <= 0.25)`)
	require.Equal(t, pep.Unbounded, result.Status)
}
