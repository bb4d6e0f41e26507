package system

import (
	"math"
	"math/rand/v2"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
)

// Tape lists the recipes of a program's vectors, each after its operands. For a long method it is far shorter than their
// coefficients, and has smaller rounding errors. The program must have one Gram block.
type Tape struct {
	// Steps starts with the zero vector.
	Steps []Step
	index map[*gram.Recipe]int
}

// Step is basis vector number Basic, or if that is -1, A times step U plus B times step V.
type Step struct {
	Basic, U, V int
	A, B        float64
}

// NewTape records the vectors that the constraints and measures can use.
func NewTape(p *program.Program) *Tape {
	t := &Tape{Steps: []Step{{Basic: -1}}, index: map[*gram.Recipe]int{nil: 0}}
	scalar := func(s gram.Scalar) {
		for _, product := range s.Products() {
			t.record(product.U.Recipe())
			t.record(product.V.Recipe())
		}
	}
	for _, f := range p.Functions {
		for _, own := range f.Own {
			t.record(own.Recipe())
		}
		for _, s := range f.Samples {
			t.record(s.X.Recipe())
			t.record(s.G.Recipe())
			scalar(s.F)
			scalar(s.Eps)
		}
	}
	for _, a := range p.Assumptions {
		scalar(a.At(0, 0))
	}
	for _, m := range p.Measures {
		scalar(m.Value)
	}
	return t
}

func (t *Tape) record(r *gram.Recipe) int {
	if at, ok := t.index[r]; ok {
		return at
	}
	step := Step{Basic: r.Index}
	switch r.Op {
	case gram.Combine:
		step = Step{-1, t.record(r.U), t.record(r.V), r.A, r.B}
	case gram.Projection:
		step = Step{Basic: -1, U: t.record(r.U), A: 1}
	}
	t.index[r], t.Steps = len(t.Steps), append(t.Steps, step)
	return len(t.Steps) - 1
}

// Of returns the step that gives a recorded vector.
func (t *Tape) Of(v *gram.Vector) int {
	at, ok := t.index[v.Recipe()]
	if !ok {
		panic("system: a vector is not on the tape")
	}
	return at
}

// Image holds a tape's vectors at one point. It also runs the tape on random errors of the size of each step's terms,
// which shows how the method spreads rounding. A bound by absolute values would grow exponentially under momentum.
type Image struct {
	tape *Tape
	// A row has the coordinates, then errorDraws errors.
	rows    dense.Matrix
	lengths []float64
}

// At runs the tape on a row for each basis vector.
func (t *Tape) At(basis dense.Matrix) *Image {
	m := &Image{tape: t, rows: dense.New(len(t.Steps), basis.Cols+errorDraws), lengths: make([]float64, len(t.Steps))}
	random := rand.NewPCG(1, 3)
	for i, step := range t.Steps {
		row := m.rows.Row(i)
		if step.Basic >= 0 {
			copy(row, basis.Row(step.Basic))
		} else {
			dense.Axpy(step.A, m.rows.Row(step.U), row)
			dense.Axpy(step.B, m.rows.Row(step.V), row)
			size, signs := math.Abs(step.A)*m.lengths[step.U]+math.Abs(step.B)*m.lengths[step.V], random.Uint64()
			for k := range errorDraws {
				row[basis.Cols+k] += size * (float64(signs>>k&1)*2 - 1)
			}
		}
		m.lengths[i] = Norm(row[:basis.Cols])
	}
	return m
}

// Dimension returns the number of coordinates of a vector.
func (m *Image) Dimension() int { return m.rows.Cols - errorDraws }

// Sum returns the coordinates of s, and its error in roundings of a vector of length 1.
func (m *Image) Sum(s Sum) (coordinates []float64, spread float64) {
	row := make([]float64, m.rows.Cols)
	for _, part := range s {
		at := m.tape.Of(part.Vector)
		dense.Axpy(part.Coef, m.rows.Row(at), row)
		spread += math.Abs(part.Coef) * m.lengths[at]
	}
	return row[:m.Dimension()], spread + Norm(row[m.Dimension():])/math.Sqrt(errorDraws)
}

// AddProducts adds weight times some products to a quadratic form in the image's coordinates, given by its lower triangle.
// If noise is not nil, it gets the error of each entry, in roundings.
func (m *Image) AddProducts(lower, noise []float64, weight float64, products []SumProduct) {
	for _, t := range products {
		u, uSpread := m.Sum(t.U)
		v, vSpread := m.Sum(t.V)
		half := weight * t.Coef / 2
		for i := range u {
			for j := range i + 1 {
				if lower[Packed(i, j)] += half * (u[i]*v[j] + u[j]*v[i]); noise != nil {
					noise[Packed(i, j)] += math.Abs(half) * (uSpread*(math.Abs(v[i])+math.Abs(v[j])) + vSpread*(math.Abs(u[i])+math.Abs(u[j])))
				}
			}
		}
	}
}
