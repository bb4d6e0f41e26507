package chain

import (
	"math"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// cone is a block's part of the iterate. Each iteration changes the block's basis, and its vectors in place, so that the
// primal and dual matrices become one diagonal matrix. Small eigenvalues keep their relative accuracy that way.
type cone struct {
	*block
	// These matrices are packed. residual is that of the dual equation, and target the sum that the two steps must have.
	primal, dual, residual, target, primalStep, dualStep []float64
	// lambda is the diagonal, after rescale.
	lambda []float64
	// In the first basis the primal matrix is basis·primal·basis', and the dual one inverse'·dual·inverse.
	basis, inverse dense.Matrix
	isDefinite     bool
	// byRow has a number for each of the block's rows, and products one for each pair of them.
	byRow    []float64
	products []pair
}

func newCone(b *block, primal, dual float64) cone {
	c := cone{block: b, lambda: make([]float64, b.order), basis: dense.Identity(b.order), inverse: dense.Identity(b.order)}
	c.byRow = make([]float64, len(b.rows))
	vectors := dense.New(6, len(b.objective))
	for i, v := range []*[]float64{&c.primal, &c.dual, &c.residual, &c.target, &c.primalStep, &c.dualStep} {
		*v = vectors.Row(i)
	}
	for i := range b.order {
		c.primal[system.Packed(i, i)], c.dual[system.Packed(i, i)] = primal, dual
	}
	return c
}

// factors returns F and H such that, in the first basis, the primal matrix is F F' and the dual one H' H.
func (c *cone) factors() (primal, dual dense.Matrix, ok bool) {
	primal, dual = unpack(c.primal, dense.New(c.order, c.order)), unpack(c.dual, dense.New(c.order, c.order))
	if !lowerFactor(primal) || !lowerFactor(dual) {
		return primal, dual, false
	}
	return system.Times(c.basis, primal), system.Times(dual.Transposed(), c.inverse), true
}

// workspace has room for a few small matrices, and holds the longest steps that its cones allow.
type workspace struct {
	storage      [4][]float64
	steps        []pair
	primal, dual float64
}

func (w *workspace) matrix(number, rows, cols int) dense.Matrix {
	if len(w.storage[number]) < rows*cols {
		w.storage[number] = make([]float64, rows*cols)
	}
	return dense.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: w.storage[number][:rows*cols]}
}

func (w *workspace) matrices(order int) (a, b, c dense.Matrix) {
	return w.matrix(0, order, order), w.matrix(1, order, order), w.matrix(2, order, order)
}

// lowerFactor overwrites m with its Cholesky factor, zeros included.
func lowerFactor(m dense.Matrix) bool {
	ok := dense.Cholesky(m)
	clearUpper(m)
	return ok
}

func clearUpper(m dense.Matrix) {
	for i := range m.Rows {
		clear(m.Row(i)[i+1:])
	}
}

// rescale changes the basis by the Nesterov-Todd scaling R, and reports whether both matrices are definite.
// With primal = L L' and L' dual L = V Λ² V', R is L V / √Λ, and its inverse is V' L' dual / Λ√Λ.
func (c *cone) rescale(w *workspace) bool {
	l, v, product := w.matrices(c.order)
	if !lowerFactor(unpack(c.primal, l)) {
		return false
	}
	dense.Gemm(dense.Trans, dense.NoTrans, 1, l, unpack(c.dual, v), 0, product)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, product, l, 0, v)
	if v.MirrorLower(); !dense.SymEigen(v, c.lambda) || !(c.lambda[0] > 0) {
		return false
	}
	for i, square := range c.lambda {
		c.lambda[i] = math.Sqrt(square)
		dense.Scale(1/math.Sqrt(c.lambda[i]), v.Row(i))
	}
	r := w.matrix(3, c.order, c.order)
	dense.Gemm(dense.NoTrans, dense.Trans, 1, l, v, 0, r)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, v, product, 0, l)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, l, c.inverse, 0, product)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, c.basis, r, 0, v)
	c.inverse.CopyFrom(product)
	c.basis.CopyFrom(v)
	clear(c.primal)
	for i, lambda := range c.lambda {
		dense.Scale(1/lambda, c.inverse.Row(i))
		c.primal[system.Packed(i, i)] = lambda
	}
	copy(c.dual, c.primal)
	old := w.matrix(0, 2*len(c.terms), c.order)
	vectors := old
	copy(old.Data, c.vectors)
	vectors.Data = c.vectors
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, old, r, 0, vectors)
	c.expand()
	return true
}

// aim sets the target for the point mu of the central path, with the second-order term of the last steps if asked.
func (c *cone) aim(w *workspace, mu float64, correct bool) {
	clear(c.target)
	if correct {
		x, s, product := w.matrices(c.order)
		dense.Gemm(dense.NoTrans, dense.NoTrans, 1, unpack(c.primalStep, x), unpack(c.dualStep, s), 0, product)
		for i, lambda := range c.lambda {
			for j := range i {
				c.target[system.Packed(i, j)] = -math.Sqrt2 * (product.At(i, j) + product.At(j, i)) / (lambda + c.lambda[j])
			}
			c.target[system.Packed(i, i)] = -product.At(i, i) / lambda
		}
	}
	for i, lambda := range c.lambda {
		c.target[system.Packed(i, i)] += mu/lambda - lambda
	}
}

// reach returns the longest step, up to most, that keeps lambda + length·step semidefinite.
func (c *cone) reach(w *workspace, step []float64, most float64) float64 {
	m, _, _ := w.matrices(c.order)
	unpack(step, m)
	// Most blocks allow the step, which an elimination shows at less cost than an eigenvalue.
	if isDefinite(m, c.lambda, most) {
		return most
	}
	unpack(step, m)
	for i, a := range c.lambda {
		for j, b := range c.lambda {
			m.Row(i)[j] /= math.Sqrt(a * b)
		}
	}
	return 1 / max(1/most, -dense.MinEigen(m))
}

// isDefinite reports whether diag(lambda) + length·m is positive definite. It destroys m.
func isDefinite(m dense.Matrix, lambda []float64, length float64) bool {
	n, data := m.Rows, m.Data
	for i := range n {
		pivot := data[i*n+i] + lambda[i]/length
		if !(pivot > 0) {
			return false
		}
		row := data[i*n : (i+1)*n]
		for j := i + 1; j < n; j++ {
			factor, below := row[j]/pivot, data[j*n:(j+1)*n]
			for k := j; k < len(row); k++ {
				below[k] -= factor * row[k]
			}
		}
	}
	return true
}

// gapAfter returns the inner product of the two matrices after steps of these lengths.
func (c *cone) gapAfter(primal, dual float64) float64 {
	gap := primal * dual * dense.Dot(c.primalStep, c.dualStep)
	for i, lambda := range c.lambda {
		at := system.Packed(i, i)
		gap += lambda * (lambda + primal*c.primalStep[at] + dual*c.dualStep[at])
	}
	return gap
}
