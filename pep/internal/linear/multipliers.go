package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// complete fills in the multipliers of the maps' conditions, in an audit that has all the others from a proof of the
// dilation. Column i of the audit's point must be the axis of basis vector i. Eigenvalues below floor count as noise.
// It reports whether the arithmetic went through; only an audit can tell whether the result is a proof.
//
// With samples u = Kx and v = K'y, the conditions add L²x'Ax + x'Cv - v'Bv to the Lagrangian in the domain, and
// -u'Au - u'Cy + L²y'By in the codomain. On one side, choose A, B and C to cancel the largest value that the Lagrangian
// has for given (u, y). The other side then has that value added at (Lx, v/L), and the sum is the dilation's Lagrangian.
// A and B are semidefinite if the outputs are absorbed.
func (r *Restriction) complete(a *evidence.Audit, floor float64) bool {
	for _, leaf := range r.leaves {
		_, remainder, _ := a.Remainder(nil)
		var vectors [][]float64
		for _, v := range leaf.vectors(r.source) {
			vectors = append(vectors, v.Coefficients())
		}
		samples := submatrix(a.Point.Realise(vectors), system.UpTo(len(vectors)), leaf.coordinates)
		lengths := make([]float64, samples.Rows)
		for i := range lengths {
			lengths[i] = system.Norm(samples.Row(i))
			dense.Scale(1/lengths[i], samples.Row(i))
		}
		least, ok := shorted(submatrix(remainder, leaf.coordinates, leaf.coordinates), samples, floor)
		if !ok || !r.cancel(a, leaf, least, lengths) {
			return false
		}
	}
	return true
}

// cancel sets a map's multipliers from the least remainder, a form in the samples of one side over their lengths.
func (r *Restriction) cancel(a *evidence.Audit, leaf side, least dense.Matrix, lengths []float64) bool {
	f := r.source.Functions[leaf.function]
	index, square := f.Index(), system.Square(normOf(f))
	all := system.UpTo(len(lengths))
	weights := map[form.Range]float64{form.SampleMatrix: 1 / square, form.CrossPairs: 2, form.AdjointMatrix: -1}
	if leaf.isCodomain {
		weights = map[form.Range]float64{form.SampleMatrix: -1, form.CrossPairs: -2, form.AdjointMatrix: 1 / square}
	}
	rows := map[form.Range][]int{form.SampleMatrix: all[:len(index.Forward)], form.AdjointMatrix: all[len(index.Forward):]}
	position := make([]int, len(lengths))
	for at, sample := range slices.Concat(index.Forward, index.Adjoint) {
		position[sample] = at
	}
	for k, c := range a.System.Constraints {
		if c.ID.Function != leaf.function {
			continue
		}
		over := f.Class.Conditions[c.ID.Number].Range
		if over == form.CrossPairs {
			i, j := position[c.ID.Tuple[form.I]], position[c.ID.Tuple[form.J]]
			a.Multipliers[k][0] = weights[over] * least.At(i, j) / (lengths[i] * lengths[j])
			continue
		}
		// The bound on the norm is the first matrix of each kind. One on the least singular value gets no weight.
		at := rows[over]
		rows[over] = nil
		matrix := submatrix(least, at, at)
		if dense.Scale(weights[over], matrix.Data); !dropNegativePart(matrix) {
			return false
		}
		for i := range at {
			for j := range i + 1 {
				a.Multipliers[k][system.Packed(i, j)] = matrix.At(i, j) / (lengths[at[i]] * lengths[at[j]])
			}
		}
	}
	return true
}

// shorted returns the form w -> min {z'Mz : Tz = w}, for a T with independent rows.
func shorted(m, t dense.Matrix, floor float64) (dense.Matrix, bool) {
	k, n := t.Rows, t.Cols
	if k > n {
		return dense.Matrix{}, false
	}
	// With T' = QR, the rows of the basis are a right inverse of T and then its null space.
	var qr mat.QR
	var q, upper mat.Dense
	qr.Factorize(mat.NewDense(k, n, t.Data).T())
	qr.QTo(&q)
	qr.RTo(&upper)
	basis := dense.New(n, n)
	view := mat.NewDense(n, n, basis.Data)
	view.Copy(q.T())
	for i := k - 1; i >= 0; i-- {
		for j := i + 1; j < k; j++ {
			dense.Axpy(-upper.At(i, j), basis.Row(j), basis.Row(i))
		}
		dense.Scale(1/upper.At(i, i), basis.Row(i))
	}
	half, turned := dense.New(n, n), dense.New(n, n)
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, basis, m, 0, half)
	dense.Gemm(dense.NoTrans, dense.Trans, 1, half, basis, 0, turned)
	least := turned.Slice(0, k, 0, k).Clone()
	if k == n {
		return least, true
	}
	free, values, coupling := turned.Slice(k, n, k, n).Clone(), make([]float64, n-k), dense.New(n-k, k)
	if !dense.SymEigen(free, values) {
		return dense.Matrix{}, false
	}
	dense.Gemm(dense.NoTrans, dense.NoTrans, 1, free, turned.Slice(k, n, 0, k), 0, coupling)
	for i, value := range values {
		dense.Scale(1/math.Sqrt(max(math.Abs(value), floor)), coupling.Row(i))
	}
	dense.Gemm(dense.Trans, dense.NoTrans, -1, coupling, coupling, 1, least)
	return least, true
}

// dropNegativePart makes a symmetric matrix semidefinite. It reports whether it is finite.
func dropNegativePart(m dense.Matrix) bool {
	vectors, values := m.Clone(), make([]float64, m.Rows)
	if m.Rows > 0 && !dense.SymEigen(vectors, values) {
		return false
	}
	for k := 0; k < len(values) && values[k] < 0; k++ {
		for i, c := range vectors.Row(k) {
			dense.Axpy(-values[k]*c, vectors.Row(k), m.Row(i))
		}
	}
	return true
}

func submatrix(m dense.Matrix, rows, columns []int) dense.Matrix {
	sub := dense.New(len(rows), len(columns))
	for i, row := range rows {
		for j, column := range columns {
			sub.Set(i, j, m.At(row, column))
		}
	}
	return sub
}
