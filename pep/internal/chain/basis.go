package chain

import (
	"cmp"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

func normsOf(vectors [][]float64) []float64 {
	norms := make([]float64, len(vectors))
	for k, v := range vectors {
		norms[k] = system.Norm(v)
	}
	return norms
}

// shortestFirst orders pivots. A gradient is often far shorter than a point, and would be lost in a sum with one.
func shortestFirst(vectors [][]float64) []int {
	order, norms := system.UpTo(len(vectors)), normsOf(vectors)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(norms[i], norms[j]) })
	return order
}

// orthonormalise is the Gram-Schmidt process with threshold pivoting, and destroys the vectors. It returns the basis as rows,
// and appends each vector's coordinates in it to local. What is negligible beside a vector's norm is dropped.
func orthonormalise(vectors [][]float64, length int, norms []float64, preferred []int, local [][]float64) dense.Matrix {
	basis, left := dense.New(length, length), normsOf(vectors)
	for k := range left {
		left[k] /= system.OrOne(norms[k])
	}
	rank := 0
	for ; rank < length && len(vectors) > 0 && slices.Max(left) > negligible; rank++ {
		least := max(negligible, goodPivot*slices.Max(left))
		pivot, unit := preferred[slices.IndexFunc(preferred, func(k int) bool { return left[k] >= least })], basis.Row(rank)
		copy(unit, vectors[pivot])
		// A second projection takes out what cancellation has left of the earlier directions.
		for i := range rank {
			dense.Axpy(-dense.Dot(unit, basis.Row(i)), basis.Row(i), unit)
		}
		dense.Scale(1/system.Norm(unit), unit)
		for k, v := range vectors {
			along := dense.Dot(v, unit)
			dense.Axpy(-along, unit, v)
			left[k], local[k] = system.Norm(v)/system.OrOne(norms[k]), append(local[k], along)
		}
	}
	return basis.Slice(0, rank, 0, length)
}
