"""Kim's accelerated proximal point method on a monotone operator.

Kim, 2021.
"""

N = param("N", 5, min = 1, doc = "iterations")
alpha = param("alpha", 1.0, above = 0, doc = "proximal step")

A = monotone()
xs = A.zero()
x = point("x0")
assume(sq(x - xs) <= 1)

start, y, before = x, x, x
for k in range(1, N + 1):
    x, previous = prox(A, y, alpha), x
    residual = x - y
    y, before = x + (k - 1) / (k + 1) * (x - 2 * previous + before), y
    invariant(lambda: [before == x - residual, residual == -alpha * A(x), (k + 1) * y == start + k * (x + residual)])
    invariant(lambda: k * sq(residual) <= dot(residual, x - start))

measure(sq(residual))
claim(1 / N**2, tight = True, source = "Kim")
