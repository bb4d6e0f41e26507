package presolve

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep/internal/system"
)

// Recession removes from the Gram matrix each basis vector whose squared norm is a recession direction of the
// feasible set. Its inner products become free variables. Given a Slater point, the value stays the same.
//
// A subgradient at a point that the method only measures, such as an average of its iterates, is such a vector.
// The supremum may be reached only as it grows, and the solver then crawls. Without the vector it is attained.
type Recession struct {
	*system.System
	Units      system.Units
	Removed    []int
	VariableOf map[[2]int]int // the variable for the inner product of a removed vector with another
	// Direct says that the last vector's squared norm itself raises the objective.
	Direct bool
	// kept, if set, marks the coordinates in the Gram matrix; the rest are zero or removed.
	// It confines the removal to vectors whose squared norm appears nowhere, so that no constraint goes.
	kept []bool
}

// NewRecession prepares to change s in place.
func NewRecession(s *system.System, u system.Units) *Recession {
	return &Recession{System: s, Units: system.Units{Coordinates: u.Coordinates, Variables: slices.Clone(u.Variables)}, VariableOf: map[[2]int]int{}}
}

// RemoveAll removes vectors until none recedes, or one is Direct. Constraints that such a vector satisfies by growing go too.
func (r *Recession) RemoveAll() {
	for again := true; again && !r.Direct; {
		again = false
		for i := len(r.BlockOf) - 1; i >= 0 && !r.Direct; i-- {
			if !slices.Contains(r.Removed, i) && r.recedes(i) {
				r.remove(i)
				again = true
			}
		}
	}
}

// diagonal returns the coefficient of basis vector i's squared norm in e, and whether e involves the vector at all.
func (r *Recession) diagonal(e system.Expr, i int) (sum float64, involved bool) {
	for _, p := range e.Products {
		a, b := system.Coordinate(r.Vectors[p.U], i), system.Coordinate(r.Vectors[p.V], i)
		sum, involved = system.CleanSum(sum, p.Coef*a*b), involved || a != 0 || b != 0
	}
	return sum, involved
}

func (r *Recession) recedes(i int) bool {
	gain, involved := r.diagonal(r.Objective, i)
	if r.kept != nil && (gain != 0 || !r.kept[i] || r.isLastOfBlock(i)) {
		return false
	}
	for _, c := range r.Constraints {
		for _, e := range c.Entries {
			d, here := r.diagonal(e, i)
			if d < 0 || d > 0 && (c.Relation != gram.Nonnegative || r.kept != nil) {
				return false
			}
			involved = involved || here
		}
	}
	return involved && gain >= 0
}

func (r *Recession) isLastOfBlock(i int) bool {
	for j, block := range r.BlockOf {
		if j != i && r.kept[j] && block == r.BlockOf[i] {
			return false
		}
	}
	return true
}

func (r *Recession) remove(i int) {
	if r.Removed = append(r.Removed, i); r.kept != nil {
		r.kept[i] = false
	}
	gain, _ := r.diagonal(r.Objective, i)
	r.Direct = gain > 0
	r.Constraints = slices.DeleteFunc(r.Constraints, func(c system.Constraint) bool {
		d, _ := r.diagonal(c.Entries[0], i)
		return d > 0
	})
	r.EachExpr(func(e *system.Expr) {
		linear := slices.Clone(e.Linear)
		for _, p := range e.Products {
			linear = r.appendCrossTerms(linear, i, p.Coef*system.Coordinate(r.Vectors[p.U], i), r.Vectors[p.V])
			linear = r.appendCrossTerms(linear, i, p.Coef*system.Coordinate(r.Vectors[p.V], i), r.Vectors[p.U])
		}
		e.Linear = system.Expr{Linear: linear}.Tidy().Linear
	})
	r.Rewrite(func(coefs []float64) []float64 {
		if system.Coordinate(coefs, i) != 0 {
			coefs = slices.Clone(coefs)
			coefs[i] = 0
		}
		return coefs
	})
}

// appendCrossTerms adds weight·<basis vector i, other>, without the squared norm.
func (r *Recession) appendCrossTerms(linear []system.Term, i int, weight float64, other []float64) []system.Term {
	for j := 0; j < len(other) && weight != 0; j++ {
		if other[j] == 0 || j == i || r.kept != nil && !r.kept[j] {
			continue
		}
		variable, ok := r.VariableOf[[2]int{i, j}]
		if !ok {
			variable = r.Variables
			r.Variables++
			r.VariableOf[[2]int{i, j}] = variable
			r.Units.Variables = append(r.Units.Variables, r.Units.Coordinates[i]*r.Units.Coordinates[j])
		}
		linear = append(linear, system.Term{Variable: variable, Coef: weight * other[j]})
	}
	return linear
}

// Receding returns the coordinates that [Reduced.RemoveReceding] would remove first.
func (r *Reduced) Receding(u system.Units) (candidates []int) {
	free := NewRecession(r.System, u)
	free.kept = r.Kept
	for i := range r.BlockOf {
		if free.recedes(i) {
			candidates = append(candidates, i)
		}
	}
	return candidates
}

// RemoveReceding removes the vectors that enter only linearly. It needs the invariances fixed, and returns the units of the enlarged set of variables.
func (r *Reduced) RemoveReceding(u system.Units) system.Units {
	r.Recession = NewRecession(r.System, u)
	r.Recession.kept = r.Kept
	r.Recession.RemoveAll()
	return r.Recession.Units
}
