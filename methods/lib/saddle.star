"""Measures for the saddle-point problem L(x, y) = f(x) + <Kx, y> - g(y)."""

def average(points, weights = None):
    """Returns the weighted mean of the points."""
    if not weights:
        return sum(points) / len(points)
    return sum([w * p for w, p in zip(weights, points)]) / sum(weights)

def lagrangian_gap(f, K, g, x, y, xs, ys):
    """Returns L(x, ys) - L(xs, y). It applies K to xs and ys alone, which keeps the model small."""
    return f(x) - f(xs) + dot(x - xs, K.T(ys)) + g(y) - g(ys) - dot(y - ys, K(xs))
