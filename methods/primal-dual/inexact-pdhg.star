"""The inexact primal-dual method for the saddle point of <Kx, y> + f(x) + g(x) - h(y).

Rasch and Chambolle, hal-02489330: variant is basic (18), primal (33), dual (section 3.4) or linear (37),
and type=0 is the scheme (51). A claim marked "adapted" is not in the paper; printed=true claims the paper's own.
"""

load("@saddle.star", "average", "lagrangian_gap")

N = param("N", 4, min = 1, doc = "iterations")
variant = param("variant", "basic", choices = ["basic", "primal", "dual", "linear"], doc = "step rule")
kind = param("type", 2, choices = [0, 1, 2, 3], doc = "type of the primal approximation")
L = param("L", 1.0, above = 0, doc = "norm of K")
Lf = param("Lf", 0.0, min = 0, doc = "smoothness of f, which is absent if 0")
gamma = param("gamma", 1.0 if variant in ["primal", "linear"] else 0.0, min = 0, doc = "strong convexity of g")
mu = param("mu", 1.0 if variant in ["dual", "linear"] else 0.0, min = 0, doc = "strong convexity of h")

if variant == "linear" and gamma * mu > 0:
    longest = (gamma - Lf + sqrt((gamma + Lf)**2 + 4 * gamma * L**2 / mu)) / (2 * gamma * (Lf + L**2 / mu))
    tau = param("tau", longest, above = 0, doc = "primal step")
    sigma = param("sigma", gamma * tau / mu, above = 0, doc = "dual step")
else:
    margin = 0.9 if variant == "basic" else 1
    tau = param("tau", margin / (L + Lf), above = 0, doc = "first primal step")
    sigma = param("sigma", margin**2 * (1 - tau * Lf) / (tau * L**2), above = 0, doc = "first dual step")

eps = schedule("eps", 0.0, N, min = 0, doc = "precision of the primal step")
delta = schedule("delta", 0.0, N, min = 0, doc = "precision of the dual step, which is of type 2")
err = schedule("err", 0.0, N, min = 0, doc = "norm of the error in the gradient")
goal = param("measure", "gap", choices = ["gap", "any-gap", "distance"], doc = "ergodic gap at a saddle point or at any point; squared distance of x, or of y in the dual variant")
box = param("box", False, doc = "take steps that the theorems do not cover: the printed 2 mu in the dual variant, inexact centres for type 0")
printed = param("printed", False, doc = "claim the bounds as the paper states them, under its hypotheses")
if kind == 0 and (variant != "basic" or Lf > 0 or max(err) > 0):
    fail("type=0 needs variant=basic, Lf=0 and err=0")

# The steps, and the ergodic weights w, for n = 0..N.
taus, sigmas, thetas, w = [tau], [sigma], [1 / (1 + gamma * tau) if variant == "linear" else 1], [1]
for n in range(N):
    theta = {
        "basic": 1,
        "primal": 1 / sqrt(1 + gamma * taus[n]),
        "dual": 1 / sqrt(1 + (2 if box else 1) * mu * sigmas[n]),
        "linear": 1 / (1 + gamma * tau),
    }[variant]
    shrink = {"primal": theta, "dual": 1 / theta}.get(variant, 1)
    taus.append(taus[n] * shrink)
    sigmas.append(sigmas[n] / shrink)
    thetas.append(theta)
    w.append(w[n] / theta)

Y = space("Y")
K = linear(L, to = Y)
g = strongly_convex(gamma) if gamma > 0 else convex()
h = strongly_convex(mu, space = Y) if mu > 0 else convex(space = Y)
f = smooth_convex(Lf) if Lf > 0 else 0 * g
xs, ys = (point("xs"), point("ys", Y)) if goal == "any-gap" else saddle_point(f + g, K, h)
x, y = point("x0"), point("y0", Y)
assume(sq(x - xs) <= 1)
assume(sq(y - ys) <= 1)

x_before, y_before, primal, dual = x, y, [], []
for n in range(N):
    if kind == 0:
        x, y, y_before = state(x, y, y_before)
        step = inexact_prox(g, x - tau * K.T(2 * y - y_before), tau, "type0", eps[n])
        y, y_before = inexact_prox(h, y + sigma * K(step.x), sigma, "type2", delta[n]).x, y
        x = step.x if box else step.u
        primal.append(step.u)
    else:
        x, x_before, y = state(x, x_before, y)
        y = inexact_prox(h, y + sigmas[n] * K(x + thetas[n] * (x - x_before)), sigmas[n], "type2", delta[n]).x
        d = inexact_grad(f, x, err[n]) if err[n] > 0 else f.grad(x)
        x, x_before = inexact_prox(g, x - taus[n] * (K.T(y) + d), taus[n], "type%d" % kind, eps[n]).x, x
        primal.append(x)
    dual.append(y)

if goal != "distance":
    x_mean, y_mean = average(primal, w[:N]), average(dual, w[:N])
    measure(lagrangian_gap(f + g, K, h, x_mean, y_mean, xs, ys))
elif variant == "dual":
    measure(sq(y - ys))
else:
    measure(sq(x - xs))

# Every theorem bounds the measure by scale * radius^2. In the proofs |x_n - x*|^2 has the weight metric[n].
T = sum(w[:N])
metric = [w[n] * tau / taus[n] for n in range(N + 1)]
coupling = tau * sigma * L**2
if goal != "distance":
    scale = 1 / (2 * tau * T)
elif variant == "dual":
    scale = sigmas[N] / (taus[N] * (1 - coupling * theta**2)) if coupling * theta**2 < 1 else inf
else:
    scale = 1 / metric[N]

# The terms of the paper's A, which move the centre of a step, and of its B, which lose value.
# For type 0 the precision of (51) is kappa = sigma tau eps L^2; the text defines it as tau eps L^2 / sigma.
if kind == 0:
    shifts = [tau * L * sqrt(2 * sigma * e) for e in eps]
else:
    shifts = [tau * w[n] * (err[n] + (sqrt(2 * eps[n] / taus[n]) if kind != 2 else 0)) for n in range(N)]
primal_loss = [tau * w[n] * eps[n] if kind in [1, 2] else 0 for n in range(N)]
dual_loss = [tau * w[n] * delta[n] for n in range(N)]
A = sum(shifts) / (sigma if kind == 0 and printed else sqrt(metric[N]))
B = sum(primal_loss + dual_loss)
stated = scale * (1 + sqrt(tau / sigma) + 2 * A + sqrt((4 if variant in ["primal", "dual"] else 2) * B))**2

# The adapted bound (docs/theorems.md): each shift has the weight of its own
# step, and an eps-subgradient of a strongly convex term costs more than eps.
radius = sqrt(1 + tau / sigma)
for n in range(N):
    a = shifts[n] / sqrt(metric[n + 1])
    radius = a + sqrt(radius**2 + a**2 + 2 * (primal_loss[n] + dual_loss[n]))
if goal != "distance":
    radius += sqrt(2 * sum({"basic": [], "primal": primal_loss, "dual": dual_loss, "linear": primal_loss + dual_loss}[variant]))
proved = scale * radius**2

bound, adapted = (stated, "") if printed or proved <= stated else (proved, "adapted from ")
uniform = scale * (1 + tau / sigma + 2 * B)  # holds at any point, not only a saddle point
plain = Lf == 0 and max(err) == 0

if variant == "basic" and plain and kind == 2 and goal != "distance":
    claim(uniform, when = coupling < 1, source = "Theorem 3")
elif variant == "dual":
    # Theorem 6 has three hypotheses. The first is hardest at the last theta, and the steps meet the second.
    third_hypothesis_ratio = min([(1 + mu * sigmas[n]) * sigmas[n + 1] * thetas[n + 1] / sigmas[n] for n in range(N)])
    if goal != "any-gap":
        claim(bound, when = plain and coupling * theta**2 <= 1 and third_hypothesis_ratio >= 1, source = adapted + "Theorem 6")
    elif plain and kind == 2:
        claim(uniform, when = coupling * theta**2 <= 1 and third_hypothesis_ratio >= 1 and (printed or mu * max(delta) == 0), source = "Remark 5")
elif goal == "any-gap":
    pass  # the other theorems are for a saddle point
elif kind == 0:
    # The run is one of (51) only with exact centres, and a kappa that covers the error of the dual step.
    claim(
        stated,
        when = goal == "gap" and coupling < 1 and (max(eps) == 0 or not box and (sigma <= 1 or not printed)),
        source = "Corollary 5" if printed else "Corollary 5, with kappa = sigma tau eps L^2",
    )
elif variant == "basic":
    claim(stated, when = tau * Lf + coupling < 1, source = "Theorem 1" if goal == "gap" else "(24) in the proof of Theorem 1")
elif variant == "primal":
    claim(bound, when = tau * Lf + coupling <= 1, source = adapted + "Theorem 5")
elif printed:
    claim(bound, when = isclose(gamma * tau, mu * sigma) and tau * Lf + coupling * theta**2 <= 1, source = "Theorem 7, as printed")
else:
    claim(bound, when = isclose(gamma * tau, mu * sigma) and tau * Lf + coupling * theta <= 1, source = adapted + "Theorem 7")
