package chain

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// restricted is a model under a guess of shapes: one tiny block, a few variables and many rows.
type restricted struct {
	tape      *system.Tape
	vectors   dense.Matrix
	image     *system.Image
	values    []restrictedValue
	variables int
}

// restrictedRow is a row with its entry in the block.
type restrictedRow struct {
	row
	entry []float64
}

// write returns an expression under the guess. Entries that cancel are zero, since most pairs hold identically.
func (r *restricted) write(e system.Factored, isEquality bool) restrictedRow {
	order := r.vectors.Cols
	out := restrictedRow{row{constant: e.Constant, isEquality: isEquality}, make([]float64, system.Packed(order, 0))}
	noise := make([]float64, len(out.entry))
	r.image.AddProducts(out.entry, noise, 1, e.Products)
	for _, t := range e.Linear {
		value := r.values[t.Variable]
		if r.image.AddProducts(out.entry, noise, t.Coef, value.products); value.variable >= 0 {
			out.linear = append(out.linear, system.Term{Variable: value.variable, Coef: t.Coef})
		}
	}
	out.linear = system.Expr{Linear: out.linear}.Tidy().Linear
	for i := range order {
		for j := range i + 1 {
			if at := system.Packed(i, j); math.Abs(out.entry[at]) <= rounding*noise[at] {
				out.entry[at] = 0
			} else if j < i {
				out.entry[at] *= math.Sqrt2
			}
		}
	}
	return out
}

// violation returns what a row misses by, relative to its terms.
func (r restrictedRow) violation(gram, values []float64) float64 {
	value, size := r.constant, math.Abs(r.constant)
	for k, x := range gram {
		value, size = value+r.entry[k]*x, size+math.Abs(r.entry[k]*x)
	}
	for _, t := range r.linear {
		value, size = value+t.Coef*values[t.Variable], size+math.Abs(t.Coef*values[t.Variable])
	}
	if r.isEquality {
		value = -math.Abs(value)
	}
	return -value / system.OrOne(size)
}

// witness returns the relaxation's worst case among the given shapes, or nil if its value is below least.
// It starts with some rows from both ends, and adds the most violated one until all hold.
func (m *model) witness(shapes []shape, least float64) *system.Point {
	vectors, ok := m.substitute(shapes)
	if !ok {
		return nil
	}
	r := &restricted{tape: m.tape, vectors: vectors, image: m.tape.At(vectors)}
	if r.values, r.variables = m.substituteValues(shapes); r.variables > mostVariables {
		return nil
	}
	var rows []restrictedRow
	var chosen []int
	ofKind := map[[3]int][]int{}
	for i, e := range m.constraints {
		if written := r.write(e, m.isEquality[i]); len(written.linear) > 0 || system.Norm(written.entry) > 0 {
			key := [3]int{m.ids[i].Function, m.ids[i].Number * min(1, max(0, m.ids[i].Function+1)), len(written.linear)}
			ofKind[key], rows = append(ofKind[key], len(rows)), append(rows, written)
		}
	}
	for _, list := range ofKind {
		ends := min(len(list), firstRows)
		chosen = slices.Concat(chosen, list[:ends], list[len(list)-ends:])
	}
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	objective := r.write(m.objective, false)
	for range mostCuts {
		s := r.solve(objective, rows, chosen)
		factor, _, ok := s.cones[0].factors()
		if !ok || s.error() < restrictedSettled && s.dualValue < least {
			return nil
		}
		gram, columns := make([]float64, len(objective.entry)), factor.Transposed()
		for k := range columns.Rows {
			addProduct(gram, 1, columns.Row(k), columns.Row(k))
		}
		worst, most := -1, heldRow
		for i, row := range rows {
			if violation := row.violation(gram, s.values); violation > most {
				worst, most = i, violation
			}
		}
		if worst < 0 || slices.Contains(chosen, worst) {
			return r.point(s, factor, least)
		}
		chosen = append(chosen, worst)
	}
	return nil
}

func (r *restricted) solve(objective restrictedRow, rows []restrictedRow, chosen []int) *solver {
	p := &banded{blocks: []block{{order: r.vectors.Cols}}, objective: objective.row, variables: r.variables}
	add := func(row int, packed []float64) {
		order := r.vectors.Cols
		for k, coef := range unpack(packed, dense.New(order, order)).Data {
			p.blocks[0].addEntry(row, coef, k/order, k%order)
		}
	}
	add(-1, objective.entry)
	for _, i := range chosen {
		add(len(p.rows), rows[i].entry)
		p.rows = append(p.rows, rows[i].row)
	}
	s := newSolver(p)
	for s.advance(restrictedAccuracy) {
	}
	return s
}

// point returns the solver's point in the model's own unknowns, or nil if its value is below least.
func (r *restricted) point(s *solver, factor dense.Matrix, least float64) *system.Point {
	order := r.vectors.Cols
	if !(s.primalValue >= least) {
		return nil
	}
	point := &system.Point{Vectors: system.Times(r.vectors, factor), Variables: make([]float64, len(r.values)), Columns: map[int][2]int{0: {0, order}}}
	image := r.tape.At(point.Vectors)
	for j, value := range r.values {
		if value.variable >= 0 {
			point.Variables[j] = s.values[value.variable]
		}
		for _, t := range value.products {
			u, _ := image.Sum(t.U)
			v, _ := image.Sum(t.V)
			point.Variables[j] += t.Coef * dense.Dot(u, v)
		}
	}
	return point
}
