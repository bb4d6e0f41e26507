// Package dilation solves a model with linear maps as one without.
//
// A map of norm at most L is a corner of L times a unitary map between larger spaces (Halmos, 1950). If each output of
// the map goes into a proximal step, the subgradient there absorbs its part in the added dimensions. The worst case is
// then attained with K = L·I, which meets all the map's conditions by construction.
//
// [New] states that smaller program. Its points and multipliers are lifted to the model's own, to be audited there:
// nothing rests on the dilation having been exact.
package dilation

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/program"
)

// Dilation is a program whose linear maps are multiples of the identity, with the way back to its source.
type Dilation struct {
	// Program has the source's functions, assumptions and variables under the same numbers. The maps have no conditions.
	// Its numbers are rounded.
	Program *program.Program

	*structure
	space *gram.Space
	// parts are the subspaces of space, and partsOf lists those that make up each Gram block of the source.
	parts   []*gram.Space
	partsOf map[int][]int
	// images are those of the source's basis vectors, and known those of its recipes.
	images    []gram.Vector
	known     map[*gram.Recipe]gram.Vector
	variables []gram.Scalar
}

// New returns the dilation of p, or nil if p has no linear map or does not absorb its outputs.
func New(p *program.Program) *Dilation {
	s := analyse(p)
	if s == nil {
		return nil
	}
	partsOf, count := s.identifySpaces()
	if partsOf == nil {
		return nil
	}
	d := &Dilation{Program: &program.Program{Basis: new(gram.Basis)}, structure: s, partsOf: partsOf, known: map[*gram.Recipe]gram.Vector{}}
	d.space = d.Program.Basis.NewSpace("dilation")
	if d.parts = []*gram.Space{d.space}; count > 1 {
		d.parts, _ = d.space.Split(count) // a new space can be split
	}
	for i := range p.Basis.NumVectors() {
		d.images = append(d.images, d.imageOfBasisVector(i))
	}
	for _, name := range p.VariableNames {
		d.variables = append(d.variables, d.Program.Basis.NewVariable(name))
	}
	if slices.ContainsFunc(d.images, func(v gram.Vector) bool { return v.Err() != nil }) {
		return nil
	}
	d.restate()
	return d
}

// imageOfBasisVector needs the images of all earlier ones. The result of an implicit step takes the place of its
// subgradient in the basis. Else each iterate would sum all earlier ones, with weights that spread over many decades.
func (d *Dilation) imageOfBasisVector(i int) gram.Vector {
	block := d.source.Basis.Block(i)
	if o, ok := d.outputs[i]; ok {
		return d.within(block, d.vector(o.input)).Times(number.Inexact(o.norm))
	}
	var fresh gram.Vector
	for _, part := range d.partsOf[block] {
		fresh = fresh.Add(d.parts[part].NewVector(""))
		d.Program.VectorNames = append(d.Program.VectorNames, d.source.VectorNames[i])
	}
	if x, ok := d.steps[i]; ok {
		return fresh.Sub(d.within(block, d.vector(x))).Times(number.Inexact(1 / x.Coefficients()[i]))
	}
	return fresh
}

// within returns the part of v in the image of a block of the source.
func (d *Dilation) within(block int, v gram.Vector) (sum gram.Vector) {
	if len(d.partsOf[block]) == len(d.parts) {
		return v
	}
	for _, part := range d.partsOf[block] {
		sum = sum.Add(d.parts[part].Project(v))
	}
	return sum
}

// vector returns the image of v, in which basis vectors that have none yet count as zero.
// It follows the recipe, so that what cancels in a step cancels exactly.
func (d *Dilation) vector(v gram.Vector) gram.Vector {
	image, _ := d.follow(v.Recipe(), map[*gram.Recipe]gram.Vector{})
	return image
}

func (d *Dilation) follow(r *gram.Recipe, provisional map[*gram.Recipe]gram.Vector) (image gram.Vector, isFinal bool) {
	if image, ok := d.known[r]; ok || r == nil {
		return image, true
	}
	if image, ok := provisional[r]; ok {
		return image, false
	}
	switch r.Op {
	case gram.Basic:
		if isFinal = r.Index < len(d.images); isFinal {
			image = d.images[r.Index]
		}
	case gram.Projection:
		image, isFinal = d.follow(r.U, provisional)
		image = d.within(r.Index, image)
	case gram.Combine:
		u, uIsFinal := d.follow(r.U, provisional)
		v, vIsFinal := d.follow(r.V, provisional)
		image, isFinal = u.Times(number.Inexact(r.A)).AddTimes(number.Inexact(r.B), v), uIsFinal && vIsFinal
	}
	if isFinal {
		d.known[r] = image
	} else {
		provisional[r] = image
	}
	return image, isFinal
}

func (d *Dilation) scalar(x gram.Scalar) gram.Scalar {
	image := gram.Exactly(x.ExactConstant())
	for _, t := range x.Linear() {
		image = image.AddTimes(t.Exact, d.variables[t.Variable])
	}
	for _, t := range x.Products() {
		image = image.AddTimes(t.Exact, gram.Dot(d.vector(t.U), d.vector(t.V)))
	}
	return image
}

func (d *Dilation) constraint(c gram.Constraint) gram.Constraint {
	if c.Relation() == gram.Zero {
		return d.scalar(c.At(0, 0)).EqualTo(gram.Scalar{})
	}
	lower := make([][]gram.Scalar, c.Size())
	for i := range lower {
		for j := range i + 1 {
			lower[i] = append(lower[i], d.scalar(c.At(i, j)))
		}
	}
	return gram.PSD(lower)
}

// restate fills in the program, once every basis vector has its image.
func (d *Dilation) restate() {
	from, to := d.source, d.Program
	to.VariableNames = from.VariableNames
	for _, f := range from.Functions {
		image := &program.Function{Name: f.Name, Domain: d.space, Codomain: d.space}
		if to.Functions = append(to.Functions, image); isMap(f) {
			image.Class.Values = form.NoValues
			continue
		}
		image.Class = f.Class
		for _, own := range f.Own {
			image.Own = append(image.Own, d.vector(own))
		}
		for _, s := range f.Samples {
			s.X, s.G, s.F, s.Eps = d.vector(s.X), d.vector(s.G), d.scalar(s.F), d.scalar(s.Eps)
			image.Samples = append(image.Samples, s)
		}
	}
	for _, a := range from.Assumptions {
		a.Constraint = d.constraint(a.Constraint)
		to.Assumptions = append(to.Assumptions, a)
	}
	for _, m := range from.Measures {
		to.Measures = append(to.Measures, program.Measure{Name: m.Name, Value: d.scalar(m.Value)})
	}
	for _, s := range from.Solutions {
		to.Solutions = append(to.Solutions, program.Named{Name: s.Name, Vector: d.vector(s.Vector)})
	}
}
