package interpolation

import (
	"errors"
	"fmt"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/sealed"
)

// Sample is a point with a gradient and a value there. An operator's output is G.
type Sample struct {
	X, G gram.Vector
	F    gram.Scalar
}

// Custom describes a user's own class by its conditions on two samples.
type Custom struct {
	Name string
	// Pair returns the constraints that hold for every ordered pair of distinct samples.
	// It is called once, on placeholders, and may use nothing else symbolic.
	Pair func(i, j Sample) []gram.Constraint
	// Each, if set, returns the constraints that hold for every sample.
	Each func(i Sample) []gram.Constraint
	// Operator says that samples have no values; SingleValued, that a point has one gradient.
	Operator, SingleValued bool
	// Convex says that every member is a closed convex function, which allows conjugates and duality gaps.
	Convex bool
	// Exact says that the conditions are known to be sufficient. Otherwise results are marked as upper bounds.
	Exact bool
}

// Class returns the class that c describes.
func (c Custom) Class() Class {
	if c.Name == "" || c.Pair == nil {
		return Class{err: errors.New("a class needs a name and a condition on pairs")}
	}
	class := form.Class{Kind: c.Name, Text: c.Name, Traits: form.Traits{SingleValued: c.SingleValued, Convex: c.Convex, UserDefined: true}}
	if c.Operator {
		class.Values = form.NoValues
	}
	if !c.Exact {
		class.RelaxedFrom = 1
	}
	p := newPlaceholders(c.Operator)
	pairs, err := p.conditions("pair", form.OrderedPairs, c.Pair(p.samples[0], p.samples[1]))
	class.Conditions = pairs
	if err == nil && c.Each != nil {
		var singles []form.Condition
		singles, err = p.conditions("each", form.EachSample, c.Each(p.samples[0]))
		class.Conditions = append(class.Conditions, singles...)
	}
	if err != nil {
		return Class{err: fmt.Errorf("class %s: %w", c.Name, err)}
	}
	return Class{form: class}
}

// placeholders are two samples whose basis vectors are xi, gi, xj, gj and whose variables are fi, fj.
type placeholders struct {
	basis   *gram.Basis
	samples [2]Sample
}

func newPlaceholders(operator bool) placeholders {
	p := placeholders{basis: new(gram.Basis)}
	space := p.basis.NewSpace("samples")
	for i := range p.samples {
		p.samples[i] = Sample{X: space.NewVector("x"), G: space.NewVector("g")}
		if !operator {
			p.samples[i].F = p.basis.NewVariable("f")
		}
	}
	return p
}

func (p placeholders) conditions(name string, over form.Range, constraints []gram.Constraint) ([]form.Condition, error) {
	var conditions []form.Condition
	for n, constraint := range constraints {
		if err := constraint.Err(); err != nil {
			return nil, err
		}
		c := form.Condition{Name: name, Range: over, Relation: constraint.Relation(), Text: "the user's condition"}
		if len(constraints) > 1 {
			c.Name += fmt.Sprint(n + 1)
		}
		symmetric := over == form.OrderedPairs
		c.Lower = make([][]form.Form, constraint.Size())
		for i := range c.Lower {
			for j := range i + 1 {
				entry, err := p.form(constraint.At(i, j), over)
				if err != nil {
					return nil, err
				}
				c.Lower[i] = append(c.Lower[i], entry)
				symmetric = symmetric && entry.Symmetric()
			}
		}
		if symmetric {
			c.Range = form.UnorderedPairs
		}
		conditions = append(conditions, c)
	}
	return conditions, nil
}

func (p placeholders) form(s gram.Scalar, over form.Range) (form.Form, error) {
	foreign := s.Basis() != nil && s.Basis() != p.basis
	term := func(coef gram.Number, role, field int) form.Term {
		foreign = foreign || over == form.EachSample && form.Role(role) != form.I
		return form.Term{Coef: form.NumberOf(coef), Role: form.Role(role), Field: field}
	}
	terms := func(v gram.Vector) (terms []form.Term) {
		for i, coef := range v.Sealed(sealed.Key{}).Exact() {
			if coef.Sign() != 0 {
				terms = append(terms, term(coef, i/2, i%2))
			}
		}
		return terms
	}
	f := form.Form{Constant: form.Ratio(0, 1)}
	if !foreign {
		f.Constant = form.NumberOf(s.ExactConstant())
		for _, t := range s.Linear() {
			f.Linear = append(f.Linear, term(t.Exact, t.Variable, form.Value))
		}
		for _, t := range s.Products() {
			f.Products = append(f.Products, form.Product{Coef: form.NumberOf(t.Exact), U: terms(t.U), V: terms(t.V), Part: form.Whole})
		}
	}
	if foreign {
		return f, errors.New("a condition may use only the samples that it is given")
	}
	return f, nil
}
