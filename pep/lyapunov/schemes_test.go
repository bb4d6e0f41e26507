package lyapunov_test

// scheme is a method in a form that runs on symbols and on numbers alike. Its parameters are a step a,
// a momentum or mixing weight b, a relative error r, and a weight w in the measure. The state begins with the iterate.
type scheme struct{ name, problem, state, body, measure string }

const (
	oneFunction  = "f1 = smooth_strongly_convex(mu, L)\nf2, h, K = f1, f1, f1\nxs = f1.minimizer()\n"
	twoFunctions = "f1, f2 = smooth_strongly_convex(mu, L), smooth_strongly_convex(mu, L)\nh, K = f1, f1\nxs = (f1 + f2).minimizer()\n"
	composite    = "f1, h = smooth_strongly_convex(mu, L), convex()\nf2, K = f1, f1\nxs = (f1 + h).minimizer()\n"
	constrained  = "f1, h = smooth_strongly_convex(mu, L), indicator()\nf2, K = f1, f1\nxs = (f1 + h).minimizer()\n"
	saddle       = `Y = space("Y")
f1, f2 = smooth_strongly_convex(mu, L), smooth_strongly_convex(mu, L, space = Y)
h, K = f1, linear(L, to = Y)
xs, ys = saddle_point(f1, K, f2)
`
	symbolicOracles = `
def d1(x): return f1.grad(x)
def d2(x): return f2.grad(x)
def p1(x, t): return prox(f1, x, t)
def p2(x, t): return prox(f2, x, t)
def ph(x, t): return prox(h, x, t)
def P(x): return project(h, x)
def A(x): return K(x)
def At(y): return K.T(y)
def C(m):
    c = point()
    assume(sq(c - m) <= r * r * sq(m))
    return c
`
	numericOracles = `
def d1(x): return c1 * x
def d2(x): return c2 * x
def p1(x, t): return x / (1 + t * c1)
def p2(x, t): return x / (1 + t * c2)
def ph(x, t): return x / (1 + t * ch)
def P(x): return x
def A(x): return sigma * L * x
def At(y): return A(y)
def C(m): return gain * m
`
)

// schemes has an odd length, so that taking every second one reaches all.
var schemes = []scheme{
	{"error-feedback", oneFunction, "x, e", "m = e + a / L * d1(x); c = C(m); x, e = x - c, m - c", "sq(x - xs - e) + sq(e) / r"},
	{"error-feedback-distance", oneFunction, "x, e", "m = e + d1(x); c = C(m); x, e = x - a / L * c, m - c", "sq(x - xs)"},
	{"ef21", oneFunction, "x, d", "x = x - a / L * d; d = d + C(d1(x) - d)", "f1(x) - f1(xs) + w / L * sq(d - d1(x))"},
	{
		"ef21-two-workers", twoFunctions, "x, u, v",
		"x = x - a / L * (u + v) / 2; u, v = u + C(d1(x) - u), v + C(d2(x) - v)", "sq(x - xs)",
	},
	{
		"gradient-tracking", twoFunctions, "x, y, u",
		"g, e = d1(x) + u, d2(y) - u; m = (1 - b) / 2; x, y, u = x + m * (y - x) - a / L * g / 2, y + m * (x - y) - a / L * e / 2, u + m * (e - g)",
		"sq(x - xs) + sq(y - xs)",
	},
	{
		"extra", twoFunctions, "x, y, u",
		"m = (1 - b) / 2 * (y - x); x, y, u = x + m - a / L * d1(x) - u, y - m - a / L * d2(y) + u, u - m / 2",
		"sq(x - xs) + sq(y - xs) + w * sq(u + a / L * d1(xs))",
	},
	{"ef21-projected", constrained, "x, d", "x = P(x - a / L * d); d = d + C(d1(x) - d)", "sq(x - xs)"},
	{"admm", composite, "x, u", "z = (1 + b) * p1(x - u, 5 * a / L) - b * x; x = ph(z + u, 5 * a / L); u = u + z - x", "sq(x - xs)"},
	{"douglas-rachford", composite, "z", "x = p1(z, 5 * a / L); z = z + (1 + b) * (ph(2 * x - z, 5 * a / L) - x)", "sq(z - xs - 5 * a / L * d1(xs))"},
	{
		"primal-dual", saddle, "x, dual",
		"z = p1(x - a / L * At(dual), a / L); x, dual = z, p2(dual + a / L * A(z + b * (z - x)), a / L)", "sq(x - xs) + w * sq(dual - ys)",
	},
	{"heavy-ball", oneFunction, "x, m", "m = b * m + d1(x); x = x - a * (1 - b) / L * m", "f1(x) - f1(xs) + w * a / L * sq(m)"},
	{
		"nesterov", oneFunction, "x, z",
		"y = x + r / (1 + r) * (z - x); g = d1(y); x, z = y - g / L, z + r * (y - z) - g / (r * L)", "f1(x) - f1(xs) + r * r * L / 2 * sq(z - xs)",
	},
	{"inertial-prox", composite, "x, p", "y = x + b * (x - p); x, p = ph(y - a / L * d1(y), a / L), x", "f1(x) + h(x) - f1(xs) - h(xs)"},
	{"delayed-point", oneFunction, "x, p, q", "x, p, q = x - a / L * d1(q) / 2, x, p", "sq(x - xs)"},
	{"delayed-gradient", oneFunction, "x, g", "x, g = x - a / L * g, d1(x)", "sq(x - xs) + w * sq(g / L)"},
	{"inexact-gradient", oneFunction, "x", "x = x - a / L * C(d1(x))", "sq(d1(x))"},
	{"inexact-momentum", oneFunction, "x, p", "x, p = x + b / 2 * (x - p) - a / L * C(d1(x)) / 2, x", "f1(x) - f1(xs)"},
}
