// Package ratfit finds the simplest rational functions, in any number of variables, that take given exact values.
//
// It tries degrees in order of the number of coefficients. For each choice, P(x) = y·Q(x) is a linear
// system, which is screened modulo a prime and then solved in rationals.
package ratfit

import (
	"cmp"
	"iter"
	"math/big"
	"slices"
)

// maxCoefficients bounds the search: the choices of degrees grow with its square, and each costs its cube.
const maxCoefficients = 40

// Sample is the value Y at the point X.
type Sample struct {
	X []*big.Rat
	Y *big.Rat
}

// Function is Numerator/Denominator. The coefficients are integers with no common factor.
type Function struct{ Numerator, Denominator Polynomial }

// At returns the value at x, or false at a pole.
func (f Function) At(x []*big.Rat) (*big.Rat, bool) {
	q := f.Denominator.At(x)
	if q.Sign() == 0 {
		return nil, false
	}
	return q.Quo(f.Numerator.At(x), q), true
}

// Fits yields the functions that take every sample's value, those with the fewest coefficients first.
// Above and below the bar, the degree in variable i is at most maxDegrees[i]. Each function is
// the only one of its degrees that fits, and there are at least spare more samples than it has free coefficients.
func Fits(samples []Sample, maxDegrees []int, spare int) iter.Seq[Function] {
	return func(yield func(Function) bool) {
		limits := slices.Clone(maxDegrees)
		for i := range limits {
			limits[i] = min(limits[i], len(Values(samples, i))-1)
		}
		modular, exact := newSystem(samples, limits, residues{}), newSystem(samples, limits, rationals{})
		for _, s := range shapes(limits, min(maxCoefficients, len(samples)-spare+1)) {
			// A solution of lower degrees has been met already.
			if v := modular.solve(s); v == nil || !s.isFilled(v) {
				continue
			}
			if v := exact.solve(s); v != nil {
				if f := s.function(v); f.isFinite(samples) && !yield(f) {
					return
				}
			}
		}
	}
}

// Values returns the distinct values of variable i, in order.
func Values(samples []Sample, i int) (values []*big.Rat) {
	for _, s := range samples {
		values = append(values, s.X[i])
	}
	slices.SortFunc(values, (*big.Rat).Cmp)
	return slices.CompactFunc(values, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

// isFinite rules out 0/0, by which a fraction could pass over any sample.
func (f Function) isFinite(samples []Sample) bool {
	return !slices.ContainsFunc(samples, func(s Sample) bool { return f.Denominator.At(s.X).Sign() == 0 })
}

// shape lists the powers of the monomials above and below the bar. The last of each list has the highest.
type shape struct{ above, below [][]int }

// shapes returns those with at most so many coefficients, the smallest first.
func shapes(limits []int, most int) (all []shape) {
	var boxes [][][]int
	for _, degrees := range monomials(limits) {
		if box := monomials(degrees); len(box) < most {
			boxes = append(boxes, box)
		}
	}
	for _, below := range boxes {
		for _, above := range boxes {
			if len(above)+len(below) <= most {
				all = append(all, shape{above, below})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b shape) int { return cmp.Compare(len(a.above)+len(a.below), len(b.above)+len(b.below)) })
	return all
}

// monomials returns all powers up to the given degrees, in lexicographic order.
func monomials(degrees []int) [][]int {
	all := [][]int{nil}
	for _, degree := range degrees {
		var longer [][]int
		for _, powers := range all {
			for p := range degree + 1 {
				longer = append(longer, append(slices.Clip(powers), p))
			}
		}
		all = longer
	}
	return all
}

// isFilled reports whether the coefficients reach every degree of the shape.
func (s shape) isFilled(v []uint64) bool {
	for _, box := range [][][]int{s.above, s.below} {
		for i, degree := range box[len(box)-1] {
			reached := degree == 0
			for k, powers := range box {
				reached = reached || powers[i] == degree && v[k] != 0
			}
			if !reached {
				return false
			}
		}
		v = v[len(box):]
	}
	return true
}

// function clears the denominators of the coefficients, of which one is 1.
func (s shape) function(v []*big.Rat) (f Function) {
	scale := big.NewRat(1, 1)
	for _, coef := range v {
		scale.Mul(scale, new(big.Rat).SetInt(new(big.Rat).Mul(scale, coef).Denom()))
	}
	for k, powers := range slices.Concat(s.above, s.below) {
		switch term := (Term{new(big.Rat).Mul(scale, v[k]).Num(), powers}); {
		case term.Coef.Sign() == 0:
		case k < len(s.above):
			f.Numerator = append(f.Numerator, term)
		default:
			f.Denominator = append(f.Denominator, term)
		}
	}
	return f
}
