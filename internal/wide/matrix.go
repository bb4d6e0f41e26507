package wide

import (
	"math/big"

	"github.com/gopep/gopep/internal/dense"
)

// Vector is a list of numbers; make(Vector, n) is zero.
type Vector []Float

// SetBig copies x to the start of v exactly, and returns v.
func (v Vector) SetBig(x []*big.Float) Vector {
	for i := range x {
		v[i].SetBig(x[i])
	}
	return v
}

// SetFloat64 copies x to the start of v exactly, and returns v.
func (v Vector) SetFloat64(x []float64) Vector {
	for i := range x {
		v[i].SetFloat64(x[i])
	}
	return v
}

// Set copies x to the start of v exactly, and returns v.
func (v Vector) Set(x Vector) Vector {
	for i := range x {
		v[i].Set(&x[i])
	}
	return v
}

// Zero sets every entry to 0.
func (v Vector) Zero() {
	for i := range v {
		v[i].SetZero()
	}
}

// Big returns an exact copy.
func (v Vector) Big() []*big.Float {
	out := make([]*big.Float, len(v))
	for i := range v {
		out[i] = v[i].Big()
	}
	return out
}

// Round writes v to out.
func (v Vector) Round(out []float64) {
	for i := range v {
		out[i] = v[i].Float64()
	}
}

// Matrix is a view of stored numbers. Mismatched shapes are a fault of the caller and panic.
type Matrix struct {
	Rows, Cols       int
	rowStep, colStep int
	data             Vector
}

// New returns a zero matrix.
func New(rows, cols int) Matrix { return View(rows, cols, make(Vector, rows*cols)) }

// View returns the matrix whose rows follow one another in v.
func View(rows, cols int, v Vector) Matrix { return Matrix{rows, cols, cols, 1, v[:rows*cols]} }

// FromBig returns the matrix with the given rows, exactly. A short row ends in zeros.
func FromBig(rows [][]*big.Float, cols int) Matrix {
	m := New(len(rows), cols)
	for i, row := range rows {
		m.Row(i).SetBig(row)
	}
	return m
}

// At returns entry (i, j), to read or to write.
func (m Matrix) At(i, j int) *Float { return &m.data[i*m.rowStep+j*m.colStep] }

// Row returns a view of row i. The matrix must not be a transposed view.
func (m Matrix) Row(i int) Vector {
	if m.Cols == 0 {
		return nil
	}
	mustFit(m.colStep == 1)
	return m.data[i*m.rowStep:][:m.Cols]
}

// T returns a transposed view.
func (m Matrix) T() Matrix { return Matrix{m.Cols, m.Rows, m.colStep, m.rowStep, m.data} }

// Slice returns a view of rows i0 to i1 and columns j0 to j1, the ends excluded.
func (m Matrix) Slice(i0, i1, j0, j1 int) Matrix {
	mustFit(0 <= i0 && i0 <= i1 && i1 <= m.Rows && 0 <= j0 && j0 <= j1 && j1 <= m.Cols)
	view := Matrix{Rows: i1 - i0, Cols: j1 - j0, rowStep: m.rowStep, colStep: m.colStep}
	if i0 < i1 && j0 < j1 {
		view.data = m.data[i0*m.rowStep+j0*m.colStep:]
	}
	return view
}

// SetDense copies d, which has the shape of m, exactly.
func (m Matrix) SetDense(d dense.Matrix) {
	for i := range m.Rows {
		m.Row(i).SetFloat64(d.Row(i))
	}
}

// Round writes m to out, which has its shape.
func (m Matrix) Round(out dense.Matrix) {
	for i := range m.Rows {
		m.Row(i).Round(out.Row(i))
	}
}

// Big returns an exact copy of the rows.
func (m Matrix) Big() [][]*big.Float {
	rows := make([][]*big.Float, m.Rows)
	for i := range rows {
		rows[i] = m.Row(i).Big()
	}
	return rows
}

// MirrorLower copies the lower triangle of the square matrix m to the upper.
func (m Matrix) MirrorLower() {
	for i := range m.Rows {
		for j := range i {
			m.At(j, i).Set(m.At(i, j))
		}
	}
}

func mustFit(ok bool) {
	if !ok {
		panic("wide: mismatched shapes")
	}
}
