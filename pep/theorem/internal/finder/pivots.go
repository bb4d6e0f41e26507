package finder

import (
	"slices"
	"strconv"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
)

// Past these, the pivots are too long to be worth their cost.
const (
	mostPivotUnknowns = 3
	mostPivotTerms    = 150
)

// tryPivots takes the few unknowns of a block as symbols. It tries the equations that
// make a pivot 0 or stationary, where those are linear: a tight proof is at a double root.
func (s *search) tryPivots() bool {
	for _, block := range s.blocks {
		rows := s.live(block)
		var unknowns []int
		for _, i := range rows {
			for _, at := range block[i] {
				unknowns = append(unknowns, s.entries[at].unknowns()...)
			}
		}
		unknowns = slices.Compact(slices.Sorted(slices.Values(unknowns)))
		if len(rows) < 2 || len(unknowns) == 0 || len(unknowns) > mostPivotUnknowns {
			continue
		}
		var equations []affine
		_ = algebra.Catch[algebra.Failure](func() { s.pivotEquations(block, unknowns, &equations) }) // a limit only ends the list
		if s.tryEach(equations) {
			return true
		}
	}
	return false
}

func (s *search) pivotEquations(block [][]int, unknowns []int, equations *[]affine) {
	ring, first := s.region.Ring.Clone(), s.region.Ring.Len()
	symbols := map[int]frac{offset: algebra.Int(1)}
	for _, u := range unknowns {
		symbols[u] = ring.Symbol("?" + strconv.Itoa(u))
	}
	matrix := make([][]frac, len(block))
	for i, row := range block {
		matrix[i] = make([]frac, len(row))
		for j, at := range row {
			for u, coef := range s.entries[at] {
				matrix[i][j] = matrix[i][j].Add(coef.Mul(symbols[u]))
			}
		}
	}
	isOpen := func(p algebra.Poly) bool { return !p.IsConstant() && slices.Max(p.Symbols()) >= first }
	addIfLinear := func(p algebra.Poly) {
		equation := affine{}
		for i, u := range unknowns {
			c := p.Coefficients(first + i)
			if len(c) > 2 || len(c) == 2 && isOpen(c[1]) {
				return
			} else if p = c[0]; len(c) == 2 {
				equation[u] = s.region.Ring.Of(c[1])
			}
		}
		*equations = append(*equations, equation.plus(s.region.Ring.Of(p), constant(algebra.Int(1))))
	}
	for {
		rows := slices.DeleteFunc(certificate.Live(matrix), func(i int) bool { return matrix[i][i].IsZero() || matrix[i][i].Size() > mostPivotTerms })
		if len(rows) == 0 {
			return
		}
		for _, i := range rows {
			_, factors := matrix[i][i].Num().Factors()
			for _, f := range factors {
				addIfLinear(f.Base)
				for x := range unknowns {
					addIfLinear(f.Base.Derivative(first + x))
				}
			}
		}
		pivot := max(0, slices.IndexFunc(rows, func(i int) bool { return !isOpen(matrix[i][i].Num()) }))
		matrix = certificate.Eliminate(matrix, rows[pivot])
	}
}
