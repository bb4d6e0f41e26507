package sdp

import (
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// arithmetic forms the sums of an audit, the only part of it that can cancel.
// It takes the problem as it was given. A tau of 0 leaves out the constants, or c, to read a point as a ray.
type arithmetic interface {
	// rounding is the error of a sum, relative to its terms.
	rounding() float64
	// primal returns c'x, and the value of each inequality and equality.
	primal(x []float64, tau float64) (objective *big.Float, rows []float64)
	// slack returns the matrix of a block, and a test of whether the part of it that is
	// in the given rows is positive definite once shifts are added to its diagonal.
	slack(block int, x []float64, tau float64) (matrix dense.Matrix, definite func(rows []int, shifts []float64) bool)
	// dual returns the dual objective, and the residual of each variable's equation.
	dual(point Point, tau float64) (objective *big.Float, residuals []float64)
}

// doubleSums is the arithmetic of float64.
type doubleSums struct{ *Problem }

func (doubleSums) rounding() float64 { return 0x1p-51 }

func (p doubleSums) primal(x []float64, tau float64) (objective *big.Float, rows []float64) {
	for _, row := range slices.Concat(p.Inequalities, p.Equalities) {
		rows = append(rows, row.linear(x)+tau*row.Constant)
	}
	return finiteBig(dense.Dot(p.Objective, x)), rows
}

func (p doubleSums) slack(block int, x []float64, tau float64) (dense.Matrix, func([]int, []float64) bool) {
	matrix := p.Blocks[block].matrix(func(t Term) float64 { return t.at(x, tau) }, false)
	return matrix, func(rows []int, shifts []float64) bool {
		part := dense.New(len(rows), len(rows))
		for i, from := range rows {
			to, row := part.Row(i), matrix.Row(from)
			for j, column := range rows[:i+1] {
				to[j] = row[column]
			}
			to[i] += shifts[i]
		}
		return dense.Cholesky(part)
	}
}

func (p doubleSums) dual(point Point, tau float64) (objective *big.Float, residuals []float64) {
	m := len(p.Objective)
	sums := make([]float64, m+1)
	dense.Axpy(-tau, p.Objective, sums[:m])
	multipliers := slices.Concat(point.Inequalities, point.Equalities)
	for i, row := range slices.Concat(p.Inequalities, p.Equalities) {
		row.addTo(sums, multipliers[i])
		sums[m] += row.Constant * multipliers[i]
	}
	for i, b := range p.Blocks {
		images := b.images(point.Factors[i])
		for _, t := range b.Terms {
			sums[t.column(m)] += t.Coef * dense.Dot(images[t.U], images[t.V])
		}
	}
	return finiteBig(-sums[m]), sums[:m]
}

// finiteBig returns nil for a sum that has overflowed.
func finiteBig(x float64) *big.Float {
	if !allFinite(x) {
		return nil
	}
	return big.NewFloat(x)
}

// at returns the weight of the term's outer product at x.
func (t Term) at(x []float64, tau float64) float64 {
	if t.Variable == Constant {
		return t.Coef * tau
	}
	return t.Coef * x[t.Variable]
}

// column returns the term's variable, or for a constant the number of variables.
func (t Term) column(variables int) int {
	if t.Variable == Constant {
		return variables
	}
	return t.Variable
}

// matrix returns Σ weight·(uv' + vu')/2 over the terms, or the same sum with every number's sign dropped.
func (b Block) matrix(weight func(Term) float64, absolute bool) dense.Matrix {
	sum := dense.New(b.Size, b.Size)
	sign := func(x float64) float64 {
		if absolute {
			return math.Abs(x)
		}
		return x
	}
	if b.Vectors == nil {
		for _, t := range b.Terms {
			sum.Row(t.U)[t.V] += sign(weight(t)) / 2
		}
	} else {
		vectors, halves := dense.New(len(b.Vectors), b.Size), dense.New(len(b.Vectors), b.Size)
		for i, v := range b.Vectors {
			for j, value := range v {
				vectors.Set(i, j, sign(value))
			}
		}
		for _, t := range b.Terms {
			dense.Axpy(sign(weight(t))/2, vectors.Row(t.V), halves.Row(t.U))
		}
		dense.Gemm(dense.Trans, dense.NoTrans, 1, vectors, halves, 0, sum)
	}
	addTranspose(sum)
	return sum
}

// images returns u'F for each of the block's vectors u.
func (b Block) images(factor [][]float64) [][]float64 {
	if b.Vectors == nil {
		return factor
	}
	images := make([][]float64, len(b.Vectors))
	for i, u := range b.Vectors {
		images[i] = make([]float64, b.Size)
		for j, value := range u {
			dense.Axpy(value, factor[j], images[i])
		}
	}
	return images
}
