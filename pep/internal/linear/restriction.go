// Package linear brackets a model with linear classes without solving for their conditions, of which N samples have about N².
//
// A [Restriction] makes each map a real one with a given spectrum, and gives a lower bound. [Windows] keep the conditions among
// neighbouring samples, and give an upper bound. Where proximal steps absorb the outputs, [Dilate] gives both.
// Points and multipliers are lifted to the model's own constraints, to be audited there.
package linear

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// Spectra lists the eigenvalues, or singular values, of each linear function by its number. The lists are of one length.
type Spectra map[int][]float64

// Restriction is a program in which each linear map is a multiple of the identity on each of a few orthogonal subspaces.
type Restriction struct {
	// Program has the source's functions, assumptions and variables under the same numbers, without the linear conditions.
	// Its numbers are rounded.
	Program *program.Program

	*structure
	spectra Spectra
	space   *gram.Space
	// parts are the subspaces of space, and partsOf lists those that make up each Gram block of the source.
	// On part k a map is entry k of its spectrum, counted cyclically.
	parts   []*gram.Space
	partsOf map[int][]int
	// images are those of the source's basis vectors, and known those of its recipes.
	images    map[int]gram.Vector
	known     map[*gram.Recipe]gram.Vector
	variables []gram.Scalar
}

// Restrict returns the restriction of p to maps with the given spectra, or nil if it cannot be stated.
func Restrict(p *program.Program, spectra Spectra) *Restriction {
	if s := analyse(p); s != nil {
		return s.restrict(spectra)
	}
	return nil
}

// Of returns the same restriction of a program that has some more samples, or nil.
func (r *Restriction) Of(p *program.Program) *Restriction { return Restrict(p, r.spectra) }

func (s *structure) restrict(spectra Spectra) *Restriction {
	values := 1
	for _, spectrum := range spectra {
		values = len(spectrum)
	}
	partsOf, count := s.identifySpaces(values)
	if partsOf == nil {
		return nil
	}
	r := &Restriction{
		Program: &program.Program{Basis: new(gram.Basis)}, structure: s, spectra: spectra, partsOf: partsOf,
		images: map[int]gram.Vector{}, known: map[*gram.Recipe]gram.Vector{},
	}
	r.space = r.Program.Basis.NewSpace("restriction")
	if r.parts = []*gram.Space{r.space}; count > 1 {
		r.parts, _ = r.space.Split(count) // a new space can be split
	}
	for _, i := range slices.Concat(s.origins, system.UpTo(s.source.Basis.NumVectors())) {
		if _, ok := r.images[i]; !ok {
			r.images[i] = r.imageOfBasisVector(i)
		}
		if r.images[i].Err() != nil {
			return nil
		}
	}
	for _, name := range s.source.VariableNames {
		r.variables = append(r.variables, r.Program.Basis.NewVariable(name))
	}
	r.restate()
	return r
}

// imageOfBasisVector needs the images of all earlier ones. The result of an implicit step takes the place of its
// subgradient in the basis. Else each iterate would sum all earlier ones, with weights that spread over many decades.
func (r *Restriction) imageOfBasisVector(i int) (image gram.Vector) {
	block := r.source.Basis.Block(i)
	if o, ok := r.outputs[i]; ok {
		x, g, spectrum := r.vector(o.X).Sub(r.vector(o.origin)), r.vector(o.G), r.spectra[o.function]
		for _, part := range r.partsOf[block] {
			// Solve g = value·x for the basis vector.
			value := spectrum[part%len(spectrum)]
			if slope := system.Coordinate(o.G.Coefficients(), i) - value*system.Coordinate(o.X.Coefficients(), i); slope != 0 {
				image = image.AddTimes(number.Inexact(1/slope), r.parts[part].Project(x.Times(number.Inexact(value)).Sub(g)))
			} else {
				image = image.Add(r.newVector(part, i))
			}
		}
		return image
	}
	for _, part := range r.partsOf[block] {
		image = image.Add(r.newVector(part, i))
	}
	if x, ok := r.steps[i]; ok {
		return image.Sub(r.within(block, r.vector(x))).Times(number.Inexact(1 / x.Coefficients()[i]))
	}
	return image
}

// newVector adds a basis vector to one subspace, under the name of the source's basis vector i.
func (r *Restriction) newVector(part, i int) gram.Vector {
	r.Program.VectorNames = append(r.Program.VectorNames, r.source.VectorNames[i])
	return r.parts[part].NewVector("")
}

// within returns the part of v in the image of a block of the source.
func (r *Restriction) within(block int, v gram.Vector) (sum gram.Vector) {
	if len(r.partsOf[block]) == len(r.parts) {
		return v
	}
	for _, part := range r.partsOf[block] {
		sum = sum.Add(r.parts[part].Project(v))
	}
	return sum
}

// vector returns the image of v, in which basis vectors that have none yet count as zero.
// It follows the recipe, so that what cancels in a step cancels exactly.
func (r *Restriction) vector(v gram.Vector) gram.Vector {
	image, _ := r.follow(v.Recipe(), map[*gram.Recipe]gram.Vector{})
	return image
}

func (r *Restriction) follow(recipe *gram.Recipe, provisional map[*gram.Recipe]gram.Vector) (image gram.Vector, isFinal bool) {
	if image, ok := r.known[recipe]; ok || recipe == nil {
		return image, true
	}
	if image, ok := provisional[recipe]; ok {
		return image, false
	}
	switch recipe.Op {
	case gram.Basic:
		image, isFinal = r.images[recipe.Index]
	case gram.Projection:
		image, isFinal = r.follow(recipe.U, provisional)
		image = r.within(recipe.Index, image)
	case gram.Combine:
		u, uIsFinal := r.follow(recipe.U, provisional)
		v, vIsFinal := r.follow(recipe.V, provisional)
		image, isFinal = u.Times(number.Inexact(recipe.A)).AddTimes(number.Inexact(recipe.B), v), uIsFinal && vIsFinal
	}
	if isFinal {
		r.known[recipe] = image
	} else {
		provisional[recipe] = image
	}
	return image, isFinal
}

func (r *Restriction) scalar(x gram.Scalar) gram.Scalar {
	image := gram.Exactly(x.ExactConstant())
	for _, t := range x.Linear() {
		image = image.AddTimes(t.Exact, r.variables[t.Variable])
	}
	for _, t := range x.Products() {
		image = image.AddTimes(t.Exact, gram.Dot(r.vector(t.U), r.vector(t.V)))
	}
	return image
}

func (r *Restriction) constraint(c gram.Constraint) gram.Constraint {
	if c.Relation() == gram.Zero {
		return r.scalar(c.At(0, 0)).EqualTo(gram.Scalar{})
	}
	lower := make([][]gram.Scalar, c.Size())
	for i := range lower {
		for j := range i + 1 {
			lower[i] = append(lower[i], r.scalar(c.At(i, j)))
		}
	}
	return gram.PSD(lower)
}

// restate fills in the program, once every basis vector has its image.
func (r *Restriction) restate() {
	from, to := r.source, r.Program
	to.VariableNames = from.VariableNames
	for _, f := range from.Functions {
		image := &program.Function{Name: f.Name, Domain: r.space, Codomain: r.space}
		if to.Functions = append(to.Functions, image); isLinear(f) && f.Class.Values == form.NoValues {
			image.Class.Values = form.NoValues
			continue
		}
		if image.Class = f.Class; isLinear(f) {
			image.Class.Linearity = form.Nonlinear
			image.Class.Conditions = slices.DeleteFunc(slices.Clone(f.Class.Conditions), func(c form.Condition) bool { return c.Range != form.EachSample })
		}
		for _, own := range f.Own {
			image.Own = append(image.Own, r.vector(own))
		}
		for _, s := range f.Samples {
			s.X, s.G, s.F, s.Eps = r.vector(s.X), r.vector(s.G), r.scalar(s.F), r.scalar(s.Eps)
			image.Samples = append(image.Samples, s)
		}
	}
	for _, a := range from.Assumptions {
		a.Constraint = r.constraint(a.Constraint)
		to.Assumptions = append(to.Assumptions, a)
	}
	for _, m := range from.Measures {
		to.Measures = append(to.Measures, program.Measure{Name: m.Name, Value: r.scalar(m.Value)})
	}
	for _, s := range from.Solutions {
		to.Solutions = append(to.Solutions, program.Named{Name: s.Name, Vector: r.vector(s.Vector)})
	}
}
