package hunt

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
)

func plantedFamilies() []family {
	return []family{
		solved("planted/growth", plantedGrowth),
		solved("planted/capped", cappedGrowth),
		solved("planted/conflict", func(d dice) problem { return conflict(d, d.magnitude(-30, -2)) }),
		solved("planted/narrow", narrowlyFeasible),
		solved("planted/degenerate", degenerate),
		{"planted/windows", windows},
	}
}

// addition is a part of a model that is independent of the method beside it, with a term for the measure.
type addition struct{ text, term string }

func (m method) with(eps rat, a addition) string {
	return m.text + let("eps", eps) + a.text + "measure(gap + " + a.term + ")\n"
}

const (
	oneVector  = "u = point(\"u\")\n"
	twoVectors = "u, v = point(\"u\"), point(\"v\")\n"
	nearby     = twoVectors + "assume(sq(u - v) <= 1)\n"
)

// imbalances grow without bound if eps > 0. Otherwise their supremum is 0.
func imbalances() []addition {
	return []addition{
		{oneVector, "eps * sq(u)"},
		{nearby, "eps * sq(u + 2 * v)"},
		{twoVectors + "assume(sq(u) <= sq(v))\n", "(1 + eps) * sq(u) - sq(v)"},
		{twoVectors, "(2 + eps) * dot(u, v) - sq(u) - sq(v)"},
		{twoVectors + "B = lipschitz(3)\n", "(1 + eps) * sq(B(u) - B(v)) - 9 * sq(u - v)"},
		{twoVectors + "B = cocoercive(1)\n", "(1 + eps) * sq(B(u) - B(v)) - dot(B(u) - B(v), u - v)"},
		{oneVector + "p = smooth_convex(1)\nus = p.minimizer()\n", "(1 + eps) * (p(u) - p(us)) - sq(u - us) / 2"},
		{oneVector + "K = linear(1 + eps)\n", "sq(K(u)) - sq(u)"},
	}
}

// plantedGrowth adds to a bounded method a term of tiny weight that has no bound.
func plantedGrowth(d dice) problem {
	m, eps := ordinary(d), d.magnitude(-30, -2)
	if d.oneIn(3) {
		return problem{m.with(eps, pick(d, imbalances()...)), unbounded()}
	}
	const nonsmooth = oneVector + "p = convex()\nus = p.minimizer()\nassume(sq(u - us) <= 1)\n"
	return problem{m.with(eps, pick(d,
		// These grow as the root of a Gram entry, so along no ray.
		addition{oneVector, "eps * dot(u, x0 - xs)"},
		addition{nonsmooth, "eps * dot(p.grad(u), u - us)"},
		addition{nonsmooth, "eps * (p(u) - p(us))"},
		addition{"s, t = scalar(\"s\"), scalar(\"t\")\nassume(psd([[1, t], [t, s]]))\n", "eps * t"},
		// A free value.
		addition{"", "eps * scalar(\"t\")"},
		addition{oneVector + "p = smooth_convex(1)\nus = p.minimizer()\nassume(sq(u - us) <= 1)\n", "(1 + eps) * p(u) - p(us)"},
		// A translation, which weights that sum to 1 would ignore.
		addition{nearby, "sq(u - (1 + eps) * v)"},
		addition{nearby, "sq(0.3 * u + (0.7 + eps) * v - u)"},
		addition{"", "sq(x / 3 + (2 / 3 + eps) * x0 - xs)"},
		addition{"", "eps * sq(xs)"},
	)), unbounded()}
}

// cappedGrowth is the bounded twin: the weight has the other sign, or the term has a distant bound.
func cappedGrowth(d dice) problem {
	m, eps := ordinary(d), d.magnitude(-30, -2)
	if d.oneIn(2) {
		return problem{m.with(pick(d, eps.neg(), eps.neg(), whole(0)), pick(d, imbalances()...)), exactly(m.value)}
	}
	gain := d.magnitude(-4, 2)
	m.text += let("gain", gain)
	return problem{m.with(eps, pick(d,
		addition{oneVector + "assume(sq(u) <= gain / eps)\n", "eps * sq(u)"},
		addition{twoVectors + "assume([sq(u) <= (gain / eps)**2, sq(v) <= 1])\n", "eps * dot(u, v)"},
		addition{twoVectors + "assume(sq(v) <= 1)\n", "2 * eps * dot(u, v) - eps**2 / gain * sq(u)"},
		addition{oneVector + "p = lipschitz_convex(gain / eps)\nus = p.minimizer()\nassume(sq(u - us) <= 1)\n", "eps * (p(u) - p(us))"},
		addition{"t = scalar(\"t\")\nassume([t >= 1e-10, t <= gain / eps])\n", "eps * t"},
		addition{twoVectors + "assume([sq(u) <= sq(v), sq(v) <= gain / eps])\n", "(1 + eps) * sq(u) - sq(v)"},
	)), exactly(m.value.add(gain))}
}

// conflict has assumptions that can all be met just if eps <= 0, and then leave the method's worst case as it is.
func conflict(d dice, eps rat) problem {
	m := ordinary(d)
	worstCase := fmt.Sprintf("assume(gap >= %v * (1 + eps))\n", m.value)
	text := m.text + let("eps", eps) + pick(d,
		worstCase, worstCase, worstCase,
		oneVector+"assume([sq(u) <= 2, sq(u) >= 2 * (1 + eps)])\n",
		"t = scalar(\"t\")\nassume([t <= 1, t >= 1 + eps])\n",
		"t = scalar(\"t\")\nassume([t >= 1 + eps, psd([[1, t], [t, 1]])])\n",
		twoVectors+"assume([sq(u) <= 1, sq(v) <= 4, sq(u + v) >= 9 * (1 + eps)])\n",
		nearby+"p = smooth_convex(2)\nassume(sq(p.grad(u) - p.grad(v)) >= 4 * (1 + eps))\n",
		nearby+"p = lipschitz_convex(3)\nassume(p(u) - p(v) >= 3 * (1 + eps))\n",
		twoVectors+"B = strongly_monotone(1)\nassume([sq(u - v) >= 1 + eps, sq(B(u) - B(v)) <= 1])\n",
		twoVectors+"C = indicator(D = 1)\nassume(sq(project(C, u) - project(C, v)) >= 1 + eps)\n",
	)
	measure, value := "measure(gap)\n", exactly(m.value)
	if d.oneIn(6) {
		measure, value = "measure(gap + sq(point(\"w\")))\n", unbounded()
	}
	if eps.Sign() > 0 {
		value = infeasible()
	}
	return problem{text + measure, value}
}

func narrowlyFeasible(d dice) problem {
	if d.oneIn(5) {
		return conflict(d, whole(0))
	}
	return conflict(d, d.magnitude(-30, -2).neg())
}

// degenerate has a supremum that is not attained, or no Slater point, or barely one.
func degenerate(d dice) problem {
	m := ordinary(d)
	if d.oneIn(4) {
		return problem{m.with(d.magnitude(-6, 0), pick(d,
			addition{twoVectors + "assume(dot(u, v) >= 1)\n", "-eps * sq(u)"},
			addition{"s, t = scalar(\"s\"), scalar(\"t\")\nassume(psd([[s, 1], [1, t]]))\n", "-eps * s"},
			addition{oneVector + "p = convex()\nus = p.minimizer()\nassume(p(u) - p(us) >= 1)\n", "-eps * sq(u - us)"},
			addition{oneVector + "p = smooth_convex(1)\nus = p.minimizer()\nassume(p(u) - p(us) >= 1)\n", "-eps * sq(p.grad(u))"},
		)), exactly(m.value)}
	}
	// Each of these allows just the vectors e with |e| <= eps, and no two of its constraints say so.
	pinch := pick(d,
		"e, s, t = point(\"e\"), scalar(\"s\"), scalar(\"t\")\nassume([sq(e) <= s, s <= t, t <= eps**2])\n",
		twoVectors+"e, c = point(\"e\"), point(\"c\")\nassume([sq(u) + sq(e) <= sq(v), sq(v) <= sq(c), sq(c) <= sq(u) + eps**2])\n",
		twoVectors+"e = u - v\nassume([sq(u) <= 1, sq(v) <= 1, sq(u + v) >= 4 - eps**2])\n",
		twoVectors+"B, s = cocoercive(1), scalar(\"s\")\ne = B(u) - B(v)\nassume([dot(e, u - v) <= s, s <= eps**2])\n",
		twoVectors+"p = smooth_convex(1)\nus = p.minimizer()\ne = p.grad(u)\nassume([p(u) <= p(v), p(v) - p(us) <= eps**2 / 2])\n",
	)
	free, unit := addition{pinch + "w = point(\"w\")\n", "dot(e, w)"}, addition{pinch + "w = point(\"w\")\nassume(sq(w) <= 1)\n", "dot(e, w)"}
	eps := d.magnitude(-15, -2)
	return pick(d,
		problem{m.with(whole(0), free), exactly(m.value)},
		problem{m.with(whole(0), unit), exactly(m.value)},
		problem{m.with(eps, free), unbounded()},
		problem{m.with(eps, unit), exactly(m.value.add(eps))},
		problem{m.with(whole(0), addition{free.text + "assume(dot(e, w) >= 1)\n", "0"}), infeasible()},
	)
}

// windows is bounded, as the proof of Chambolle and Pock uses only neighbouring samples. By Jensen's inequality,
// the mean of the gaps is at least the gap at the mean.
func windows(ctx context.Context, d dice) []answer {
	source, err := os.ReadFile("../../testdata/scripts/windows.star")
	if err != nil {
		return []answer{{status: "error", detail: err.Error(), fault: "error"}}
	}
	N := d.between(2, 6)
	if d.oneIn(40) {
		N = d.between(14, 18)
	}
	step := func() string { return d.hundredths(30, 95).String() }
	atMean := strings.NewReplacer(
		`param("N", 10)`, fmt.Sprint(N), `param("w", 1)`, fmt.Sprint(d.between(1, 2)),
		"tau = 0.9", "tau = "+step(), "sigma = 0.9", "sigma = "+step(),
	).Replace(string(source))
	meanOfGaps := strings.Replace(atMean, `param("jensen", False)`, "True", 1)
	return compare(ctx, problem{atMean, within(0, finite)}, twin{meanOfGaps, func(t truth) truth {
		return within(math.Max(t.low, 0), finite)
	}})
}
