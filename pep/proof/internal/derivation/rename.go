package derivation

import (
	"cmp"
	"slices"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// renaming holds the names that change, with a sample's under its function's, and the points that stay.
type renaming struct {
	unknowns map[string]string
	samples  map[[2]string]string
	points   []certificate.Point
}

// each returns a copy of the items, with each one changed.
func each[T any](items []T, change func(*T)) []T {
	changed := slices.Clone(items)
	for i := range changed {
		change(&changed[i])
	}
	return changed
}

func (r renaming) file(old *certificate.File) *certificate.File {
	f := *old
	f.Vectors = each(f.Vectors, func(v *certificate.BasisVector) { r.unknown(&v.Name) })
	f.Scalars = each(f.Scalars, r.unknown)
	f.Points = each(r.points, func(p *certificate.Point) { r.combination(&p.X) })
	f.Functions = each(f.Functions, func(g *certificate.Function) {
		g.Own = each(g.Own, r.combination)
		g.Samples = each(g.Samples, func(s *certificate.Sample) {
			r.sample(g.Name, &s.Name)
			for _, c := range []*certificate.Combination{&s.X, &s.G, &s.F, &s.Eps} {
				r.combination(c)
			}
		})
	})
	f.Assumptions = each(f.Assumptions, r.constraint)
	f.Measures = each(f.Measures, func(m *certificate.Measure) { r.scalar(&m.Value) })
	f.Multipliers = each(f.Multipliers, func(m *certificate.Multiplier) {
		m.Samples = each(m.Samples, func(name *string) { r.sample(m.Of, name) })
	})
	return &f
}

func (r renaming) unknown(name *string) { *name = cmp.Or(r.unknowns[*name], *name) }

func (r renaming) sample(function string, name *string) {
	*name = cmp.Or(r.samples[[2]string{function, *name}], *name)
}

func (r renaming) combination(c *certificate.Combination) {
	renamed := certificate.Combination{}
	for name, coef := range *c {
		r.unknown(&name)
		renamed[name] = coef
	}
	*c = renamed
}

func (r renaming) constraint(c *certificate.Constraint) {
	c.Lower = each(c.Lower, func(row *[]certificate.Scalar) { *row = each(*row, r.scalar) })
}

func (r renaming) scalar(s *certificate.Scalar) {
	r.combination(&s.Linear)
	s.Products = each(s.Products, func(p *certificate.Product) {
		r.combination(&p.U)
		r.combination(&p.V)
	})
}
