package lyapunov

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// subspace is the sums of squares that a margin program's variables can give while they meet its equalities.
// Its rows are combinations of the dual equations. Each has, side by side, its terms in the cones,
// its terms in the function values, and a column for each equation with that one's noise.
// The noise keeps the rows independent where rounding cannot tell that they are.
type subspace struct {
	cones     int
	equations []int
	noise     []float64
	// rows have no term in a value; triangular is their L.
	rows       [][]float64
	triangular dense.Matrix
	// pivots holds for each value the row that eliminated it, or nil.
	pivots [][]float64
}

func (p *marginProgram) newSubspace(c *certificate, equations, unpinned []int) *subspace {
	// Less noise than this leaves the rows too ill-conditioned to project on.
	const share = 16
	values := len(p.Equalities)
	s := &subspace{cones: c.sensitivity.Cols - values, equations: equations, noise: c.noise, pivots: make([][]float64, values)}
	dense.Scale(share, s.noise)
	width, byVariable := s.cones+values+len(equations), make([][]float64, len(p.Objective))
	for i, k := range equations {
		row := make([]float64, width)
		copy(row, c.sensitivity.Row(k)[:s.cones])
		row[s.cones+values+i] = s.noise[k]
		s.rows, byVariable[k] = append(s.rows, row), row
	}
	for _, value := range unpinned {
		for _, e := range p.Equalities[value].Entries {
			if row := byVariable[e.Variable]; row != nil {
				addCoefficient(&row[s.cones+value], e.Coef)
			}
		}
	}
	for value := range values {
		s.eliminate(value)
	}
	factored := dense.New(len(s.rows), width)
	for i, row := range s.rows {
		copy(factored.Row(i), row)
	}
	dense.LQ(factored)
	s.triangular = factored.Slice(0, len(s.rows), 0, len(s.rows))
	return s
}

// unpinnedValues leaves out the values that can be 0, as one of each function can. It takes the first, the solution's.
func (p *marginProgram) unpinnedValues() (values []int) {
	var span orthonormal
	for value, equality := range slices.Backward(p.Equalities) {
		row := make([]float64, len(p.Objective))
		for _, e := range equality.Entries {
			row[e.Variable] += e.Coef
		}
		if span.add(row, dependentRow) {
			values = append(values, value)
		}
	}
	return values
}

// eliminate removes a value by the row in which it weighs most, so that no small row is drowned in a large one.
func (s *subspace) eliminate(value int) {
	column, end := s.cones+value, s.cones+len(s.pivots)
	best, weight := -1, 0.0
	for i, row := range s.rows {
		if row[column] != 0 && math.Abs(row[column]) > weight*length(row[:s.cones]) {
			best, weight = i, math.Abs(row[column])/length(row[:s.cones])
		}
	}
	if best < 0 {
		return
	}
	pivot := s.rows[best]
	s.pivots[value], s.rows = pivot, slices.Delete(s.rows, best, best+1)
	for _, row := range s.rows {
		if multiple := -row[column] / pivot[column]; multiple != 0 {
			dense.Axpy(multiple, pivot[:s.cones], row[:s.cones])
			for j := s.cones; j < end; j++ {
				addCoefficient(&row[j], multiple*pivot[j])
			}
			dense.Axpy(multiple, pivot[end:], row[end:])
		}
	}
}

// addCoefficient leaves no rounding error where terms cancel, since that could become a pivot.
func addCoefficient(sum *float64, term float64) {
	if *sum += term; math.Abs(*sum) < 4*dataError*math.Abs(term) {
		*sum = 0
	}
}

// nearest returns the combination of the rows that is nearest to x.
func (s *subspace) nearest(x symmetric) []float64 {
	sum, weights := make([]float64, s.cones+len(s.pivots)+len(s.equations)), make([]float64, len(s.rows))
	rest := slices.Concat(x, sum[s.cones:])
	// The second pass corrects the first, which squares the condition of the rows.
	for range 2 {
		for i, row := range s.rows {
			weights[i] = dense.Dot(row, rest)
		}
		dense.SolveLower(s.triangular, weights)
		dense.SolveLowerTrans(s.triangular, weights)
		for i, row := range s.rows {
			dense.Axpy(weights[i], row, sum)
			dense.Axpy(-weights[i], row, rest)
		}
	}
	return sum
}

func (s *subspace) project(x symmetric) symmetric { return s.nearest(x)[:s.cones] }

// variables returns those that give the projection of x.
func (s *subspace) variables(x symmetric) []float64 {
	variables := make([]float64, len(s.noise))
	for i, noise := range s.nearest(x)[s.cones+len(s.pivots):] {
		variables[s.equations[i]] = noise / s.noise[s.equations[i]]
	}
	return variables
}

// values returns the function values that go with a point of the complement.
func (s *subspace) values(z symmetric) []float64 {
	values := make([]float64, len(s.pivots))
	for i, pivot := range slices.Backward(s.pivots) {
		if pivot != nil {
			values[i] = -(dense.Dot(pivot[:s.cones], z) + dense.Dot(pivot[s.cones:s.cones+len(values)], values)) / pivot[s.cones+i]
		}
	}
	return values
}
