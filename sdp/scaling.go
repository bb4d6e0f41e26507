package sdp

import (
	"math"

	"github.com/gopep/gopep/internal/dense"
)

// shrinkage returns the largest t for which Λ + d/t leaves the cone's interior, or 0 if none does.
func (b *block) shrinkage(d dense.Matrix, work dense.Matrix) float64 {
	inverseRoots := make([]float64, b.n)
	for i, l := range b.lambda {
		inverseRoots[i] = 1 / math.Sqrt(l)
	}
	for i, left := range inverseRoots {
		to := work.Row(i)
		for j, value := range d.Row(i) {
			to[j] = value * left * inverseRoots[j]
		}
	}
	// A step ends at least 2% short of the boundary, and move checks it.
	const tolerance = 2e-3
	return max(0, -dense.EstimateMinEigen(work, tolerance))
}

// complementarity sets out to Λ \ (target·I - Λ² - ds∘dz), with ∘ the symmetrised product.
func (b *block) complementarity(target float64, ds, dz, out dense.Matrix) {
	dense.Gemm(dense.NoTrans, dense.NoTrans, -1, ds, dz, 0, out)
	addTranspose(out)
	for i, li := range b.lambda {
		row := out.Row(i)
		for j, lj := range b.lambda {
			row[j] /= li + lj
		}
		row[i] += target/li - li
	}
}

// prepare finds the scaling of the point Λ + step·ds, Λ + step·dz, for commit to adopt.
//
// With Z = LL' and L'SL = VΛ²V', the new scaling is LVΛ^(-1/2). Near the central path
// L'SL is close to a multiple of the identity, so no singular value decomposition is needed.
func (b *block) prepare(step float64, ds, dz dense.Matrix) (lambda []float64, ok bool) {
	factor, middle, work := b.square[0], b.square[1], b.square[2]
	b.moved(step, dz, factor)
	b.moved(step, ds, middle)
	if !dense.Cholesky(factor) {
		return nil, false
	}
	for i := range b.n {
		clear(factor.Row(i)[i+1:])
	}
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, middle, factor, 0, work)
	dense.GemmLower(dense.Trans, dense.NoTrans, 1, factor, work, 0, middle)
	middle.MirrorLower()
	lambda = make([]float64, b.n)
	if !dense.SymEigen(middle, lambda) || !(lambda[0] > 0) {
		return nil, false
	}
	for i := range lambda {
		lambda[i] = math.Sqrt(lambda[i])
		dense.Scale(1/math.Sqrt(lambda[i]), middle.Row(i))
	}
	dense.Gemm(dense.NoTrans, dense.Trans, 1, factor, middle, 0, work)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, b.rows, work, 0, b.spare)
	return lambda, true
}

// lastRescaling returns the rows of Λ^(-1/2)V' and the scaling LVΛ^(-1/2) of the step just taken.
func (b *block) lastRescaling() (eigenvectors, scaling dense.Matrix) { return b.square[1], b.square[2] }

func (b *block) commit(lambda []float64) {
	b.rows, b.spare, b.lambda = b.spare, b.rows, lambda
}

func (b *block) moved(step float64, d, out dense.Matrix) {
	out.CopyFrom(d)
	dense.Scale(step, out.Data)
	for i, l := range b.lambda {
		out.Row(i)[i] += l
	}
}

// start moves from S = Z = I to S = slack·I, Z = dual·I.
func (b *block) start(slack, dual float64) {
	dense.Scale(math.Sqrt(math.Sqrt(dual/slack)), b.rows.Data)
	for i := range b.lambda {
		b.lambda[i] = math.Sqrt(slack * dual)
	}
}
