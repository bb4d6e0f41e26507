package linear

import (
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// Point returns the source's point for one of the restriction. Each Gram block gets a copy of its subspaces.
// If the point lacks the last basis vectors, so does the result.
func (r *Restriction) Point(p *system.Point) *system.Point {
	basis := r.source.Basis
	lifted, width := &system.Point{Variables: p.Variables, Columns: map[int][2]int{}}, 0
	var rows [][]float64
	for i := range basis.NumVectors() {
		image := r.images[i]
		if len(image.Coefficients()) > p.Vectors.Rows {
			break
		}
		rows = append(rows, nil)
		block, whole := basis.Block(i), p.Vector(image)
		for _, part := range r.partsOf[block] {
			rows[i] = append(rows[i], p.InBlock(whole, r.parts[part].Blocks()[0])...)
		}
		if _, ok := lifted.Columns[block]; !ok {
			lifted.Columns[block] = [2]int{width, width + len(rows[i])}
			width += len(rows[i])
		}
	}
	lifted.Vectors = dense.New(len(rows), width)
	for i, row := range rows {
		copy(lifted.InBlock(lifted.Vectors.Row(i), basis.Block(i)), row)
	}
	return lifted
}

// Flat is [Restriction.Point] for a point in few dimensions.
func (r *Restriction) Flat(flat program.Flat) program.Flat {
	p, width := &system.Point{Variables: flat.Variables, Columns: map[int][2]int{}}, 0
	for block, dimension := range flat.Dimensions {
		p.Columns[block] = [2]int{width, width + dimension}
		width += dimension
	}
	p.Vectors = dense.New(len(flat.Vectors), width)
	for i, v := range flat.Vectors {
		copy(p.InBlock(p.Vectors.Row(i), r.Program.Basis.Block(i)), v)
	}
	basis, lifted := r.source.Basis, r.Point(p)
	out := program.Flat{Dimensions: make([]int, basis.NumBlocks()), Variables: flat.Variables}
	for i := range lifted.Vectors.Rows {
		out.Vectors = append(out.Vectors, slices.Clone(lifted.InBlock(lifted.Vectors.Row(i), basis.Block(i))))
		out.Dimensions[basis.Block(i)] = len(out.Vectors[i])
	}
	return out
}
