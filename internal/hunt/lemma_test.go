package hunt

import (
	"fmt"
	"math"
)

func lemmaFamilies() []family {
	return []family{solved("lemma/true", trueLemma), solved("lemma/false", falseLemma), solved("lemma/termination", termination)}
}

// lemma is homogeneous, and says that the scalar slack, which its text defines, is never negative.
// On some member the slack is 0 while the square is positive.
type lemma struct{ text, square string }

func anyLemma(d dice) lemma {
	k := max(1, int(math.Pow(10, 7*d.Float64())))
	q, h := d.hundredths(1, 99), d.hundredths(1, 199)
	const smoothConvex = "f = smooth_convex(L)\nxs = f.minimizer()\nx = point(\"x\")\n"
	const descent = smoothConvex + `g = f.grad(x)
y = x - g / L
def V(k, x):
    return k * (f(x) - f(xs)) + L / 2 * sq(x - xs)
`
	l := pick(d,
		// Gradient descent is tight on a constant function, and with its whole decrease on a Huber function.
		lemma{descent + "slack = V(k, x) - V(k + 1, y)\n", "sq(x - xs)"},
		lemma{descent + "slack = V(k, x) - V(k + 1, y) - (k + 1) / (2 * L) * (sq(g) + sq(f.grad(y)))\n", "sq(g)"},
		// The fast gradient method is tight on a constant function.
		lemma{smoothConvex + `z = point("z")
A = k**2 / 4
a = (1 + sqrt(1 + 4 * A)) / 2
y = (A * x + a * z) / (A + a)
g = f.grad(y)
def V(A, x, z):
    return A * (f(x) - f(xs)) + L / 2 * sq(z - xs)
slack = V(A, x, z) - V(A + a, y - g / L, z - a / L * g)
`, "sq(z - xs)"},
		// The fast extragradient method (Lee and Kim, 2021) is tight on the zero operator.
		lemma{`F = lipschitz_strongly_monotone(0, L)
x0, x = point("x0"), point("x")
anchored = x + (x0 - x) / (k + 1)
y = anchored - F(anchored - k / (k + 1) / L * F(x)) / L
def V(k, x):
    return k**2 / (2 * L) * sq(F(x)) - k * dot(F(x), x0 - x)
slack = V(k, x) - V(k + 1, y)
`, "sq(x - x0)"},
		// Halpern's iteration is tight on every isometry.
		lemma{`T = nonexpansive()
x0, x = point("x0"), point("x")
y = x0 / (k + 2) + (k + 1) / (k + 2) * T(x)
def V(k, x):
    return k * (k + 1) / 2 * sq(x - T(x)) - (k + 1) * dot(x - T(x), x0 - x)
slack = V(k, x) - V(k + 1, y)
`, "sq(x - T(x))"},
		// The proximal point method is tight on a multiple of |x|.
		lemma{`f = convex()
xs = f.minimizer()
x = point("x")
y = prox(f, x, 1 / L)
def V(k, x):
    return k / L * (f(x) - f(xs)) + sq(x - xs) / 2
slack = V(k, x) - V(k + 1, y) - (k + 1 / 2) * sq(x - y)
`, "sq(x - y)"},
		// The descent lemma and the contraction of a gradient step are tight on quadratics.
		lemma{let("h", h) + `f = smooth(L)
x = point("x")
g = f.grad(x)
slack = f(x) - f(x - h / L * g) - h * (1 - h / 2) / L * sq(g)
`, "sq(g)"},
		lemma{let("q", q) + let("h", h) + `f = smooth_strongly_convex(q * L, L)
x, y = point("x"), point("y")
slack = max(1 - h * q, h - 1)**2 * sq(x - y) - sq(x - y - h / L * (f.grad(x) - f.grad(y)))
`, "sq(x - y)"},
		// A resolvent is firmly nonexpansive, tightly for the zero operator.
		lemma{`A = monotone()
x, y = point("x"), point("y")
p = prox(A, x, k / L) - prox(A, y, k / L)
slack = dot(p, x - y) - sq(p)
`, "sq(p)"},
		// Jensen's inequality is tight on a constant function.
		lemma{fmt.Sprintf(`f = %s
points = [point("p" + str(i)) for i in range(%d)]
weights = [k + i for i in range(len(points))]
def mean(items):
    return sum([w / sum(weights) * item for w, item in zip(weights, items)])
slack = mean([f(p) for p in points]) - f(mean(points))
`, pick(d, "convex()", "smooth_convex(L)"), d.between(2, 9)), "sq(points[0] - points[1])"},
	)
	l.text = let("L", d.unit()) + fmt.Sprintf("k = %d\n", k) + l.text
	return l
}

// perturbed measures eps times the square, less the slack. The square may be confined to a ball.
func (l lemma) perturbed(eps rat, ball string) string {
	if eps.Sign() == 0 {
		return l.text + ball + "measure(-slack)\n"
	}
	return l.text + ball + let("eps", eps) + "measure(eps * " + l.square + " - slack)\n"
}

func (l lemma) ball(size rat) string { return fmt.Sprintf("assume(%s <= %v)\n", l.square, size) }

// trueLemma has the value 0, which the origin attains.
func trueLemma(d dice) problem {
	l := anyLemma(d)
	room := pick(d, whole(0), whole(0), d.magnitude(-25, 0))
	return problem{l.perturbed(room.neg(), pick(d, "", l.ball(d.unit()))), exactly(whole(0))}
}

// falseLemma is worst on the tight member, scaled to the edge of the ball if there is one.
func falseLemma(d dice) problem {
	l, eps, size := anyLemma(d), d.magnitude(-25, -3), d.unit()
	return pick(d, problem{l.perturbed(eps, ""), unbounded()}, problem{l.perturbed(eps, l.ball(size)), exactly(eps.mul(size))})
}

// termination reaches the solution in one step, or misses it by the factor eps.
func termination(d dice) problem {
	R, N, L := d.unit(), d.between(1, 3), let("L", d.unit())
	const isotropic = "f = smooth_strongly_convex(L, L)\nxs = f.minimizer()\n"
	switch d.IntN(5) {
	case 0:
		gap := pick(d, distance, "f(x) - f(xs)")
		return method{iterate(L+isotropic, "line_search(f, x, [f.grad(x)])[0]", distance, gap, R, N), whole(0)}.problem()
	case 1:
		const set = "C = indicator()\nxs = C.minimizer()\n"
		return method{iterate(set, "project(C, x)", distance, "sq(project(C, x) - x)", R, N), whole(0)}.problem()
	}
	eps := pick(d, whole(0), d.signed(d.magnitude(-25, -3)))
	setup := L + let("eps", eps) + pick(d, isotropic,
		"f = quadratic(L, L)\nxs = f.minimizer()\n",
		"f = restricted_secant(L, L)\nxs = f.minimizer()\n",
		"f = lipschitz_strongly_monotone(L, L)\nxs = f.zero()\n",
		"f = cocoercive_strongly_monotone(L, 1 / L)\nxs = f.zero()\n",
	)
	return contraction{setup, "x - (1 + eps) / L * f.grad(x)", distance, eps.sq()}.run(R, min(N, 2)).problem()
}
