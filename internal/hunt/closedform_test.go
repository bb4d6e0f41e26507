package hunt

import (
	"fmt"
	"math"
)

func closedFormFamilies() []family {
	return []family{
		solved("closed/tiny", func(d dice) problem { return tinyRate(d).problem() }),
		solved("closed/huge", func(d dice) problem { return hugeValue(d).problem() }),
		solved("closed/edge", func(d dice) problem { return edgeOfRange(d).problem() }),
		solved("closed/branches", closeBranches),
	}
}

// method is a script without its measure. It defines R, x0, the last iterate x, the solution xs,
// and the scalar gap, whose worst case is value.
type method struct {
	text  string
	value rat
}

func (m method) problem() problem { return problem{m.text + "measure(gap)\n", exactly(m.value)} }

// iterate writes N steps from x0. The criterion, a scalar in x, starts at most R².
func iterate(setup, step, criterion, gap string, R rat, N int) string {
	return setup + let("R", R) + fmt.Sprintf(
		"x0 = point(\"x0\")\nx = x0\nassume(%s <= R**2)\nfor k in range(%d):\n    x = %s\ngap = %s\n", criterion, N, step, gap)
}

const distance = "sq(x - xs)"

// contraction is a step that multiplies a criterion by at most factor, and by just that on a linear or quadratic member.
type contraction struct {
	setup, step, criterion string
	factor                 rat
}

func (c contraction) run(R rat, N int) method {
	return method{iterate(c.setup, c.step, c.criterion, c.criterion, R, N), c.factor.pow(N).mul(R.sq())}
}

// runTo takes as many steps as bring the value to about 10^exponent, within what keeps the model small.
func (c contraction) runTo(d dice, exponent int) method {
	const maxSteps = 10
	return c.run(d.unit(), max(1, min(maxSteps, int(float64(exponent)/math.Log10(c.factor.float())))))
}

// gradientStep has the step h/L, and mu = qL > 0. Its factor is max(|1 - hq|, |1 - h|)², for distances and gradients at
// any h, and for values at h <= 2, with a proximal term too (Taylor, Hendrickx and Glineur, 2018).
func gradientStep(d dice, q, h rat) contraction {
	c := contraction{
		setup:  let("L", d.unit()) + let("q", q) + let("h", h),
		step:   "x - h / L * f.grad(x)",
		factor: whole(1).sub(h.mul(q)).sq().max(whole(1).sub(h).sq()),
	}
	criteria := []string{distance}
	if !whole(2).less(h) {
		criteria = append(criteria, "F(x) - F(xs)")
	}
	if d.oneIn(3) {
		c.setup += "f, g = smooth_strongly_convex(q * L, L), convex()\nF = f + g\n"
		c.step = "prox(g, " + c.step + ", h / L)"
	} else {
		c.setup += "f = " + pick(d, "smooth_strongly_convex", "smooth_strongly_convex", "quadratic") + "(q * L, L)\nF = f\n"
		criteria = append(criteria, "sq(f.grad(x))")
	}
	c.setup += "xs = F.minimizer()\n"
	c.criterion = pick(d, criteria...)
	return c
}

// resolventStep has the step h/mu.
func resolventStep(d dice, h rat) contraction {
	setup := pick(d, "A = strongly_convex(mu)\nxs = A.minimizer()\n", "A = strongly_monotone(mu)\nxs = A.zero()\n")
	return contraction{let("mu", d.unit()) + let("h", h) + setup, "prox(A, x, h / mu)", distance, h.plus1().pow(-2)}
}

// forwardStep is worst on the scaled rotation with real part qL and modulus L.
func forwardStep(d dice, q, h rat) contraction {
	setup := let("L", d.unit()) + let("q", q) + let("h", h) + "A = lipschitz_strongly_monotone(q * L, L)\nxs = A.zero()\n"
	return contraction{setup, "x - h / L * A(x)", distance, h.sq().plus1().sub(whole(2).mul(h).mul(q))}
}

func picardStep(q rat) contraction {
	return contraction{let("q", q) + "T = lipschitz(q)\nxs = T.fixed_point()\n", "T(x)", distance, q.sq()}
}

func cocoerciveStep(d dice, h rat) contraction {
	setup := let("beta", d.unit()) + let("h", h) + "A = cocoercive(beta)\nxs = A.zero()\n"
	return contraction{setup, "x - h * beta * A(x)", distance, whole(1).max(whole(1).sub(h).sq())}
}

// sublinearDescent takes steps h/L, with 0 < h < 2. The worst case is a Huber function or a quadratic (Drori and
// Teboulle, 2014; Kim, 2024). With mu = qL > 0, the Huber function gains the curvature mu.
func sublinearDescent(d dice, q, h rat, N int) method {
	L, R := d.unit(), d.unit()
	huber, class := whole(1).div(whole(2*N).mul(h).plus1()), "smooth_convex(L)"
	if q.Sign() > 0 {
		huber = q.div(q.sub(whole(1)).add(whole(1).sub(q.mul(h)).pow(-2 * N)))
		class = fmt.Sprintf("smooth_strongly_convex(%v * L, L)", q)
	}
	setup := let("L", L) + let("h", h) + "f = " + class + "\nxs = f.minimizer()\n"
	return method{
		iterate(setup, "x - h / L * f.grad(x)", distance, "f(x) - f(xs)", R, N),
		L.mul(R.sq()).half().mul(huber.max(whole(1).sub(h).pow(2 * N))),
	}
}

// proximalPoint has the worst case R²/(4 Σ steps), on a multiple of |x| (Taylor, Hendrickx and Glineur, 2017).
func proximalPoint(d dice, step func() rat) method {
	R, N := d.unit(), d.between(1, 4)
	sum, list := whole(0), ""
	for range N {
		s := step()
		sum, list = sum.add(s), list+s.String()+", "
	}
	setup := "steps = [" + list + "]\nf = convex()\nxs = f.minimizer()\n"
	return method{iterate(setup, "prox(f, x, steps[k])", distance, "f(x) - f(xs)", R, N), R.sq().div(whole(4).mul(sum))}
}

// ordinary is a small method with nothing extreme about it.
func ordinary(d dice) method {
	q, h, N := d.hundredths(5, 50), d.hundredths(20, 140), d.between(1, 3)
	switch d.IntN(6) {
	case 0:
		return gradientStep(d, q, h).run(d.unit(), N)
	case 1:
		return resolventStep(d, h).run(d.unit(), N)
	case 2:
		return forwardStep(d, q, h).run(d.unit(), N)
	case 3:
		return proximalPoint(d, func() rat { return d.hundredths(20, 300) })
	}
	return sublinearDescent(d, whole(0), h, N)
}

func tinyRate(d dice) method {
	small := pick(d, d.magnitude(-3, -1), d.magnitude(-7, -3), d.magnitude(-12, -8))
	q := whole(1).sub(small)
	return pick(d,
		gradientStep(d, q, whole(1)),
		gradientStep(d, q, whole(2).div(q.plus1())),
		resolventStep(d, whole(1).div(small)),
		forwardStep(d, q, pick(d, q, whole(1))),
		picardStep(small),
	).runTo(d, -d.between(5, 100))
}

func hugeValue(d dice) method {
	q, h := d.hundredths(1, 99), whole(2).add(pick(d, d.magnitude(0, 2), d.magnitude(2, 10)))
	return pick(d, gradientStep(d, q, h), forwardStep(d, q, h), cocoerciveStep(d, h), picardStep(h)).runTo(d, d.between(5, 60))
}

// edgeOfRange puts mu next to 0 or L, or the step next to 0 or 2/L.
func edgeOfRange(d dice) method {
	q, h, N := d.hundredths(5, 95), d.hundredths(10, 190), d.between(1, 4)
	edge := d.IntN(3)
	if edge != 0 {
		small := d.magnitude(-12, -3)
		q = pick(d, small, whole(1).sub(small))
	}
	if edge != 1 {
		small := d.magnitude(-10, -3)
		h = pick(d, small, whole(2).sub(small))
	}
	switch d.IntN(8) {
	case 0:
		return forwardStep(d, q, h).run(d.unit(), N)
	case 1:
		return proximalPoint(d, func() rat { return d.magnitude(-10, 6) })
	case 2, 3:
		return sublinearDescent(d, whole(0), h, N)
	case 4:
		return sublinearDescent(d, q, h.min(whole(1)), N)
	}
	return gradientStep(d, q, h).run(d.unit(), N)
}

// closeBranches has a value that is the larger of two, which nearly agree.
func closeBranches(d dice) problem {
	eps := d.signed(d.magnitude(-8, -5))
	switch d.IntN(4) {
	case 0:
		// One step of 1.5/L is as bad on the Huber function as on the quadratic.
		return sublinearDescent(d, whole(0), frac(3, 2).add(eps), 1).problem()
	case 1:
		// In values or gradients, the branch of a small mu has much the larger points.
		q := d.magnitude(-8, -1)
		return gradientStep(d, q, whole(2).div(q.plus1()).mul(eps.plus1())).run(d.unit(), d.between(1, 3)).problem()
	}
	// Two runs share one budget, of which the second uses 1/B² a unit.
	q, h := d.hundredths(10, 90), d.hundredths(10, 100)
	N := d.between(0, 2)
	script := let("eps", eps) + let("B", d.magnitude(1, 8)) + let("q", q) + let("h", h) + fmt.Sprintf(`f, g = smooth_strongly_convex(q, 1), smooth_strongly_convex(q, 1)
xs, ys = f.minimizer(), g.minimizer()
x, y = point("x0"), point("y0")
assume(sq(x - xs) + sq(y - ys) / B**2 <= 1)
for k in range(%d):
    x, y = x - h * f.grad(x), y - h * g.grad(y)
measure(sq(x - xs) + (1 + eps) * sq(y - ys) / B**2)
`, N)
	return problem{script, exactly(whole(1).sub(h.mul(q)).pow(2 * N).mul(eps.plus1().max(whole(1))))}
}
