"""The nested primal-dual method for f(u) + h(u) + g(Au), with a fixed number of inner steps.

Chen and Loris, Algorithm 1. A positive smin drops h, as their Theorem 3.2 does.
start=cold restarts every inner loop from v = 0, which their theorems do not cover.
"""

N = param("N", 2, min = 1, doc = "outer iterations")
kmax = param("kmax", 2, min = 1, doc = "inner iterations")
L = param("L", 1.0, above = 0, doc = "smoothness of f")
mu = param("mu", 0.0, min = 0, max = L, doc = "strong convexity of f")
norm = param("norm", 1.0, above = 0, doc = "norm of A")
smin = param("smin", 0.0, min = 0, max = norm, doc = "coercivity: |A'v| >= smin |v|")
alpha = param("alpha", 1 / L, above = 0, doc = "outer step")
beta = param("beta", 0.9 / norm**2, above = 0, doc = "inner step")
start = param("start", "warm", choices = ["warm", "cold"], doc = "start of each inner loop")

V = space("V")
A = linear(norm, smin, to = V)
f = smooth_strongly_convex(mu, L)
h = convex() if smin == 0 else None
g_conj = convex(space = V)
us, vs = saddle_point(f + h if h else f, A, g_conj)

def prox_h(u):
    return prox(h, u, alpha) if h else u

def energy(u, v):
    return beta * sq(u - us) + alpha**2 / kmax * sq(v - vs)

u = point("u0")
v = point("v0", V) if start == "warm" else 0
assume(energy(u, v) <= 1)

for n in range(N):
    if start == "cold":
        u = state(u)
        v = 0
    else:
        u, v = state(u, v)
    a = u - alpha * f.grad(u)
    inner = prox_h(a - alpha * A.T(v))
    total = 0
    for k in range(kmax):
        v = prox(g_conj, v + beta / alpha * A(inner), beta / alpha)
        inner = prox_h(a - alpha * A.T(v))
        total += inner
    u = total / kmax

measure(energy(u, v))
claim(
    max(1 + mu * alpha * (alpha * L - 2), 1 - beta * smin**2)**N,
    when = start == "warm" and alpha * L < 2 and beta * norm**2 < 1,
    source = "Theorem 3.2, with the factor of its proof" if mu > 0 and smin > 0 else "Theorem 3.1, inequality (28)",
)
