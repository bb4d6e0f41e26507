// Package system holds a semidefinite program in the shape that every stage of a solve reads and writes:
// constraints that keep their factors, over a dictionary of vectors. A [Store] writes a compiled model out in it.
package system

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
)

// Constraint is a scalar constraint, or a matrix inequality by its lower triangle, row after row.
type Constraint struct {
	ID       program.Constraint
	Relation gram.Relation
	Size     int
	Entries  []Expr
}

// Added is the Function of a constraint that a stage adds to those of the program.
const Added = -3

// Inequality returns the added constraint e >= 0.
func Inequality(e Expr) Constraint {
	return Constraint{program.Constraint{Function: Added}, gram.Nonnegative, 1, []Expr{e}}
}

// EachEntry visits the entries with their weight in an inner product of matrices.
func (c Constraint) EachEntry(visit func(i, j int, weight float64, e Expr)) {
	for i := range c.Size {
		for j := range i {
			visit(i, j, 2, c.Entries[Packed(i, j)])
		}
		visit(i, i, 1, c.Entries[Packed(i, i)])
	}
}

// System maximises Objective under Constraints.
type System struct {
	*Dictionary
	Variables   int
	Objective   Expr
	Constraints []Constraint
	// IsHomogeneous says that the constants were dropped.
	IsHomogeneous bool
	// Implied lists the families that follow from the other constraints. A solver may leave them out, and an audit may not.
	Implied []Family
}

// EachExpr visits the objective and every entry.
func (s *System) EachExpr(visit func(e *Expr)) {
	visit(&s.Objective)
	for _, c := range s.Constraints {
		for i := range c.Entries {
			visit(&c.Entries[i])
		}
	}
}

// Clone returns a system whose expressions may be replaced without touching s.
func (s *System) Clone() *System {
	t := *s
	t.Constraints = slices.Clone(s.Constraints)
	for i := range t.Constraints {
		t.Constraints[i].Entries = slices.Clone(t.Constraints[i].Entries)
	}
	return &t
}

// Rewrite replaces each vector that is in use by change's result, in a new dictionary.
// change must not modify its argument.
func (s *System) Rewrite(change func(coefs []float64) []float64) {
	s.RewriteWritten(func(coefs []float64, _ float64) []float64 { return change(coefs) })
}

// RewriteWritten also tells change the multiple of the vector that was written.
func (s *System) RewriteWritten(change func(coefs []float64, written float64) []float64) {
	type image struct {
		vector   int
		multiple float64
		known    bool
	}
	old, images := s.Dictionary, make([]image, len(s.Vectors))
	s.Dictionary = NewDictionary(old.BlockOf)
	imageOf := func(vector int) image {
		if !images[vector].known {
			known := len(s.Vectors)
			number, multiple := s.Intern(change(old.Vectors[vector], old.Written[vector]))
			if len(s.Vectors) > known {
				s.Written[number] *= old.Written[vector]
			}
			images[vector] = image{number, multiple, true}
		}
		return images[vector]
	}
	s.EachExpr(func(e *Expr) {
		products := make([]Product, len(e.Products))
		for i, p := range e.Products {
			u, v := imageOf(p.U), imageOf(p.V)
			products[i] = Product{min(u.vector, v.vector), max(u.vector, v.vector), p.Coef * u.multiple * v.multiple}
		}
		e.Products = Expr{Products: products}.Tidy().Products
	})
}

// Rows returns the number of scalar entries in the constraints.
func (s *System) Rows() (count int) {
	for _, c := range s.Constraints {
		count += len(c.Entries)
	}
	return count
}

// Homogenise drops the constants, which leaves the directions in which the feasible set is unbounded.
func (s *System) Homogenise() {
	s.IsHomogeneous = true
	s.EachExpr(func(e *Expr) { e.Constant = 0 })
}

func (c Constraint) HasConstant() bool {
	return slices.ContainsFunc(c.Entries, func(e Expr) bool { return e.Constant != 0 })
}
