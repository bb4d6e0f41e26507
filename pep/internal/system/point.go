package system

import (
	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
)

// Point gives a real vector to each basis vector and a value to each variable.
type Point struct {
	// Vectors has a row for each basis vector. Each Gram block has columns of its own.
	Vectors   dense.Matrix
	Variables []float64
	// Columns is the range of each Gram block.
	Columns map[int][2]int
}

// InBlock returns the part of a row that is in a Gram block.
func (p *Point) InBlock(row []float64, block int) []float64 {
	return row[p.Columns[block][0]:p.Columns[block][1]]
}

// Vector returns the coordinates of v. Basis vectors made after the solve count as zero.
func (p *Point) Vector(v gram.Vector) []float64 {
	out := make([]float64, p.Vectors.Cols)
	for i, c := range v.Coefficients() {
		if c != 0 && i < p.Vectors.Rows {
			dense.Axpy(c, p.Vectors.Row(i), out)
		}
	}
	return out
}

// Scalar returns the value of s.
func (p *Point) Scalar(s gram.Scalar) float64 {
	sum := s.Constant()
	for _, t := range s.Linear() {
		if t.Variable < len(p.Variables) {
			sum += t.Coef * p.Variables[t.Variable]
		}
	}
	for _, t := range s.Products() {
		sum += t.Coef * dense.Dot(p.Vector(t.U), p.Vector(t.V))
	}
	return sum
}

// Realise returns the coordinates of many vectors at once, by one matrix product.
func (p *Point) Realise(vectors [][]float64) dense.Matrix {
	coefs, out := dense.New(len(vectors), p.Vectors.Rows), dense.New(len(vectors), p.Vectors.Cols)
	for i, v := range vectors {
		copy(coefs.Row(i), v)
	}
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, coefs, p.Vectors, 0, out)
	return out
}
