// Package stagetest builds small problems with known answers, for the tests of the stages.
package stagetest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// Compile returns a model as data.
func Compile(t testing.TB, m *pep.Model) *program.Program {
	t.Helper()
	p, err := m.Sealed(sealed.Key{}).Compile()
	require.NoError(t, err)
	return p
}

// GradientDescent takes n steps of h/L from within 1 of a minimizer of an L-smooth convex function.
// For h <= 1 the worst gap is L/(4nh + 2) (Drori and Teboulle, 2014).
func GradientDescent(t testing.TB, n int, L, h float64) *program.Program {
	t.Helper()
	m := pep.NewModel(pep.Options{})
	f := m.Function("f", interpolation.SmoothConvex(L))
	xs, x := f.Minimizer(), m.Point("x0")
	m.Assume("start", gram.Sq(x.Sub(xs)).AtMost(gram.Const(1)))
	for range n {
		x = x.AddScaled(-h/L, f.Grad(x))
	}
	m.Measure("gap", f.Value(x).Sub(f.Value(xs)))
	return Compile(t, m)
}

// Store writes a program out.
func Store(t testing.TB, p *program.Program) *system.Store {
	t.Helper()
	s, err := system.NewStore(p, system.DefaultMaxOrder)
	require.NoError(t, err)
	return s
}

// Setup prepares the searches on a program.
func Setup(t testing.TB, p *program.Program) *search.Setup {
	t.Helper()
	s, err := search.NewSetup(p, search.Options{})
	require.NoError(t, err)
	return s
}

// Point returns the point with these basis vectors, in one Gram block.
func Point(variables []float64, vectors ...[]float64) *system.Point {
	p := &system.Point{Vectors: dense.New(len(vectors), len(vectors[0])), Variables: variables, Columns: map[int][2]int{0: {0, len(vectors[0])}}}
	for i, v := range vectors {
		copy(p.Vectors.Row(i), v)
	}
	return p
}

// Violation returns the largest violation of a scalar constraint of p, by the model's own arithmetic.
func Violation(p *program.Program, point *system.Point) (worst float64) {
	for id := range p.Constraints(nil) {
		worst = max(worst, -point.Scalar(p.Instance(id).Lower[0][0].Scalar))
	}
	return worst
}

// Sketch is a model of free vectors and scalars, without functions.
type Sketch struct {
	*pep.Model
	X, Y, Z gram.Vector
	T       gram.Scalar
}

// NewSketch returns a model whose basis vectors are X, Y and Z in that order, and whose variable is T.
func NewSketch() Sketch {
	m := pep.NewModel(pep.Options{})
	return Sketch{m, m.Point("x"), m.Point("y"), m.Point("z"), m.Scalar("t")}
}

// AtMost assumes a <= bound.
func (s Sketch) AtMost(a gram.Scalar, bound float64) { s.Assume("", a.AtMost(gram.Const(bound))) }

// Maximise returns the program with the given measure.
func (s Sketch) Maximise(t testing.TB, measure gram.Scalar) *program.Program {
	t.Helper()
	s.Measure("", measure)
	return Compile(t, s.Model)
}

// System is [Sketch.Maximise] written out, with the constraints in the order assumed.
func (s Sketch) System(t testing.TB, measure gram.Scalar) *system.System {
	t.Helper()
	return Store(t, s.Maximise(t, measure)).System(nil)
}

// Units returns a unit of 1 for each unknown of a sketch.
func Units() system.Units {
	return system.Units{Coordinates: []float64{1, 1, 1}, Variables: []float64{1}}
}

// Order returns the unknowns of a sketch in their own order.
func Order() presolve.Order {
	return presolve.Order{Coordinates: system.UpTo(3), Variables: system.UpTo(1)}
}
