package presolve

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// basisChange replaces the pivot's coordinate by the direction, whose entry there is 1.
type basisChange struct {
	pivot     int
	direction []float64
}

// IsolateNearInvariances makes a coordinate of each direction that all the vectors nearly ignore, and returns the new units.
//
// An invariance may be broken only slightly, as by weights that sum to 1.000001. The problem is then often unbounded,
// but only at points a million times the usual size. With a unit of its own, that direction is in the solver's sight.
func (r *Reduced) IsolateNearInvariances(u system.Units, order Order) system.Units {
	for range len(order.Coordinates) {
		s := nearInvariance(r.System, u.Coordinates, order.Coordinates)
		if s.direction == nil {
			break
		}
		r.changes = append(r.changes, s)
		r.RewriteWritten(s.apply)
		share := 0.0
		for _, vector := range r.Vectors {
			share = max(share, math.Abs(system.Coordinate(vector, s.pivot))*u.Coordinates[s.pivot]/largestTerm(vector, u.Coordinates))
		}
		if share > 0 {
			u.Coordinates = slices.Clone(u.Coordinates)
			u.Coordinates[s.pivot] *= system.PowerOfTwo(-math.Log2(share))
		}
	}
	return u
}

// apply returns a vector's new coefficients. An invariance that only rounding has broken becomes exact.
func (s basisChange) apply(coefs []float64, written float64) []float64 {
	along, size := 0.0, 0.0
	for i, c := range coefs {
		along, size = along+c*s.direction[i], size+math.Abs(c*s.direction[i])
	}
	if math.Abs(along) <= longCancellation*max(size, 1/written) {
		along = 0
	}
	if along == system.Coordinate(coefs, s.pivot) {
		return coefs
	}
	changed := make([]float64, max(len(coefs), s.pivot+1))
	copy(changed, coefs)
	changed[s.pivot] = along
	return changed
}

// undo gives the basis vectors their original meaning.
func (s basisChange) undo(p *system.Point) {
	for i, c := range s.direction {
		if c != 0 && i != s.pivot {
			dense.Axpy(c, p.Vectors.Row(s.pivot), p.Vectors.Row(i))
		}
	}
}

// nearInvariance returns a direction in which no vector has a share of nearlyInvariant, but some vector has a share.
// It eliminates with large pivots only; a coordinate that is left without one gives the direction.
func nearInvariance(s *system.System, units []float64, order []int) basisChange {
	needed, core := peel(s, units)
	undecided := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return needed[i] })
	rows := make([][]float64, len(core))
	for k, vector := range core {
		size := largestTerm(vector, units)
		for _, i := range undecided {
			rows[k] = append(rows[k], system.Coordinate(vector, i)*units[i]/size)
		}
	}
	var pivots []Zero
	for at, i := range undecided {
		share, best := 0.0, 0
		for k, row := range rows {
			if math.Abs(row[at]) > share {
				share, best = math.Abs(row[at]), k
			}
		}
		if share == 0 {
			continue
		}
		if share < nearlyInvariant {
			return basisChange{i, nullDirection(pivots, at, undecided, units)}
		}
		pivot := Zero{at, slices.Clone(rows[best])}
		dense.Scale(1/rows[best][at], pivot.vector)
		pivot.vector[at] = 1
		pivots = append(pivots, pivot)
		for k := range rows {
			rows[k] = Substitute(rows[k], pivots[len(pivots)-1:])
		}
	}
	return basisChange{}
}

// nullDirection returns the direction that the pivots' rows ignore, with 1 in the free column.
func nullDirection(pivots []Zero, free int, columns []int, units []float64) []float64 {
	scaled, direction := make([]float64, len(columns)), make([]float64, len(units))
	scaled[free] = 1
	for _, z := range slices.Backward(pivots) {
		scaled[z.Pivot] = -dense.Dot(z.vector, scaled)
	}
	for at, i := range columns {
		direction[i] = scaled[at] * units[i] / units[columns[free]]
	}
	return direction
}

func largestTerm(vector, units []float64) (size float64) {
	for i, c := range vector {
		size = max(size, math.Abs(c)*units[i])
	}
	return size
}
