package dilation

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// structure says what each basis vector of a program is to its linear maps.
type structure struct {
	source  *program.Program
	outputs map[int]output
	// steps holds the result of each implicit step, by the basis vector that is new in it and in its subgradient.
	steps map[int]gram.Vector
	// leaves has a side of each map. No later map has vectors that meet those of the side.
	leaves []side
}

// output is a basis vector that a map of the given norm returns.
type output struct {
	input gram.Vector
	norm  float64
}

// side is the domain or the codomain of a map, with the basis vectors that meet its samples there in inner products.
type side struct {
	function    int
	isCodomain  bool
	coordinates []int
}

func isMap(f *program.Function) bool { return f.Class.Linearity == form.General && len(f.Samples) > 0 }

func normOf(f *program.Function) float64 { return f.Class.Arguments[0].Float64() }

// Rows returns the number of scalar entries in the conditions that a dilation of p would save.
func Rows(p *program.Program) (rows int) {
	for _, f := range p.Functions {
		if isMap(f) {
			rows += system.Packed(len(f.Samples), 0)
		}
	}
	return rows
}

// analyse returns nil if a dilation cannot be stated, or cannot be exact.
func analyse(p *program.Program) *structure {
	if Rows(p) == 0 || len(p.Without) > 0 {
		return nil
	}
	s := &structure{source: p, outputs: map[int]output{}, steps: map[int]gram.Vector{}}
	for _, f := range p.Functions {
		if f.Class.Parts > 0 || isMap(f) && !s.findOutputs(f) {
			return nil
		}
	}
	for _, f := range p.Functions {
		s.findSteps(f)
	}
	if !s.absorbsOutputs() || !s.findLeaves() {
		return nil
	}
	return s
}

// findOutputs reports whether each output of a map is a new vector, and not one that the model declared.
func (s *structure) findOutputs(f *program.Function) bool {
	if norm := normOf(f); !(norm > 0 && norm < math.Inf(1)) || f.Domain.Whole() != f.Domain || f.Codomain.Whole() != f.Codomain {
		return false
	}
	for _, sample := range f.Samples {
		count := 0
		for i, c := range sample.G.Coefficients() {
			if c == 0 {
				continue
			}
			if _, isTaken := s.outputs[i]; isTaken || c != 1 || i < len(sample.X.Coefficients()) {
				return false
			}
			s.outputs[i] = output{sample.X, normOf(f)}
			count++
		}
		if count == 0 || count != len(sample.G.Space().Blocks()) {
			return false
		}
	}
	return true
}

func (s *structure) findSteps(f *program.Function) {
	for _, sample := range f.Samples {
		x, g := s.newest(sample.X), s.newest(sample.G)
		for block, i := range x {
			_, isOutput := s.outputs[i]
			if _, isTaken := s.steps[i]; !isTaken && !isOutput && g[block] == i && !sample.G.IsZero() {
				s.steps[i] = sample.X
			}
		}
	}
}

// newest returns the last coordinate of v in each Gram block.
func (s *structure) newest(v gram.Vector) map[int]int {
	last := map[int]int{}
	for i, c := range v.Coefficients() {
		if c != 0 {
			last[s.source.Basis.Block(i)] = i
		}
	}
	return last
}

// absorbsOutputs reports whether the subgradients of the steps can undo a random change of the outputs, so that no sampled point moves.
func (s *structure) absorbsOutputs() bool {
	basis, random := s.source.Basis, rand.New(rand.NewPCG(1, 2))
	// Each block changes along an axis of its own.
	change, size := dense.New(basis.NumBlocks(), basis.NumVectors()), dense.New(basis.NumBlocks(), basis.NumVectors())
	moves := func(x []float64, block int) (sum, terms float64) {
		for i, c := range x {
			sum, terms = sum+c*change.At(block, i), terms+math.Abs(c)*size.At(block, i)
		}
		return sum, terms
	}
	for i := range basis.NumVectors() {
		block, value := basis.Block(i), 0.0
		if _, ok := s.outputs[i]; ok {
			value = 1 + random.Float64()
		} else if x, ok := s.steps[i]; ok {
			sum, _ := moves(x.Coefficients(), block)
			value = -sum / x.Coefficients()[i]
		}
		change.Set(block, i, value)
		size.Set(block, i, math.Abs(value))
	}
	for _, f := range s.source.Functions {
		for _, sample := range f.Samples {
			for block := range basis.NumBlocks() {
				if sum, terms := moves(sample.X.Coefficients(), block); !(math.Abs(sum) <= absorbed*terms) {
					return false
				}
			}
		}
	}
	return true
}

// identifySpaces gives each Gram block its subspaces of the dilation, so that the domain and the codomain of a map have
// the same. It returns them with their number, or nil if a map joins two spaces that are split in different ways.
func (s *structure) identifySpaces() (partsOf map[int][]int, count int) {
	partsOf = map[int][]int{}
	separate := func(blocks ...int) {
		for _, block := range blocks {
			if partsOf[block] == nil {
				partsOf[block] = []int{count}
				count++
			}
		}
	}
	union := func(blocks []int) (parts []int) {
		for _, block := range blocks {
			parts = append(parts, partsOf[block]...)
		}
		return parts
	}
	for _, leaf := range slices.Backward(s.leaves) {
		f := s.source.Functions[leaf.function]
		first, second := f.Domain.Blocks(), f.Codomain.Blocks()
		if union(first) == nil && (union(second) != nil || len(second) > len(first)) {
			first, second = second, first
		}
		if separate(first...); union(second) == nil && len(second) == 1 {
			partsOf[second[0]] = union(first)
		}
		if !slices.Equal(union(first), union(second)) {
			return nil, 0
		}
	}
	separate(system.UpTo(s.source.Basis.NumBlocks())...)
	return partsOf, count
}
