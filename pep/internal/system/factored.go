package system

import (
	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// Factored is an [Expr] whose vectors are left as sums of the model's own. Its size does not grow with the basis.
type Factored struct {
	Constant float64
	Linear   []Term
	Products []SumProduct
}

// SumProduct is Coef·<U, V>.
type SumProduct struct {
	Coef float64
	U, V Sum
}

// Sum is a combination of a few vectors of a model.
type Sum []Part

// Part is a multiple of a vector.
type Part struct {
	Coef   float64
	Vector *gram.Vector
}

func (e *Factored) add(weight float64, s gram.Scalar) {
	e.Constant += weight * s.Constant()
	for _, t := range s.Linear() {
		e.Linear = append(e.Linear, Term{t.Variable, weight * t.Coef})
	}
	products := s.Products()
	for i, t := range products {
		e.Products = append(e.Products, SumProduct{weight * t.Coef, Sum{{1, &products[i].U}}, Sum{{1, &products[i].V}}})
	}
}

// FactoredObjective returns the measure, or with several a variable after the program's own, as a [Store] does.
func FactoredObjective(p *program.Program) (e Factored) {
	if len(p.Measures) > 1 {
		return Factored{Linear: []Term{{p.Basis.NumVariables(), 1}}}
	}
	e.add(1, p.Measures[0].Value)
	return e
}

// Factor writes out a scalar constraint that has no auxiliary variable and no product over a part of a space.
func Factor(p *program.Program, id program.Constraint) (e Factored, relation gram.Relation) {
	switch id.Function {
	case program.Measured:
		e.Linear = []Term{{p.Basis.NumVariables(), -1}}
		e.add(1, p.Measures[id.Number].Value)
		return e, gram.Nonnegative
	case program.Assumed:
		e.add(1, p.Assumptions[id.Number].At(0, 0))
		return e, p.Assumptions[id.Number].Relation()
	}
	f := p.Functions[id.Function]
	condition := &f.Class.Conditions[id.Number]
	return FactorForm(f, condition.Lower[0][0], id.Tuple), condition.Relation
}

// FactorForm evaluates a form on a tuple of f's samples. Terms whose role the tuple leaves unset are skipped.
func FactorForm(f *program.Function, expression form.Form, tuple form.Tuple) Factored {
	sum := func(terms []form.Term) Sum {
		parts := make(Sum, 0, len(terms))
		for _, t := range terms {
			var v *gram.Vector
			switch {
			case t.Role == form.Own:
				v = &f.Own[t.Field]
			case tuple[t.Role] < 0:
				continue
			case t.Field == form.Point:
				v = &f.Samples[tuple[t.Role]].X
			default:
				v = &f.Samples[tuple[t.Role]].G
			}
			if !v.IsZero() {
				parts = append(parts, Part{t.Coef.Float, v})
			}
		}
		return parts
	}
	e := Factored{Constant: expression.Constant.Float}
	for _, t := range expression.Linear {
		if tuple[t.Role] >= 0 {
			e.add(t.Coef.Float, f.ScalarField(t, tuple))
		}
	}
	for _, t := range expression.Products {
		e.Products = append(e.Products, SumProduct{t.Coef.Float, sum(t.U), sum(t.V)})
	}
	return e
}
