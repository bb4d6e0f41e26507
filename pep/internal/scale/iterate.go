package scale

import (
	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// Iterate is a primal and dual point of a scaled system.
type Iterate struct {
	Factors     [][][]float64 // for each block, a row for each coordinate
	Variables   []float64
	multipliers [][]float64 // for each constraint, its lower triangle
}

// Point maps an iterate back to real vectors and values for the user's unknowns.
func (s *Scaled) Point(it Iterate) *system.Point {
	p, _ := s.Points(it)
	return p
}

// Points also returns the point at which to measure the proof; see [presolve.Recession.Restore].
func (s *Scaled) Points(it Iterate) (p, shortened *system.Point) {
	r := s.Reduced
	p = &system.Point{Variables: make([]float64, r.Variables), Columns: map[int][2]int{}}
	for j, original := range s.Variables {
		p.Variables[original] = it.Variables[j] * s.Units.Variables[original]
	}
	dimension, extra := 0, map[int]int{}
	if r.Recession != nil {
		for _, i := range r.Recession.Removed {
			extra[r.BlockOf[i]]++
		}
	}
	for _, block := range s.Blocks {
		number := r.BlockOf[block.Coordinates[0]]
		p.Columns[number] = [2]int{dimension, dimension + len(block.Coordinates) + extra[number]}
		dimension = p.Columns[number][1]
	}
	p.Vectors = dense.New(len(r.BlockOf), dimension)
	for b, block := range s.Blocks {
		for at, i := range block.Coordinates {
			dense.Axpy(s.Units.Coordinates[i], it.Factors[b][at], p.InBlock(p.Vectors.Row(i), r.BlockOf[i])[:len(block.Coordinates)])
		}
	}
	if shortened = p; r.Recession != nil {
		shortened = r.Recession.Restore(p)
		r.ToOriginalBasis(shortened)
	}
	r.ToOriginalBasis(p)
	return p, shortened
}

// Multiplier returns an entry of the multiplier of a reduced constraint.
func (s *Scaled) Multiplier(it Iterate, k, i, j int) float64 {
	return it.multipliers[k][system.Packed(i, j)] * s.ValueUnit / (s.RowUnits[k][i] * s.RowUnits[k][j])
}

// Multipliers maps an iterate back to multipliers for the constraints of the original system.
func (s *Scaled) Multipliers(it Iterate, original *system.System) [][]float64 {
	all := make([][]float64, len(original.Constraints))
	for i, c := range original.Constraints {
		all[i] = make([]float64, len(c.Entries))
	}
	for k, c := range s.Constraints {
		o := s.Reduced.Origins[k]
		c.EachEntry(func(i, j int, _ float64, _ system.Expr) {
			value := s.Multiplier(it, k, i, j)
			switch {
			case value < 0 && o.Opposite.Factor != 0:
				all[o.Opposite.Index][0] -= value * o.Opposite.Factor
			case c.Relation == gram.Nonnegative:
				all[o.Index][system.Packed(o.Rows[i], o.Rows[j])] += max(0, value)
			default:
				all[o.Index][system.Packed(o.Rows[i], o.Rows[j])] += value
			}
		})
	}
	return all
}
