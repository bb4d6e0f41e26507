package system

import (
	"cmp"
	"math"
	"slices"
)

// Expr is constant + Σ coef·variable + Σ coef·<u, v>, with u and v numbers of a system's vectors.
// Its slices are never changed in place, so copies may share them.
type Expr struct {
	Constant float64
	Linear   []Term
	Products []Product
}

// Term is a multiple of a scalar variable.
type Term struct {
	Variable int
	Coef     float64
}

// Product is a multiple of the inner product of two vectors of a dictionary.
type Product struct {
	U, V int
	Coef float64
}

// Tidy merges like terms and drops those that cancel. It may reorder e's slices.
func (e Expr) Tidy() Expr {
	e.Linear = merge(e.Linear, func(a, b Term) int { return cmp.Compare(a.Variable, b.Variable) }, func(t *Term) *float64 { return &t.Coef })
	e.Products = merge(e.Products, func(a, b Product) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) }, func(t *Product) *float64 { return &t.Coef })
	return e
}

func merge[T any](terms []T, compare func(a, b T) int, coef func(*T) *float64) []T {
	slices.SortFunc(terms, compare)
	kept := terms[:0]
	for i := 0; i < len(terms); {
		first, sum, size := i, 0.0, 0.0
		for ; i < len(terms) && compare(terms[first], terms[i]) == 0; i++ {
			c := *coef(&terms[i])
			sum, size = sum+c, size+math.Abs(c)
		}
		if math.Abs(sum) > Cancellation*size {
			*coef(&terms[first]) = sum
			kept = append(kept, terms[first])
		}
	}
	return kept
}

// Plus returns e + a·f.
func (e Expr) Plus(a float64, f Expr) Expr {
	sum := Expr{CleanSum(e.Constant, a*f.Constant), slices.Clone(e.Linear), slices.Clone(e.Products)}
	for _, t := range f.Linear {
		sum.Linear = append(sum.Linear, Term{t.Variable, a * t.Coef})
	}
	for _, t := range f.Products {
		sum.Products = append(sum.Products, Product{t.U, t.V, a * t.Coef})
	}
	return sum.Tidy()
}

func (e Expr) IsConstant() bool { return len(e.Linear)+len(e.Products) == 0 }

func (e Expr) IsZero() bool { return e.IsConstant() && e.Constant == 0 }

// Largest returns the size of the largest coefficient, or of the constant.
func (e Expr) Largest() float64 {
	size := math.Abs(e.Constant)
	for _, t := range e.Linear {
		size = max(size, math.Abs(t.Coef))
	}
	for _, p := range e.Products {
		size = max(size, math.Abs(p.Coef))
	}
	return size
}

// Divide works in place, on an expression that shares nothing.
func (e *Expr) Divide(by float64) {
	e.Constant /= by
	for i := range e.Linear {
		e.Linear[i].Coef /= by
	}
	for i := range e.Products {
		e.Products[i].Coef /= by
	}
}
