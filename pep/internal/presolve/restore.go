package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// UnitPoint returns orthogonal basis vectors of their expected sizes, under the first few zeros only.
func (r *Reduced) UnitPoint(zeros int) *system.Point {
	n := len(r.units)
	p := &system.Point{Vectors: dense.New(n, n), Variables: make([]float64, r.Variables)}
	for i, unit := range r.units {
		p.Vectors.Set(i, i, unit)
	}
	applyZeros(p, r.Zeros[:zeros])
	return p
}

// ToOriginalBasis turns a point of the reduced system into one of the original, in place.
func (r *Reduced) ToOriginalBasis(p *system.Point) {
	for _, s := range slices.Backward(r.changes) {
		s.undo(p)
	}
	applyZeros(p, r.Zeros)
}

// applyZeros gives each eliminated basis vector the value that makes its zero hold.
func applyZeros(p *system.Point, zeros []Zero) {
	for _, z := range slices.Backward(zeros) {
		clear(p.Vectors.Row(z.Pivot))
		for i, c := range z.vector {
			if c != 0 && i != z.Pivot {
				dense.Axpy(-c, p.Vectors.Row(i), p.Vectors.Row(z.Pivot))
			}
		}
	}
}

// Restore gives the removed vectors their inner products, and returns the point at which to measure the
// proof. There they are only as long as those products need, and orthogonal to the rest: at their
// real length, the rounding error in a coefficient that the proof cancels would outweigh the value.
func (r *Recession) Restore(p *system.Point) (shortened *system.Point) {
	shortened = &system.Point{Vectors: p.Vectors.Clone(), Variables: p.Variables, Columns: p.Columns}
	placed := map[int]int{}
	for _, i := range slices.Backward(r.Removed) {
		block, length := r.BlockOf[i], r.Units.Coordinates[i]
		var rows, products []float64
		for j := range r.BlockOf {
			variable, ok := r.VariableOf[[2]int{i, j}]
			if size := system.Norm(p.Vectors.Row(j)); ok && size > 0 {
				row := slices.Clone(p.InBlock(p.Vectors.Row(j), block))
				dense.Scale(1/size, row)
				rows, products = append(rows, row...), append(products, p.Variables[variable]/size)
				length = max(length, math.Abs(p.Variables[variable])/max(size, r.Units.Coordinates[j]))
			}
		}
		vector := p.InBlock(p.Vectors.Row(i), block)
		shortestWith(rows, products, vector)
		// A dimension of its own lets vectors removed earlier have any product with it.
		placed[block]++
		own := len(vector) - placed[block]
		vector[own], shortened.InBlock(shortened.Vectors.Row(i), block)[own] = max(system.Norm(vector), r.Units.Coordinates[i]), length
	}
	return shortened
}

// shortestWith sets vector to the shortest one that has the given products with the rows.
func shortestWith(rows, products, vector []float64) {
	if len(products) == 0 {
		return
	}
	solution := mat.NewVecDense(len(vector), vector)
	// The audit measures how well a nearly singular system was solved.
	_ = solution.SolveVec(mat.NewDense(len(products), len(vector), rows), mat.NewVecDense(len(products), products))
}
