package scale

import (
	"math"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// ByGramEntries makes the entries of the Gram blocks the solver's variables, which is cheaper for many constraints.
type ByGramEntries struct{ *Scaled }

// offsets returns where each block's entries start among the solver's variables, then where the scalars do.
func (f ByGramEntries) offsets() []int {
	offsets := []int{0}
	for i, b := range f.Blocks {
		offsets = append(offsets, offsets[i]+system.Packed(len(b.Coordinates), 0))
	}
	return offsets
}

func (f ByGramEntries) Problem() *sdp.Problem {
	offsets := f.offsets()
	count := offsets[len(f.Blocks)] + len(f.Variables)
	p := &sdp.Problem{Objective: make([]float64, count)}
	for b, block := range f.Blocks {
		matrix := sdp.Block{Size: len(block.Coordinates)}
		for i := range matrix.Size {
			for j := range i + 1 {
				matrix.Terms = append(matrix.Terms, sdp.Term{Variable: offsets[b] + system.Packed(i, j), U: i, V: j, Coef: offDiagonalWeight(i, j)})
			}
		}
		p.Blocks = append(p.Blocks, matrix)
	}
	x := rowExpander{Scaled: f.Scaled, offsets: offsets, sums: make([]float64, count)}
	for _, e := range x.row(f.Objective).Entries {
		p.Objective[e.Variable] = -e.Coef
	}
	for _, c := range f.Constraints {
		switch c.Relation {
		case gram.Nonnegative:
			p.Inequalities = append(p.Inequalities, x.row(c.Entries[0]))
		case gram.Zero:
			p.Equalities = append(p.Equalities, x.row(c.Entries[0]))
		default:
			p.Blocks = append(p.Blocks, x.matrix(c))
		}
	}
	return p
}

func offDiagonalWeight(i, j int) float64 {
	if i == j {
		return 1
	}
	return 2
}

// rowExpander writes expressions out in Gram entries.
type rowExpander struct {
	*Scaled
	offsets []int
	sums    []float64
	touched []int
}

func (x *rowExpander) row(e system.Expr) sdp.Row {
	x.touched = x.touched[:0]
	for _, t := range e.Products {
		u, v := x.Places[t.U], x.Places[t.V]
		vectors := x.Blocks[u.Block].Vectors
		for i, a := range vectors[u.Index] {
			if a == 0 {
				continue
			}
			for j, b := range vectors[v.Index] {
				if b != 0 {
					at := x.offsets[u.Block] + system.Packed(max(i, j), min(i, j))
					x.sums[at] += t.Coef * a * b
					x.touched = append(x.touched, at)
				}
			}
		}
	}
	row := sdp.Row{Constant: e.Constant}
	for _, at := range x.touched {
		if x.sums[at] != 0 {
			row.Entries = append(row.Entries, sdp.Entry{Variable: at, Coef: x.sums[at]})
			x.sums[at] = 0
		}
	}
	for _, t := range e.Linear {
		row.Entries = append(row.Entries, sdp.Entry{Variable: x.offsets[len(x.Blocks)] + t.Variable, Coef: t.Coef})
	}
	return row
}

func (x *rowExpander) matrix(c system.Constraint) sdp.Block {
	block := sdp.Block{Size: c.Size}
	c.EachEntry(func(i, j int, weight float64, e system.Expr) {
		row := x.row(e)
		for _, t := range append(row.Entries, sdp.Entry{Variable: sdp.Constant, Coef: row.Constant}) {
			if t.Coef != 0 {
				block.Terms = append(block.Terms, sdp.Term{Variable: t.Variable, U: i, V: j, Coef: weight * t.Coef})
			}
		}
	})
	return block
}

func (f ByGramEntries) Iterate(p sdp.Point) Iterate {
	offsets := f.offsets()
	it := Iterate{Variables: p.X[offsets[len(f.Blocks)]:]}
	for b, block := range f.Blocks {
		it.Factors = append(it.Factors, squareRoot(p.X[offsets[b]:], len(block.Coordinates)))
	}
	matrices := p.Factors[len(f.Blocks):]
	for _, c := range f.Constraints {
		var values []float64
		switch c.Relation {
		case gram.Nonnegative:
			values, p.Inequalities = p.Inequalities[:1], p.Inequalities[1:]
		case gram.Zero:
			values, p.Equalities = p.Equalities[:1], p.Equalities[1:]
		default:
			c.EachEntry(func(i, j int, _ float64, _ system.Expr) {
				values = append(values, dense.Dot(matrices[0][i], matrices[0][j]))
			})
			matrices = matrices[1:]
		}
		it.multipliers = append(it.multipliers, values)
	}
	return it
}

// squareRoot returns the rows of F with FF' = |G|, for the lower triangle of G. Taking the
// size of an eigenvalue that rounding made negative keeps its direction in the dual check.
func squareRoot(lower []float64, n int) [][]float64 {
	matrix, values := system.Unpack(lower, n), make([]float64, n)
	dense.SymEigen(matrix, values)
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
		for j, value := range values {
			rows[i][j] = matrix.At(j, i) * math.Sqrt(math.Abs(value))
		}
	}
	return rows
}

func (ByGramEntries) Reading(p sdp.Progress) (value, ray, conflict float64) {
	return -(p.Primal + p.Dual) / 2, p.Unboundedness, p.Infeasibility
}

func (f ByGramEntries) Cost() (order int, flops float64) {
	order = f.offsets()[len(f.Blocks)] + len(f.Variables)
	nonzeros := make([]float64, len(f.Places))
	for i, at := range f.Places {
		if at.Index >= 0 {
			for _, c := range f.Blocks[at.Block].Vectors[at.Index] {
				if c != 0 {
					nonzeros[i]++
				}
			}
		}
	}
	equalities, m := 0, float64(order)
	for _, c := range f.Constraints {
		terms := 0.0
		for _, e := range c.Entries {
			entries := 0.0
			for _, p := range e.Products {
				entries += nonzeros[p.U] * nonzeros[p.V]
			}
			terms += min(entries, m)
		}
		if c.Size > 1 {
			flops += min(termPairCost*terms*terms, terms*m*sparseCost+4*m*math.Pow(float64(c.Size), 3))
		} else {
			flops += min(sparseCost*terms*terms, m*m)
		}
		if c.Relation == gram.Zero {
			equalities++
		}
	}
	return order, flops + f.commonCost(order, equalities)
}
