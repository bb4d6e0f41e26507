package precise

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/wide"
)

// Point gives a real vector to each basis vector and a value to each variable.
type Point struct {
	// Vectors has a row for each basis vector. Columns gives the range that each Gram block has to itself.
	Vectors   [][]*big.Float
	Columns   map[int][2]int
	Variables []*big.Float
}

// Dimension returns the number of columns.
func (p *Point) Dimension() (columns int) {
	for _, span := range p.Columns {
		columns = max(columns, span[1])
	}
	return columns
}

// NewPoint returns the point at zero, with a column for each essential coordinate, and that column of each.
func (r *Reduced) NewPoint() (p *Point, columnOf []int) {
	p = &Point{Columns: map[int][2]int{}, Variables: make([]*big.Float, r.Variables)}
	columnOf, next := make([]int, len(r.BlockOf)), 0
	for _, block := range slices.Compact(slices.Sorted(slices.Values(r.BlockOf))) {
		first := next
		for i, b := range r.BlockOf {
			if b == block && r.Essential[i] {
				columnOf[i] = next
				next++
			}
		}
		p.Columns[block] = [2]int{first, next}
	}
	for range r.BlockOf {
		p.Vectors = append(p.Vectors, make([]*big.Float, next))
	}
	return p, columnOf
}

// AtUnits evaluates the problem where the essential coordinates are orthogonal, and all unknowns of their expected sizes.
func (r *Reduced) AtUnits() *Evaluation {
	if r.atUnits == nil {
		r.atUnits = r.Problem.At(r.unitPoint())
	}
	return r.atUnits
}

// AtUnitsBefore is like AtUnits, with only the zeros known before a stage, and every other coordinate.
func (r *Reduced) AtUnitsBefore(stage Stage) *Evaluation {
	earlier := *r
	earlier.Zeros, earlier.Essential = r.Zeros[:stage.Known], slices.Repeat([]bool{true}, len(r.BlockOf))
	return r.Problem.At(earlier.unitPoint())
}

func (r *Reduced) unitPoint() *Point {
	units := r.Problem.Model.Units
	p, columnOf := r.NewPoint()
	for i, unit := range units.Coordinates {
		if r.Essential[i] {
			p.Vectors[i][columnOf[i]] = FromFloat(unit)
		}
	}
	for j, unit := range units.Variables {
		p.Variables[j] = FromFloat(unit)
	}
	r.ApplyZeros(p, r.Zeros)
	return p
}

// ApplyZeros gives each eliminated basis vector the value that makes its zero hold.
func (a Arithmetic) ApplyZeros(p *Point, zeros []Pivot) {
	for _, z := range slices.Backward(zeros) {
		row := p.Vectors[z.Coordinate]
		clear(row)
		for i, c := range z.Vector {
			if Sign(c) != 0 && i != z.Coordinate {
				a.Axpy(Neg(c), p.Vectors[i], row)
			}
		}
	}
}

// Realise returns the coordinates of many vectors at once, and their lengths. One that is only rounding errors is zero.
func (a Arithmetic) Realise(p *Point, vectors [][]*big.Float) (real wide.Matrix, lengths []float64) {
	columns, basis := p.Dimension(), make([]float64, len(p.Vectors))
	for i, row := range p.Vectors {
		basis[i] = Norm(row)
	}
	real, lengths = wide.New(len(vectors), columns), make([]float64, len(vectors))
	if columns == 0 || len(vectors) == 0 {
		return real, lengths
	}
	wide.NewArith(int(a.Bits)).Product(real, wide.FromBig(vectors, len(p.Vectors)), wide.FromBig(p.Vectors, columns))
	for k, v := range vectors {
		spread := 0.0
		for i, c := range v {
			if Sign(c) != 0 {
				spread = max(spread, math.Ldexp(basis[i], Exponent(c)))
			}
		}
		for j := range columns {
			lengths[k] = math.Hypot(lengths[k], real.At(k, j).Float64())
		}
		if lengths[k] <= math.Ldexp(spread, -a.Cancellation) {
			real.Row(k).Zero()
			lengths[k] = 0
		}
	}
	return real, lengths
}

// Evaluation gives the expressions of one dictionary their values at a point.
type Evaluation struct {
	Arithmetic
	Point *Point
	// Real holds the dictionary's vectors, and Lengths their lengths.
	Real    wide.Matrix
	Lengths []float64
	kernels *wide.Arith
}

// At evaluates the dictionary's vectors.
func (d *Dictionary) At(p *Point) *Evaluation {
	e := &Evaluation{Arithmetic: d.Arithmetic, Point: p, kernels: wide.NewArith(int(d.Bits))}
	e.Real, e.Lengths = d.Realise(p, d.Vectors)
	return e
}

// Value returns the value of an expression, which is 0 if it is only rounding errors, and the sum of the sizes of its terms.
func (e *Evaluation) Value(x Expr) (value *big.Float, size float64) {
	value, size = x.Constant, Abs(x.Constant)
	for _, t := range x.Linear {
		term := e.Mul(t.Coef, e.Point.Variables[t.Variable])
		value, size = e.Add(value, term), size+Abs(term)
	}
	var dot wide.Float
	for _, p := range x.Products {
		if e.Lengths[p.U] > 0 && e.Lengths[p.V] > 0 {
			value = e.Add(value, e.Mul(p.Coef, e.kernels.Dot(&dot, e.Real.Row(p.U), e.Real.Row(p.V)).Big()))
			size += Abs(p.Coef) * e.Lengths[p.U] * e.Lengths[p.V]
		}
	}
	if Abs(value) < math.Ldexp(size, -e.Cancellation) {
		value = nil
	}
	return value, size
}

// Values returns the lower triangle of a constraint, and the size of each entry's terms.
func (e *Evaluation) Values(c Constraint) (values []*big.Float, sizes []float64) {
	values, sizes = make([]*big.Float, len(c.Entries)), make([]float64, len(c.Entries))
	for k, entry := range c.Entries {
		values[k], sizes[k] = e.Value(entry)
	}
	return values, sizes
}

// Symmetric returns the matrix of the given order with this lower triangle.
func Symmetric(lower []*big.Float, order int) wide.Matrix {
	m := wide.New(order, order)
	for i := range order {
		m.Row(i).SetBig(lower[Packed(i, 0) : Packed(i, i)+1])
	}
	m.MirrorLower()
	return m
}

// Factor returns the Cholesky factor of the symmetric m plus the shifts on its diagonal, and whether
// that sum is positive semidefinite with room to spare. Rows that are 0 throughout need no room.
func (a Arithmetic) Factor(m wide.Matrix, shift func(i int) float64) (factor wide.Matrix, ok bool) {
	kernels, sum := wide.NewArith(int(a.Bits)), wide.New(m.Rows, m.Rows)
	var extra wide.Float
	for i := range m.Rows {
		sum.Row(i).Set(m.Row(i))
		amount := shift(i)
		if math.IsNaN(amount) || math.IsInf(amount, 0) {
			return sum, false
		}
		kernels.Add(m.At(i, i))
		kernels.Add(extra.SetFloat64(amount))
		kernels.Store(sum.At(i, i))
	}
	f, err := kernels.Cholesky(context.Background(), sum, nil)
	if err != nil {
		return sum, false
	}
	hasEntry := func(i int) bool {
		return slices.ContainsFunc(m.Row(i), func(x wide.Float) bool { return x.Sign() != 0 })
	}
	return f.Matrix, !slices.ContainsFunc(f.Dropped, hasEntry)
}

// VectorAt returns the coordinates of any vector of the program. It leaves the model as it is.
func (m *Model) VectorAt(p *Point, v gram.Vector) []float64 {
	real, _ := m.Realise(p, [][]*big.Float{program.NewEvaluator(m.Bits).Vector(v)})
	coordinates := make([]float64, real.Cols)
	real.Row(0).Round(coordinates)
	return coordinates
}

// ScalarAt returns the value of any scalar of the program. It leaves the model as it is.
func (m *Model) ScalarAt(p *Point, s gram.Scalar) float64 {
	own := &Model{Dictionary: newDictionary(m.Arithmetic, m.BlockOf), evaluator: program.NewEvaluator(m.Bits)}
	e := own.Expr(s)
	value, _ := own.At(p).Value(e)
	return Float(value)
}
