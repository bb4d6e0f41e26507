# A vector is a linear form in one symbol for each unknown vector, and an inner product is the product of two.
# Two quadratic forms are equal in every dimension exactly if they are equal as such polynomials.
# The hypotheses are written out below, for the reader to compare with the theorem.
import sys

from sympy import QQ, Dummy, Rational, ring

if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
sys.setrecursionlimit(100000)


def Q(text):
    return QQ.from_sympy(Rational(text))


def require(condition, message):
    if not condition:
        sys.exit("INVALID: " + message)


def declare(vectors, numbers):
    global polynomials, subspaces
    names = list(vectors) + numbers
    polynomials, *symbols = ring([Dummy() for _ in names] or [Dummy()], QQ)
    subspaces = list(vectors.values())
    return dict(zip(names, symbols))


def part(u, subspace):
    terms = polynomials(u).items()
    return polynomials({powers: c for powers, c in terms if subspaces[powers.index(1)] == subspace})


def dot(u, w):
    return sum(part(u, subspace) * part(w, subspace) for subspace in set(subspaces))


def sq(u):
    return dot(u, u)


def equality(weight, value):
    return weight * value


def inequality(weight, value):
    require(weight >= 0, "the weight of an inequality is negative")
    return weight * value


def matrix_inequality(weight, matrix):
    """Returns the trace of the product of two symmetric matrices, given by their lower triangles."""
    rest = weight
    while rest:  # complete one square after another
        pivot, column = rest[0][0], [row[0] for row in rest[1:]]
        require(pivot > 0 or pivot == 0 and not any(column), "a weight is not positive semidefinite")
        rest = [[x - column[i] * column[j] / (pivot or 1) for j, x in enumerate(row[1:])] for i, row in enumerate(rest[1:])]
    return sum((1 if i == j else 2) * w * matrix[i][j] for i, row in enumerate(weight) for j, w in enumerate(row))


def verify(measures, constraints, squares, slack, bound):
    require(sum(weight for weight, _ in measures) == 1, "the weights of the measures do not add up to 1")
    require(slack >= 0, "the slack is negative")
    total = sum(inequality(weight, value) for weight, value in measures) + sum(constraints)
    total += sum(inequality(weight, sq(u)) for weight, u in squares) + slack
    require(total - bound == 0, "the identity does not hold")
    print("The identity and the signs hold. The bound is", bound)
