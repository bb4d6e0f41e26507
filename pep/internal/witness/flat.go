package witness

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// axes is the singular value decomposition of one block's vectors, each divided by its size.
type axes struct {
	members []int
	// variances are the squared singular values, descending, one for each member.
	variances []float64
	// Row k of loadings combines the members; row k of directions is a unit vector of the point's space.
	loadings, directions mat.Matrix
}

// principalAxes returns the axes of each block. Vectors that are passive, or exactly 0, are not members.
func principalAxes(s *system.Store, point *system.Point, sizes []float64, passive []bool) []axes {
	all := make([]axes, s.Program.Basis.NumBlocks())
	for i, block := range s.BlockOf[:point.Vectors.Rows] {
		if length := system.Norm(point.Vectors.Row(i)); !passive[i] && length > 0 && length < math.Inf(1) {
			all[block].members = append(all[block].members, i)
		}
	}
	for block, a := range all {
		if len(a.members) == 0 {
			continue
		}
		scaled := mat.NewDense(len(a.members), point.Vectors.Cols, nil)
		for at, i := range a.members {
			dense.Axpy(1/sizes[i], point.Vectors.Row(i), scaled.RawRowView(at))
		}
		var svd mat.SVD
		if !svd.Factorize(scaled, mat.SVDFullU|mat.SVDThinV) {
			continue
		}
		var u, v mat.Dense
		svd.UTo(&u)
		svd.VTo(&v)
		a.variances, a.loadings, a.directions = make([]float64, len(a.members)), u.T(), v.T()
		for k, value := range svd.Values(nil) {
			a.variances[k] = system.Square(value)
		}
		all[block] = a
	}
	return all
}

// project keeps the axes whose variance is above the share cut of their block's largest, or of 1.
func project(s *system.Store, point *system.Point, all []axes, cut float64) program.Flat {
	flat := program.Flat{Dimensions: make([]int, len(all)), Vectors: make([][]float64, point.Vectors.Rows), Variables: point.Variables}
	kept := make([][][]float64, len(all))
	for block, a := range all {
		for k, variance := range a.variances {
			if variance > max(cut, leastVariance)*max(a.variances[0], 1) {
				kept[block] = append(kept[block], a.oriented(k, point))
			}
		}
	}
	for i, block := range s.BlockOf[:point.Vectors.Rows] {
		flat.Dimensions[block] = max(1, len(kept[block]))
		flat.Vectors[i] = make([]float64, flat.Dimensions[block])
		for k, direction := range kept[block] {
			flat.Vectors[i][k] = dense.Dot(direction, point.Vectors.Row(i))
		}
	}
	return flat
}

// oriented returns axis k, turned toward the first member that has a part in it: usually the start.
func (a axes) oriented(k int, point *system.Point) []float64 {
	direction := mat.Row(nil, k, a.directions)
	first := max(0, slices.IndexFunc(mat.Row(nil, k, a.loadings), func(part float64) bool { return math.Abs(part) > visibleLoading }))
	if dense.Dot(direction, point.Vectors.Row(a.members[first])) < 0 {
		dense.Scale(-1, direction)
	}
	return direction
}
