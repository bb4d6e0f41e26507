"""ITEM, the information-theoretic exact method, on a smooth strongly convex function.

Taylor and Drori, 2022.
"""

N = param("N", 3, min = 0, doc = "iterations")
L = param("L", 1.0, above = 0, doc = "smoothness")
mu = param("mu", L / 10, min = 0, below = L, doc = "strong convexity")

f = smooth_strongly_convex(mu, L)
xs = f.minimizer()
z = point("z0")
assume(sq(z - xs) <= 1)

q = mu / L

def slack(y, x):
    """Returns the slack of the interpolation inequality between y and xs, where x = y - f'(y)/L."""
    return f(y) - f(xs) - sq(f.grad(y)) / (2 * L) - mu / (2 * (1 - q)) * sq(x - xs)

x, A = z, 0
for k in range(N):
    A, before = ((1 + q) * A + 2 * (1 + sqrt((1 + A) * (1 + q * A)))) / (1 - q)**2, A
    beta = before / ((1 - q) * A)
    delta = ((1 - q)**2 * A - (1 + q) * before) / (2 * (1 + q + q * before))
    y = (1 - beta) * z + beta * x
    x = y - f.grad(y) / L
    z = (1 - q * delta) * z + q * delta * y - delta / L * f.grad(y)
    invariant(lambda: [x == y - f.grad(y) / L, (1 + q * A) * sq(z - xs) + (1 - q) * A / L * slack(y, x) <= 1])

measure(sq(z - xs))
claim(1 / (1 + q * A), tight = True, source = "Taylor and Drori")
