package solvers

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func (c trial) last(t *testing.T, n int) Iterate {
	t.Helper()
	it, err := c.run(t.Context(), c.settings(n))
	require.NoError(t, err)
	return it
}

// The values are the papers' formulas, evaluated independently at unit distances.
func TestBoundsMatchThePapers(t *testing.T) {
	zero := Exact(bowl{})
	pdhg := func(m PDHG, v Variant, n Notion, errs float64) trial {
		m.K, m.NormK, m.G, m.HConj, m.Variant, m.Notion = scaling(1), 1, zero, zero, v, n
		m.Eps, m.Delta = Steps(errs), Steps(errs)
		return saddle(m, []float64{1}, 1, nil)
	}
	basic := PDHG{Tau: 0.5, Sigma: 0.9, F: bowl{}, Lf: 1, GradErr: Steps(0.05)}
	primal := PDHG{Tau: 0.5, Sigma: 1, Gamma: 1, F: bowl{}, Lf: 1}
	linear := PDHG{Tau: 1.25, Sigma: 1.25, Gamma: 0.5, Mu: 0.5}
	for i, c := range []struct {
		trial
		n    int
		want float64
	}{
		{minimise(InexactPPA{H: zero, Step: Steps(1)}, bowl{}), 5, 0.05},
		{minimise(ORIPPA{H: zero, Step: 2, Sigma: 0.9}, bowl{}), 8, 0.00991751386},
		{minimise(AHPE{H: zero, Step: Steps(2), Mu: 0.1}, bowl{}), 4, 0.0197583129},
		{minimise(AIFB{F: bowl{}, G: zero, L: 2, Mu: 0.1, Sigma: Steps(0.3), Zeta: Steps(0.2)}, bowl{}), 4, 0.134561561},
		{minimise(AIFB{F: bowl{}, G: zero, L: 1, Mu: 0.1, Xi: Steps(0.01)}, bowl{}), 3, 0.0970262073},
		{minimise(InexactDRS{F: zero, G: bowl{}, Mu: 1, L: 5, Step: 1.4, Sigma: Steps(0.2)}, bowl{}), 3, 0.460579229},
		{pdhg(PDHG{Tau: 0.99, Sigma: 0.99}, Basic, Type2, 0), 5, 1 / (0.99 * 5)},
		{pdhg(basic, Basic, Type1, 0.01), 3, 2.50309044},
		{pdhg(basic, Basic, Type2, 0.01), 3, 1.52696845},
		{pdhg(basic, Basic, Type3, 0.01), 3, 2.3737394},
		{pdhg(primal, PrimalAccelerated, Type2, 0.01), 3, 1.18835131},
		{pdhg(PDHG{Tau: 1, Sigma: 1, Mu: 1}, DualAccelerated, Type2, 0.01), 3, 0.78327832},
		{pdhg(linear, Linear, Type2, 0.01), 3, 0.479769739},
	} {
		require.InEpsilon(t, c.want, c.last(t, c.n).Bound, 1e-7, "case %d", i)
	}
}

func TestPartialBoundsMatchThePaper(t *testing.T) {
	for algorithm, want := range map[int]float64{3: 1.71994813, 4: 1.02199344} {
		m := PartialPDHG{K: summing{}, NormK: 1, G1: bowl{curve: 1}, Split: 1, Algorithm: algorithm,
			Gamma: 1, Tau: 2, TauPerp: 0.5, Delta: 0.5, Dx: 1, Dy: 1, Zeta: 1, Q: 0.5}
		start := []float64{math.Sqrt(8), 0} // C0 = x²/(2 Tau²) = 1.
		m.FConj = bowl{slope: 100}          // Holds y and the second block at 0.
		m.G2 = m.FConj
		require.InEpsilon(t, want, saddle(m, start, 0, nil).last(t, 4).Bound, 1e-7)
	}
}

// Known worst cases attain the tight bounds, which a wrong coefficient would spoil.
func TestWorstCasesAttainTheBounds(t *testing.T) {
	const n = 6
	h := huber(1.0 / (2*n + 1))
	it := minimise(GradientDescent{F: h, L: 1, Step: Steps(1)}, bowl{}).last(t, n)
	require.InEpsilon(t, it.Bound, h.value(it.X[0]), 1e-12)

	it = minimise(OGM{F: bowl{curve: 1}, L: 1}, bowl{}).last(t, n)
	require.InEpsilon(t, it.Bound, sq(it.X[0])/2, 1e-12)

	for _, momentum := range []bool{false, true} {
		m := ORIPPA{H: Exact(bowl{}), Step: 2, Sigma: 0.5, Notion: Type3, MomentumForm: momentum}
		ramp := bowl{slope: 2 * minimise(m, bowl{}).last(t, n).Bound}
		m.H = adversary{bowl: ramp, reach: 1}
		it = minimise(m, ramp).last(t, n)
		require.InEpsilon(t, it.Bound, ramp.Value(it.X), 1e-9)
	}

	f := bowl{curve: 1}
	it = minimise(InexactDRS{F: adversary{bowl: f, reach: -1}, G: bowl{}, Mu: 1, L: 5, Step: 0.2, Sigma: Steps(0.3)}, f).last(t, 1)
	up := minimise(InexactDRS{F: adversary{bowl: f, reach: 1}, G: bowl{}, Mu: 1, L: 5, Step: 0.2, Sigma: Steps(0.3)}, f).last(t, 1)
	require.InEpsilon(t, it.Bound, max(sq(it.Y[0]), sq(up.Y[0])), 1e-9)
}

func TestTheorem7NeedsTheCorrectedCondition(t *testing.T) {
	g := Exact(bowl{curve: 0.8})
	m := PDHG{K: scaling(1), NormK: 1, G: g, HConj: g, Variant: Linear, Tau: 5, Sigma: 5, Gamma: 0.8, Mu: 0.8}
	it := saddle(m, []float64{1}, 0, nil).last(t, 2)
	require.InDelta(t, 0.64, sq(it.X[0]), 1e-12) // The printed theorem promises 0.04.
	require.True(t, math.IsInf(it.Bound, 1))
}

// One gradient error at the first step, from the solution itself, breaks the printed
// Theorems 5 and 7, whose A shrinks with N.
func TestAnEarlyErrorDoesNotFade(t *testing.T) {
	const n = 30
	g, h := bowl{curve: 1, slope: 0.5}, bowl{curve: 1}
	tau, sigma, total := 1.0, 1.0, 0.0
	for range n {
		theta := 1 / math.Sqrt(1+tau)
		total, tau, sigma = total+sigma, tau*theta, sigma/theta
	}
	for variant, printed := range map[Variant]float64{
		PrimalAccelerated: 2 * tau / sigma / total,
		Linear:            2 * math.Pow(0.5, n) / (math.Pow(2, n) - 1),
	} {
		m := PDHG{K: scaling(1), NormK: 1, G: Exact(g), HConj: Exact(h), Variant: variant, Notion: Type2,
			Tau: 1, Sigma: 1, Gamma: 1, Mu: 1, GradErr: Steps(1, 0)}
		m.Perturb = func(k int, e []float64) { e[0] = m.GradErr(k) }
		it := saddle(m, []float64{0}, 0, nil).last(t, n)
		gap := g.Value(it.Average.X) + h.Value(it.Average.Y)
		require.Greater(t, gap, 2*printed)
		require.LessOrEqual(t, gap, it.Bound)
	}
}

func TestColdNestedStartMissesTheSolution(t *testing.T) {
	// (u - 1)²/2 + u²/2 is least at 1/2.
	m := NestedPD{F: shifted{}, GConj: bowl{curve: 1}, A: scaling(1), Alpha: 1, Beta: 0.5, Inner: 1}
	require.InDelta(t, 0.5, saddle(m, []float64{0}, 0, nil).last(t, 100).X[0], 1e-12)
	m.Cold = true
	require.InDelta(t, 2.0/3, saddle(m, []float64{0}, 0, nil).last(t, 100).X[0], 1e-12)
}

type shifted struct{}

func (shifted) Grad(dst, x []float64) { dst[0] = x[0] - 1 }

func TestLongLinearRunsStayFinite(t *testing.T) {
	g := bowl{curve: 1}
	for _, c := range []trial{
		minimise(AHPE{H: Exact(g), Step: Steps(1), Mu: 1}, g),
		minimise(AIFB{F: g, G: Exact(g), L: 1, Shrink: 0.5, Grow: 1.1}, g),
		saddle(PDHG{K: scaling(1), NormK: 1, G: Exact(g), HConj: Exact(g), Variant: Linear, Tau: 1, Sigma: 1, Gamma: 1, Mu: 1},
			[]float64{1}, 1, nil),
	} {
		it := c.last(t, 10000)
		require.InDelta(t, 0, it.X[0], 1e-100)
		require.Less(t, it.Bound, 1e-6)
	}
}

// With τ above τ⊥ and a small Gamma, η is negative, and the penalty of (4.12) must cover it.
func TestAlgorithm4PaysForNegativeEta(t *testing.T) {
	m := PartialPDHG{K: scaling(1), NormK: 1, G1: bowl{curve: 0.01}, FConj: bowl{}, Split: 1, Algorithm: 4,
		Gamma: 0.01, Tau: 1, TauPerp: 0.001, Delta: 0.9, Dy: 0.9}
	it := saddle(m, []float64{1}, 1, nil).last(t, 4)
	require.InDelta(t, 10.0021210117, sq(it.X[0]), 1e-9) // Without η the bound would be 8.94.
	require.Greater(t, it.Bound, sq(it.X[0]))
}
