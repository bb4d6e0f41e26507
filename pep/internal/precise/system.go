// Package precise states a model from its exact numbers, at a precision far past any that a solve reaches.
//
// It holds no search. What it derives, such as a vector that the constraints force to zero,
// is a fact about the exact model, on which the judge relies.
package precise

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
)

// Expr is Constant + Σ Coef·variable + Σ Coef·<U, V>. Its slices are never changed in place.
type Expr struct {
	Constant *big.Float
	Linear   []Term
	Products []Product
}

// Term is a multiple of a variable.
type Term struct {
	Variable int
	Coef     *big.Float
}

// Product is a multiple of the inner product of two vectors of a [Dictionary].
type Product struct {
	U, V int
	Coef *big.Float
}

// Constraint is a scalar constraint, or a matrix inequality by its lower triangle, row after row.
type Constraint struct {
	ID       program.Constraint
	Relation gram.Relation
	Size     int
	Entries  []Expr
}

// Packed returns the position of entry (i, j) of a symmetric matrix in its lower triangle.
func Packed(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }

// System maximises Objective under Constraints.
type System struct {
	*Dictionary
	Variables   int
	Objective   Expr
	Constraints []Constraint
}

// Dictionary holds vectors, each within one Gram block, of which none is a multiple of another.
type Dictionary struct {
	Arithmetic
	// BlockOf gives the Gram block of each coordinate.
	BlockOf []int
	Vectors [][]*big.Float
	// Rounded holds the vectors in double precision.
	Rounded [][]float64
	byHash  map[uint64][]int
}

func newDictionary(a Arithmetic, blockOf []int) *Dictionary {
	return &Dictionary{Arithmetic: a, BlockOf: blockOf, byHash: map[uint64][]int{}}
}

// Block returns the Gram block of a vector.
func (d *Dictionary) Block(vector int) int { return d.BlockOf[len(d.Vectors[vector])-1] }

// intern returns the number of the vector of which coefs is the given multiple; 0 times for zero.
func (d *Dictionary) intern(coefs []*big.Float) (vector int, multiple *big.Float) {
	if coefs = trimmed(coefs); len(coefs) == 0 {
		return 0, nil
	}
	last, rounded, hash := len(coefs)-1, make([]float64, len(coefs)), uint64(len(coefs))
	for i, c := range slices.Backward(coefs) {
		if rounded[i] = Float(c); rounded[i] != 0 {
			// The leading bits of the ratios are enough, since a miss only costs a second copy.
			hash = (hash ^ (math.Float64bits(rounded[i]/rounded[last])+1<<19)>>20 + uint64(i)) * 0x100000001b3
		}
	}
	for _, candidate := range d.byHash[hash] {
		known := d.Vectors[candidate]
		multiple = d.Quo(coefs[last], known[len(known)-1])
		if slices.EqualFunc(known, coefs, func(a, b *big.Float) bool { return Sign(d.Sub(d.Mul(a, multiple), b)) == 0 }) {
			return candidate, multiple
		}
	}
	d.byHash[hash] = append(d.byHash[hash], len(d.Vectors))
	d.Vectors, d.Rounded = append(d.Vectors, coefs), append(d.Rounded, rounded)
	return len(d.Vectors) - 1, one()
}

// product returns coef·<u, v> for vectors within one block.
func (d *Dictionary) product(coef *big.Float, u, v []*big.Float) Product {
	first, a := d.intern(u)
	second, b := first, a
	if len(u) == 0 || len(u) != len(v) || &u[0] != &v[0] {
		second, b = d.intern(v)
	}
	return Product{min(first, second), max(first, second), d.Mul(coef, d.Mul(a, b))}
}

// tidy merges like terms and drops those that cancel. It may reorder e's slices.
func (a Arithmetic) tidy(e Expr) Expr {
	e.Linear = merge(a, e.Linear, func(s, t Term) int { return cmp.Compare(s.Variable, t.Variable) }, func(t *Term) **big.Float { return &t.Coef })
	e.Products = merge(a, e.Products, func(s, t Product) int { return cmp.Or(cmp.Compare(s.U, t.U), cmp.Compare(s.V, t.V)) }, func(t *Product) **big.Float { return &t.Coef })
	return e
}

func merge[T Term | Product](a Arithmetic, terms []T, compare func(s, t T) int, coef func(*T) **big.Float) []T {
	slices.SortStableFunc(terms, compare)
	kept := terms[:0]
	for i := 0; i < len(terms); {
		first, sum := terms[i], (*big.Float)(nil)
		for ; i < len(terms) && compare(first, terms[i]) == 0; i++ {
			sum = a.Add(sum, *coef(&terms[i]))
		}
		if *coef(&first) = sum; Sign(sum) != 0 {
			kept = append(kept, first)
		}
	}
	return kept
}

// plus returns e + multiple·f.
func (a Arithmetic) plus(e Expr, multiple *big.Float, f Expr) Expr {
	sum := Expr{a.Add(e.Constant, a.Mul(multiple, f.Constant)), slices.Clone(e.Linear), slices.Clone(e.Products)}
	for _, t := range f.Linear {
		sum.Linear = append(sum.Linear, Term{t.Variable, a.Mul(multiple, t.Coef)})
	}
	for _, t := range f.Products {
		sum.Products = append(sum.Products, Product{t.U, t.V, a.Mul(multiple, t.Coef)})
	}
	return a.tidy(sum)
}

// IsZero reports whether e has no term.
func (e Expr) IsZero() bool { return Sign(e.Constant) == 0 && len(e.Linear)+len(e.Products) == 0 }

// HasConstant reports whether any entry has a constant term.
func (c Constraint) HasConstant() bool {
	return slices.ContainsFunc(c.Entries, func(e Expr) bool { return Sign(e.Constant) != 0 })
}

// EachEntry visits the entries of the lower triangle.
func (c Constraint) EachEntry(visit func(i, j int, e Expr)) {
	for i := range c.Size {
		for j := range i + 1 {
			visit(i, j, c.Entries[Packed(i, j)])
		}
	}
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

// clone returns a system whose expressions may be replaced without touching s.
func (s *System) clone() *System {
	t := *s
	t.Constraints = slices.Clone(s.Constraints)
	for i := range t.Constraints {
		t.Constraints[i].Entries = slices.Clone(t.Constraints[i].Entries)
	}
	return &t
}

// rewrite replaces each vector in use by change's result, in a new dictionary. change must not modify its argument.
func (s *System) rewrite(change func(coefs []*big.Float) []*big.Float) {
	type image struct {
		vector   int
		multiple *big.Float
		known    bool
	}
	old, images := s.Dictionary, make([]image, len(s.Vectors))
	s.Dictionary = newDictionary(old.Arithmetic, old.BlockOf)
	imageOf := func(vector int) image {
		if !images[vector].known {
			number, multiple := s.intern(change(old.Vectors[vector]))
			images[vector] = image{number, multiple, true}
		}
		return images[vector]
	}
	s.EachExpr(func(e *Expr) {
		products := make([]Product, len(e.Products))
		for i, p := range e.Products {
			u, v := imageOf(p.U), imageOf(p.V)
			products[i] = Product{min(u.vector, v.vector), max(u.vector, v.vector), s.Mul(p.Coef, s.Mul(u.multiple, v.multiple))}
		}
		e.Products = s.tidy(Expr{Products: products}).Products
	})
}
