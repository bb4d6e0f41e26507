"""Gradient descent on a smooth convex function."""

# Parameters can be set on the command line, as in: pep bound FILE N=10 gamma=1.5/L
N = param("N", 5, min = 0, doc = "iterations")
L = param("L", 1.0, above = 0, doc = "smoothness")
gamma = param("gamma", 1 / L, above = 0, doc = "step size")

# The class of functions, and how far the start may be from a minimizer.
f = smooth_convex(L)
xs = f.minimizer()
x = point("x0")
assume(sq(x - xs) <= 1)

# The method. Other steps: prox(f, x, step), inexact_prox(f, x, step, "pd1", tol), ...
for k in range(N):
    x = state(x)  # what one step hands to the next; only "pep rate" needs this line
    x = x - gamma * f.grad(x)

# What to maximise.
measure(f(x) - f(xs))

# Optional: the theorem that "pep verify" checks. Change it or delete it when you change the method.
claim(L / (4 * N * L * gamma + 2), tight = True, when = gamma * L <= 1)
