package chain

import (
	"cmp"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// banded is a semidefinite program in small blocks and free variables, most of whose rows touch one block or two neighbours.
// It maximises objective. Symmetric matrices are packed, with √2 times the entries below the diagonal.
type banded struct {
	blocks    []block
	rows      []row
	objective row
	variables int
}

// row says that constant + linear + its entries in the blocks is nonnegative, or zero.
type row struct {
	constant   float64
	linear     []system.Term
	isEquality bool
}

// block is one semidefinite matrix. Its data keep their factors, since a short difference of long vectors
// would be lost in the entries of its square.
type block struct {
	order int
	// Term k is a multiple of the product of vectors 2k and 2k+1.
	terms   []term
	vectors []float64
	// After expand, row k of entries is the block's part of the program's row rows[k].
	rows               []int
	entries, objective []float64
}

// term belongs to the block's row number slot, or to the objective if that is -1.
type term struct {
	slot int
	coef float64
}

// add adds coef·<u, v> to a row, or to the objective if row is -1. A row's terms must come together.
func (b *block) add(row int, coef float64, u, v []float64) {
	slot := -1
	if row >= 0 {
		if len(b.rows) == 0 || b.rows[len(b.rows)-1] != row {
			b.rows = append(b.rows, row)
		}
		slot = len(b.rows) - 1
	}
	b.terms, b.vectors = append(b.terms, term{slot, coef}), append(append(b.vectors, u...), v...)
}

// addEntry adds coef times entry (i, j) to a row.
func (b *block) addEntry(row int, coef float64, i, j int) {
	axes := dense.Identity(b.order)
	b.add(row, coef, axes.Row(i), axes.Row(j))
}

// expand multiplies the terms out.
func (b *block) expand() {
	size := system.Packed(b.order, 0)
	if b.objective == nil {
		b.entries, b.objective = make([]float64, len(b.rows)*size), make([]float64, size)
	}
	clear(b.entries)
	clear(b.objective)
	for k, t := range b.terms {
		into, factors := b.objective, b.vectors[2*k*b.order:]
		if t.slot >= 0 {
			into = b.entries[t.slot*size:]
		}
		addProduct(into, t.coef, factors[:b.order], factors[b.order:])
	}
}

func (b *block) matrix() dense.Matrix {
	return dense.Matrix{Rows: len(b.rows), Cols: len(b.objective), Stride: len(b.objective), Data: b.entries}
}

// addProduct adds coef times the symmetric part of u v' to a packed matrix.
func addProduct(packed []float64, coef float64, u, v []float64) {
	for i, x := range u {
		a, b, row := coef*(1/math.Sqrt2)*x, coef*(1/math.Sqrt2)*v[i], packed[:i+1]
		for j, y := range v[:i] {
			row[j] += a*y + b*u[j]
		}
		row[i], packed = row[i]+coef*x*v[i], packed[i+1:]
	}
}

func unpack(packed []float64, m dense.Matrix) dense.Matrix {
	for i, at := 0, 0; i < m.Rows; i++ {
		for j := range i {
			entry := packed[at+j] * (1 / math.Sqrt2)
			m.Data[i*m.Stride+j], m.Data[j*m.Stride+i] = entry, entry
		}
		m.Data[i*m.Stride+i], at = packed[at+i], at+i+1
	}
	return m
}

// sizes returns the length of each row's entries, each variable's unit, and the size of the objective in those units.
// A variable's unit makes it as large as the shortest entries that it stands beside.
func (p *banded) sizes() (rows, variables []float64, objective float64) {
	rows, variables = make([]float64, len(p.rows)), make([]float64, p.variables)
	for _, b := range p.blocks {
		for k, i := range b.rows {
			rows[i] = math.Hypot(rows[i], system.Norm(b.matrix().Row(k)))
		}
		objective = max(objective, system.Norm(b.objective))
	}
	// The second pass reaches a variable that stands only beside others.
	for range 2 {
		known := slices.Clone(variables)
		for i, r := range p.rows {
			for _, t := range r.linear {
				if unit := rows[i] / math.Abs(t.Coef); known[t.Variable] == 0 && unit > 0 {
					variables[t.Variable] = min(unit, cmp.Or(variables[t.Variable], unit))
				}
			}
		}
		for i, r := range p.rows {
			for _, t := range r.linear {
				rows[i] = max(rows[i], math.Abs(t.Coef)*variables[t.Variable])
			}
		}
	}
	for _, t := range p.objective.linear {
		objective = max(objective, math.Abs(t.Coef)*variables[t.Variable])
	}
	for _, sizes := range [][]float64{rows, variables} {
		for i, size := range sizes {
			sizes[i] = system.OrOne(size)
		}
	}
	return rows, variables, system.OrOne(objective)
}
