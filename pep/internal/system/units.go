package system

import "math"

// Units are the expected sizes of the basis vectors and of the variables, as powers of two.
type Units struct{ Coordinates, Variables []float64 }

// Norms returns each vector's length if the basis vectors are orthogonal and of their expected size.
func (u Units) Norms(d *Dictionary) []float64 {
	norms := make([]float64, len(d.Vectors))
	for i, v := range d.Vectors {
		for at, c := range v {
			norms[i] += c * u.Coordinates[at] * c * u.Coordinates[at]
		}
		norms[i] = math.Sqrt(norms[i])
	}
	return norms
}

// Size returns the expected size of e's largest term, without its constant.
func (u Units) Size(e Expr, norms []float64) (size float64) {
	for _, t := range e.Linear {
		size = max(size, math.Abs(t.Coef)*u.Variables[t.Variable])
	}
	for _, p := range e.Products {
		size = max(size, math.Abs(p.Coef)*norms[p.U]*norms[p.V])
	}
	return size
}

// Trace returns the sum of the squared basis vectors, each in its unit.
func (u Units) Trace(d *Dictionary) Expr {
	var sum Expr
	for i, unit := range u.Coordinates {
		vector := BasisVector(i)
		sum.Products = append(sum.Products, d.Product(1/Square(unit), vector, vector))
	}
	return sum
}

// BoundTrace adds the constraint that the trace is at most 1.
func (s *System) BoundTrace(u Units) {
	bound := Expr{Constant: 1}.Plus(-1, u.Trace(s.Dictionary))
	s.Constraints = append(s.Constraints, Inequality(bound))
}
