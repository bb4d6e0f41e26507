package instance

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gopep/gopep/gram"
)

// state gives real values to a model's unknowns. One that has not been set is the adversary's choice, read from the instance.
type state struct {
	*Problem
	instance *Instance
	// starts locates each Gram block in the coordinates of all.
	starts    []int
	vectors   [][]float64
	variables map[int]float64
	// valueErrors holds how far the rounding of a point may move the function's value there.
	valueErrors map[int]float64
	// chosen holds the choices that were read, and missing the error for the first that is absent.
	chosen  Instance
	missing error
}

func newState(pr *Problem, in *Instance) *state {
	s := &state{Problem: pr, instance: in, starts: []int{0}, vectors: make([][]float64, len(pr.program.VectorNames)), variables: map[int]float64{}}
	for i, d := range in.Dimensions {
		s.starts = append(s.starts, s.starts[i]+d)
	}
	s.chosen, s.valueErrors = *in, map[int]float64{}
	s.chosen.Vectors, s.chosen.Scalars = map[string][]float64{}, map[string]float64{}
	return s
}

// span returns the range of a space's coordinates. The parts of a split space are neighbours.
func (s *state) span(space *gram.Space) (from, to int) {
	blocks := space.Blocks()
	return s.starts[blocks[0]], s.starts[blocks[len(blocks)-1]+1]
}

func (s *state) dimension(space *gram.Space) int {
	from, to := s.span(space)
	return to - from
}

func (s *state) basisVector(i int) []float64 {
	if s.vectors[i] != nil {
		return s.vectors[i]
	}
	name, length := s.program.VectorNames[i], s.instance.Dimensions[s.program.Basis.Block(i)]
	if s.vectors[i] = s.instance.Vectors[name]; len(s.vectors[i]) != length {
		s.missing = cmp.Or(s.missing, foreign("it has no vector %q of length %d", name, length))
		s.vectors[i] = make([]float64, length)
	}
	s.chosen.Vectors[name] = s.vectors[i]
	return s.vectors[i]
}

// vector returns v in the coordinates of all blocks.
func (s *state) vector(v gram.Vector) []float64 {
	sum := make([]float64, s.starts[len(s.starts)-1])
	for i, c := range v.Coefficients() {
		if block := s.program.Basis.Block(i); c != 0 {
			floats.AddScaled(sum[s.starts[block]:s.starts[block+1]], c, s.basisVector(i))
		}
	}
	return sum
}

func (s *state) vectorIn(space *gram.Space, v gram.Vector) []float64 {
	from, to := s.span(space)
	return slices.Clip(s.vector(v)[from:to])
}

// setVector gives a value to a new vector of a space: one basis vector for each of its parts.
func (s *state) setVector(space *gram.Space, v gram.Vector, value []float64) {
	from, _ := s.span(space)
	for i, c := range v.Coefficients() {
		if block := s.program.Basis.Block(i); c != 0 {
			s.vectors[i] = value[s.starts[block]-from : s.starts[block+1]-from]
		}
	}
}

func (s *state) variable(i int) float64 {
	if value, set := s.variables[i]; set {
		return value
	}
	name := s.program.VariableNames[i]
	value, present := s.instance.Scalars[name]
	if !present {
		s.missing = cmp.Or(s.missing, foreign("it has no scalar %q", name))
	}
	s.chosen.Scalars[name] = value
	return value
}

func (s *state) scalar(x gram.Scalar) float64 {
	value, _ := s.scalarWithSize(x)
	return value
}

// scalarWithSize also returns the size of the largest term.
func (s *state) scalarWithSize(x gram.Scalar) (value, size float64) {
	value, size = x.Constant(), math.Abs(x.Constant())
	for _, t := range x.Linear() {
		term := t.Coef * s.variable(t.Variable)
		value, size = value+term, max(size, math.Abs(term))
	}
	for _, t := range x.Products() {
		u, v := s.vector(t.U), s.vector(t.V)
		value, size = value+t.Coef*floats.Dot(u, v), max(size, math.Abs(t.Coef)*norm(u)*norm(v))
	}
	return value, size
}

func norm(v []float64) float64 { return floats.Norm(v, 2) }
