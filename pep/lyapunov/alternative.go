package lyapunov

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// alternative seeks one of two things that exclude each other, in a margin program without its margin and its constants:
// variables whose sums of squares S are all definite, which is a V, or a dual point Z that is, which is a certificate.
//
// Near the best rate either set is a sliver, whose width is a power of the distance to that rate, and no margin tells it
// from nothing. So this interior-point method has no objective, and keeps the data in the Nesterov-Todd coordinates of its
// iterate, where Z = S = diag(lambda) is near the identity. The S that variables give form a subspace, and the Z that meet
// the equations its complement, so each of Mehrotra's directions is one projection.
type alternative struct {
	*marginProgram
	equations, unpinned []int
	iterations          int
	// scaling has the factors R of Z = R diag(lambda) R'.
	scaling dualPoint
	lambda  []float64
	space   *subspace
	// primal and dual are the projections of the iterate on the subspace and on its complement.
	primal, dual symmetric
}

func (p *marginProgram) newAlternative() *alternative {
	a := &alternative{marginProgram: p, equations: p.independentEquations(), unpinned: p.unpinnedValues(), scaling: p.centre()}
	for _, factor := range a.scaling.factors {
		a.lambda = append(a.lambda, slices.Repeat([]float64{1}, factor.Rows)...)
	}
	return a
}

func (a *alternative) primalIsDefinite() bool { return a.lowest(a.primal) > 0 }

func (a *alternative) dualIsDefinite() bool { return a.lowest(a.dual) > 0 }

// variables returns those of the primal projection.
func (a *alternative) variables() []float64 { return a.space.variables(a.iterate()) }

// dualPoint returns the dual projection if it is definite, and else the iterate.
func (a *alternative) dualPoint() (z dualPoint, definite bool) {
	point := a.iterate()
	if definite = a.dualIsDefinite(); definite {
		point = a.dual
	}
	z.values = a.scaling.values
	for b, root := range a.unpack(point) {
		definite = cholesky(root) && definite
		z.factors = append(z.factors, times(a.scaling.factors[b], root))
	}
	return z, definite
}

// step moves to the next iterate and projects it. It reports false if there is no more to gain.
func (a *alternative) step() bool {
	const maxIterations, converged = 120, 1e-2
	if a.iterations > 0 && (a.iterations >= maxIterations || !(min(length(a.primal), length(a.dual)) > converged) || !a.advance()) {
		return false
	}
	a.iterations++
	a.space = a.newSubspace(a.check(a.scaling), a.equations, a.unpinned)
	a.primal = a.space.project(a.iterate())
	a.dual = combine(1, a.iterate(), -1, a.primal)
	a.scaling.values = a.space.values(a.dual)
	return true
}

func (a *alternative) advance() bool {
	const toBoundary = 0.9
	longest := func(dz, ds symmetric) float64 { return 1 / max(-a.lowest(dz), -a.lowest(ds), 1e-3) }
	sigma := math.Pow(1-min(1, longest(combine(-1, a.primal, 0, nil), combine(-1, a.dual, 0, nil))), 3)
	sum := a.corrector(sigma)
	dz := combine(1, combine(1, sum, -1, a.space.project(sum)), 1-sigma, combine(1, a.dual, -1, a.primal))
	ds := combine(1, sum, -1, dz)
	step := min(1, toBoundary*longest(dz, ds))
	return a.rescale(combine(1, a.iterate(), step, dz), combine(1, a.iterate(), step, ds))
}

// corrector returns dz + ds, which solves lambda∘(dz + ds) = sigma - lambda² - primal∘dual.
func (a *alternative) corrector(sigma float64) (sum symmetric) {
	lambda, dual := a.lambda, a.unpack(a.dual)
	for b, primal := range a.unpack(a.primal) {
		m := dense.New(primal.Rows, primal.Rows)
		for i := range m.Rows {
			for j := range i + 1 {
				product := dense.Dot(primal.Row(i), dual[b].Row(j)) + dense.Dot(primal.Row(j), dual[b].Row(i))
				m.Set(i, j, -product/(lambda[i]+lambda[j]))
			}
			m.Row(i)[i] += sigma/lambda[i] - lambda[i]
		}
		sum, lambda = sum.with(m), lambda[m.Rows:]
	}
	return sum
}

// rescale takes the coordinates in which z and s are the same diagonal matrix, of mean square 1.
func (a *alternative) rescale(z, s symmetric) bool {
	lambda, slacks := a.lambda, a.unpack(s)
	for b, root := range a.unpack(z) {
		n := root.Rows
		if !cholesky(root) {
			return false
		}
		turn := times(times(root.Transposed(), slacks[b]), root)
		turn.MirrorLower()
		if !dense.SymEigen(turn, lambda[:n]) || !(lambda[0] > 0) {
			return false
		}
		a.scaling.factors[b] = times(a.scaling.factors[b], times(root, turn.Transposed()))
		scaleColumns(a.scaling.factors[b], lambda, -0.25)
		lambda = lambda[n:]
	}
	for i, square := range a.lambda {
		a.lambda[i] = math.Sqrt(square)
	}
	dense.Scale(math.Sqrt(float64(len(a.lambda)))/length(a.lambda), a.lambda)
	return true
}

// lowest returns the least eigenvalue of x, relative to the iterate.
func (a *alternative) lowest(x symmetric) float64 {
	least, lambda := math.Inf(1), a.lambda
	for _, m := range a.unpack(x) {
		scaleColumns(m, lambda, -0.5)
		m = m.Transposed()
		scaleColumns(m, lambda, -0.5)
		least, lambda = min(least, dense.MinEigen(m)), lambda[m.Rows:]
	}
	return least
}

// symmetric holds the lower triangles of blocks, with √2 off the diagonal so that it keeps their inner product.
type symmetric []float64

func (x symmetric) with(block dense.Matrix) symmetric {
	for i := range block.Rows {
		for _, entry := range block.Row(i)[:i] {
			x = append(x, math.Sqrt2*entry)
		}
		x = append(x, block.At(i, i))
	}
	return x
}

func (a *alternative) unpack(x symmetric) (blocks []dense.Matrix) {
	for _, factor := range a.scaling.factors {
		m := dense.New(factor.Rows, factor.Rows)
		for i := range m.Rows {
			for j, entry := range x[:i] {
				m.Set(i, j, entry/math.Sqrt2)
				m.Set(j, i, entry/math.Sqrt2)
			}
			m.Set(i, i, x[i])
			x = x[i+1:]
		}
		blocks = append(blocks, m)
	}
	return blocks
}

func (a *alternative) iterate() (x symmetric) {
	lambda := a.lambda
	for _, factor := range a.scaling.factors {
		for i, l := range lambda[:factor.Rows] {
			x = append(append(x, make([]float64, i)...), l)
		}
		lambda = lambda[factor.Rows:]
	}
	return x
}

// combine returns a·x + b·y.
func combine(a float64, x symmetric, b float64, y symmetric) symmetric {
	sum := slices.Clone(x)
	dense.Scale(a, sum)
	dense.Axpy(b, y, sum[:len(y)])
	return sum
}

// cholesky replaces a definite matrix by its lower triangular factor.
func cholesky(m dense.Matrix) bool {
	definite := dense.Cholesky(m)
	for i := range m.Rows {
		clear(m.Row(i)[i+1:])
	}
	return definite
}

func times(a, b dense.Matrix) dense.Matrix {
	product := dense.New(a.Rows, b.Cols)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, a, b, 0, product)
	return product
}

func scaleColumns(m dense.Matrix, by []float64, power float64) {
	for j, c := range by[:m.Cols] {
		factor := math.Pow(c, power)
		for i := range m.Rows {
			m.Row(i)[j] *= factor
		}
	}
}
