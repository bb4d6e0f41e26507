package linear

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// side is the domain or the codomain of a map, with the basis vectors that meet its samples there in inner products.
type side struct {
	function    int
	isCodomain  bool
	coordinates []int
}

// components is a partition of the basis vectors, as a forest of parents.
type components []int

func (c components) root(i int) int {
	for c[i] != i {
		c[i] = c[c[i]]
		i = c[i]
	}
	return i
}

// join merges the components of all the vectors' coordinates, and returns a member; -1 if there is none.
func (c components) join(vectors ...gram.Vector) (member int) {
	member = -1
	for _, v := range vectors {
		for i, coef := range v.Coefficients() {
			if coef != 0 && member < 0 {
				member = c.root(i)
			} else if coef != 0 {
				c[c.root(i)] = member
			}
		}
	}
	return member
}

// meetings puts two basis vectors in one component if an inner product outside the maps' conditions may involve both.
// A model that writes its primal and dual points in one space has two components all the same.
func meetings(p *program.Program) components {
	c := components(system.UpTo(p.Basis.NumVectors()))
	joinProducts := func(x gram.Scalar) {
		for _, t := range x.Products() {
			c.join(t.U, t.V)
		}
	}
	for _, f := range p.Functions {
		if !isLinear(f) {
			vectors := slices.Clone(f.Own)
			for _, sample := range f.Samples {
				vectors = append(vectors, sample.X, sample.G)
			}
			c.join(vectors...)
		}
	}
	for _, m := range p.Measures {
		joinProducts(m.Value)
	}
	for _, a := range p.Assumptions {
		for i := range a.Size() {
			for j := range i + 1 {
				joinProducts(a.At(i, j))
			}
		}
	}
	return c
}

// vectors returns what the forward samples of a map have on this side, then what the adjoint's have.
func (s side) vectors(p *program.Program) (vectors []gram.Vector) {
	f := p.Functions[s.function]
	index := f.Index()
	for _, i := range slices.Concat(index.Forward, index.Adjoint) {
		if sample := f.Samples[i]; sample.Adjoint == s.isCodomain {
			vectors = append(vectors, sample.X)
		} else {
			vectors = append(vectors, sample.G)
		}
	}
	return vectors
}

// findLeaves reports whether the maps join the components in a forest, and takes that apart from its leaves.
func (s *structure) findLeaves() bool {
	type end struct {
		side
		member int
	}
	c := meetings(s.source)
	var ends []end
	for number, f := range s.source.Functions {
		if isLinear(f) {
			for _, isCodomain := range []bool{true, false} {
				at := side{function: number, isCodomain: isCodomain}
				ends = append(ends, end{at, c.join(at.vectors(s.source)...)})
			}
		}
	}
	for len(ends) > 0 {
		degree := map[int]int{}
		for _, e := range ends {
			degree[c.root(e.member)]++
		}
		at := slices.IndexFunc(ends, func(e end) bool { return degree[c.root(e.member)] == 1 })
		if at < 0 {
			return false
		}
		leaf := ends[at]
		for i := range c {
			if c.root(i) == c.root(leaf.member) {
				leaf.coordinates = append(leaf.coordinates, i)
			}
		}
		s.leaves = append(s.leaves, leaf.side)
		ends = slices.DeleteFunc(ends, func(e end) bool { return e.function == leaf.function })
	}
	return true
}
