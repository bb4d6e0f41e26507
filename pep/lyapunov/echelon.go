package lyapunov

import (
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/sealed"
)

// coordinates are the exact coefficients of a vector in the pattern's basis. An entry that is 0 is the zero Number.
// A rounded weight would make V change with the solution, which nothing bounds.
type coordinates []gram.Number

func coordinatesOf(v gram.Vector) coordinates {
	exact := v.Sealed(sealed.Key{}).Exact()
	sum := make(coordinates, len(exact))
	sum.add(one(), exact)
	return sum
}

func one() gram.Number { return number.Int(1) }

func isZero(x gram.Number) bool { return x == gram.Number{} }

// basisVector returns the coordinates of basis vector i.
func basisVector(i int) coordinates { return append(make(coordinates, i), one()) }

// add adds a multiple of terms, which are no more than v has.
func (v coordinates) add(multiple gram.Number, terms coordinates) {
	for j, c := range terms {
		if isZero(c) || isZero(multiple) {
			continue
		}
		term := multiple.Mul(c)
		v[j] = v[j].Add(term)
		if v[j].Sign() == 0 || number.IsUncertain(v[j]) && isCancelled(v[j].Float64(), term.Float64()) {
			v[j] = gram.Number{}
		}
	}
}

// isCancelled reports whether a sum of floats is so far below a term of it that it is the rounding error of 0.
func isCancelled(sum, term float64) bool { return math.Abs(sum) < 1e-11*math.Abs(term) }

// last returns the place of the last entry that is not 0, or -1.
func (v coordinates) last() int {
	last := len(v) - 1
	for last >= 0 && isZero(v[last]) {
		last--
	}
	return last
}

func (v coordinates) floats() []float64 {
	floats := make([]float64, len(v))
	for i, c := range v {
		floats[i] = c.Float64()
	}
	return floats
}

// echelon holds linear equations, each at the index of its last coefficient, which is 1.
type echelon []coordinates

// reduce returns what v equals under the equations, in the earliest unknowns possible.
func (e echelon) reduce(v coordinates) coordinates {
	rest := make(coordinates, len(e))
	copy(rest, v)
	for i, row := range slices.Backward(e) {
		if row != nil && !isZero(rest[i]) {
			rest.add(rest[i].Neg(), row)
		}
	}
	return rest
}

// add takes in the equation v = 0, and reports whether it is new.
func (e echelon) add(v coordinates) bool {
	v = e.reduce(v)
	last := v.last()
	if last >= 0 {
		e[last] = basisVector(last)
		e[last].add(one().Quo(v[last]), v[:last])
	}
	return last >= 0
}

func (e echelon) require(zero gram.Vector) {
	for _, part := range parts(zero) {
		e.add(part)
	}
}

// rows returns the equations.
func (e echelon) rows() []coordinates {
	return slices.DeleteFunc(slices.Clone(e), func(row coordinates) bool { return row == nil })
}

// reduced returns the same equations, each without the pivots of the others.
func (e echelon) reduced() echelon {
	plain := make(echelon, len(e))
	for _, row := range e.rows() {
		plain.add(row)
	}
	return plain
}

// parts returns v's projection on each Gram block of its space.
func parts(v gram.Vector) (list []coordinates) {
	if v.Space() == nil || len(v.Space().Blocks()) == 1 {
		return []coordinates{coordinatesOf(v)}
	}
	for _, block := range v.Space().Blocks() {
		list = append(list, coordinatesOf(v.InBlock(block)))
	}
	return list
}
