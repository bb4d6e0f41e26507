package wide

import (
	"context"
	"slices"
)

// Factor is a Cholesky factor L.
type Factor struct {
	// Matrix has L in its first rows, with zeros above the diagonal.
	Matrix
	// Dropped lists the pivots that were too small. Their columns are zero, and solves give 0 for their unknowns.
	Dropped  []int
	inverses Vector // of the diagonal
}

// Cholesky factors in place the symmetric matrix whose lower triangle is in the first rows of m, and replaces any
// further rows B by B·L⁻ᵀ. It drops a pivot that is not positive, or is below 2^floors[k] unless floors is nil: a
// definite matrix has none dropped. The error is that of the context.
func (a *Arith) Cholesky(ctx context.Context, m Matrix, floors []int) (*Factor, error) {
	mustFit(m.Rows >= m.Cols)
	f := &Factor{Matrix: m, inverses: make(Vector, m.Cols)}
	if floors == nil {
		floors = slices.Repeat([]int{LogOfZero}, m.Cols)
	}
	return f, a.factorColumns(ctx, f, 0, m.Cols, floors)
}

func (a *Arith) factorColumns(ctx context.Context, f *Factor, lo, hi int, floors []int) error {
	if hi-lo < 2*leastSliced {
		for k := lo; k < hi; k++ {
			a.factorColumn(f, lo, k, floors[k])
		}
		return ctx.Err()
	}
	mid := (lo + hi) / 2
	if err := a.factorColumns(ctx, f, lo, mid, floors); err != nil {
		return err
	}
	a.multiply(multiplication{c: f.Slice(mid, f.Rows, mid, hi), x: f.Slice(mid, f.Rows, lo, mid), y: f.Slice(mid, hi, lo, mid), subtract: true, lower: true})
	return a.factorColumns(ctx, f, mid, hi, floors)
}

// factorColumn finishes column k, from which the columns before lo are already eliminated.
func (a *Arith) factorColumn(f *Factor, lo, k, floor int) {
	own, inverse := f.Row(k)[lo:k], &f.inverses[k]
	f.Row(k)[k+1:].Zero()
	for i := k; i < f.Rows; i++ {
		row := f.Row(i)
		a.Add(&row[k])
		a.SubDot(row[lo:k], own)
		entry := a.Store(&row[k])
		switch {
		case i > k:
		case entry.Sign() > 0 && entry.Log2() > floor:
			a.InvSqrt(inverse, entry)
		default:
			f.Dropped = append(f.Dropped, k)
		}
		a.Mul(entry, entry, inverse)
	}
}

// SolveLower sets x = L⁻¹x.
func (a *Arith) SolveLower(f *Factor, x Vector) {
	for i := range x {
		a.Add(&x[i])
		a.SubDot(x[:i], f.Row(i))
		a.Mul(&x[i], a.Store(&x[i]), &f.inverses[i])
	}
}

// SolveLowerTrans sets x = L⁻ᵀx.
func (a *Arith) SolveLowerTrans(f *Factor, x Vector) {
	for i := len(x) - 1; i >= 0; i-- {
		a.Add(&x[i])
		for j := i + 1; j < len(x); j++ {
			a.SubProduct(f.At(j, i), &x[j])
		}
		a.Mul(&x[i], a.Store(&x[i]), &f.inverses[i])
	}
}
