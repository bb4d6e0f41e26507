package presolve

import (
	"math"
	"slices"

	"github.com/gopep/gopep/pep/internal/system"
)

// FixInvariances chooses the coordinates of the Gram matrix.
func (r *Reduced) FixInvariances(order Order) { r.Kept = essential(r.System, order.Coordinates) }

// essential returns a set of coordinates on which the vectors are as independent as on all.
// The others may be taken as zero: doing so only picks one of the solutions that an
// invariance, such as shifting every point, makes equivalent. Coordinates late in
// the given order are left out first.
func essential(s *system.System, order []int) []bool {
	needed, core := peel(s, nil)
	var pivots []Zero
	undecided := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return needed[i] })
	for _, vector := range core {
		if len(pivots) == len(undecided) {
			break
		}
		rest := make([]float64, len(undecided))
		for at, i := range undecided {
			if i < len(vector) {
				rest[at] = vector[i]
			}
		}
		rest = Substitute(rest, pivots)
		if at := slices.IndexFunc(rest, func(c float64) bool { return c != 0 }); at >= 0 {
			pivot := rest[at]
			for i := range rest {
				rest[i] /= pivot
			}
			pivots = append(pivots, Zero{at, rest})
			needed[undecided[at]] = true
		}
	}
	return needed
}

// peel marks the coordinates that some vector determines once the marked ones are known,
// which settles most without arithmetic. It returns the vectors that still involve others.
// Given units, it passes over the coefficients whose share is below nearlyInvariant.
func peel(s *system.System, units []float64) (needed []bool, core [][]float64) {
	needed = make([]bool, len(s.BlockOf))
	used := make([]bool, len(s.Vectors))
	s.EachExpr(func(e *system.Expr) {
		for _, p := range e.Products {
			used[p.U], used[p.V] = true, true
		}
	})
	for i, vector := range s.Vectors {
		if used[i] {
			core = append(core, vector)
		}
	}
	for before := -1; before != len(core); {
		before = len(core)
		core = slices.DeleteFunc(core, func(vector []float64) bool {
			open, last := 0, 0
			for i := len(vector) - 1; i >= 0 && open < 2; i-- {
				if vector[i] != 0 && !needed[i] {
					open, last = open+1, i
				}
			}
			if open == 1 && units != nil && math.Abs(vector[last])*units[last] < nearlyInvariant*largestTerm(vector, units) {
				return false
			}
			if open == 1 {
				needed[last] = true
			}
			return open <= 1
		})
	}
	return needed, core
}

// Order ranks the unknowns. Where an invariance leaves a choice, those that come last are set to zero.
type Order struct{ Coordinates, Variables []int }

// PreferredOrder orders coordinates and variables so that a solution, and the value there,
// come last. They are then the ones set to zero, and what converges to them stays small.
func PreferredOrder(s *system.Store) Order {
	lateCoordinate, lateVariable := make([]bool, len(s.BlockOf)), make([]bool, s.Variables)
	for _, solution := range s.Program.Solutions {
		for i, c := range solution.Vector.Coefficients() {
			lateCoordinate[i] = lateCoordinate[i] || c != 0
		}
	}
	for _, f := range s.Program.Functions {
		for _, sample := range f.Samples {
			for _, t := range sample.F.Linear() {
				lateVariable[t.Variable] = lateVariable[t.Variable] || sample.Solution
			}
		}
	}
	return Order{markedLast(lateCoordinate), markedLast(lateVariable)}
}

func markedLast(marked []bool) []int {
	var early, late []int
	for i, isLate := range marked {
		if isLate {
			late = append(late, i)
		} else {
			early = append(early, i)
		}
	}
	return append(early, late...)
}
