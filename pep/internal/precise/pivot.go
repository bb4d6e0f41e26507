package precise

import (
	"math"
	"math/big"
	"slices"
)

// pivotShare is the share of a vector's largest term that its pivot must have, so that elimination is stable.
const pivotShare = 1e-3

// Pivot is a step of Gaussian elimination: a vector whose entry at the coordinate is 1.
type Pivot struct {
	Coordinate int
	Vector     []*big.Float
}

// eliminate subtracts from coefs the multiple of each pivot's vector that clears its coordinate.
// It returns coefs itself if they are all 0.
func (a Arithmetic) eliminate(coefs []*big.Float, pivots []Pivot) (rest, multiples []*big.Float) {
	rest, multiples = coefs, make([]*big.Float, len(pivots))
	copied := false
	for k, p := range pivots {
		if multiples[k] = at(rest, p.Coordinate); Sign(multiples[k]) == 0 {
			continue
		}
		if !copied || len(rest) < len(p.Vector) {
			longer := make([]*big.Float, max(len(rest), len(p.Vector)))
			copy(longer, rest)
			rest, copied = longer, true
		}
		a.Axpy(Neg(multiples[k]), p.Vector, rest)
		rest[p.Coordinate] = nil
	}
	return rest, multiples
}

// newPivot takes the newest coordinate that is not negligible, which for a method is the one that the others determine.
func (a Arithmetic) newPivot(vector []*big.Float, units []float64) (Pivot, bool) {
	vector = trimmed(vector)
	size := func(i int) float64 { return float64(Exponent(vector[i])) + math.Log2(units[i]) }
	largest := math.Inf(-1)
	for i, c := range vector {
		if Sign(c) != 0 {
			largest = max(largest, size(i))
		}
	}
	for i, c := range slices.Backward(vector) {
		if Sign(c) != 0 && size(i) >= largest+math.Log2(pivotShare) {
			return a.pivotAt(vector, i), true
		}
	}
	return Pivot{}, false
}

func (a Arithmetic) pivotAt(vector []*big.Float, coordinate int) Pivot {
	p := Pivot{coordinate, a.Scale(a.Quo(one(), vector[coordinate]), vector)}
	p.Vector[coordinate] = one()
	return p
}

// essential marks a set of coordinates on which the vectors in use are as independent as on all. The others
// may be taken as zero: that only picks one of the solutions that an invariance, such as shifting every point,
// makes equivalent. Coordinates late in the given order are left out first.
func (s *System) essential(order []int) []bool {
	needed, open := make([]bool, len(s.BlockOf)), slices.Clone(s.Vectors)
	// A vector with one undecided coordinate settles it without arithmetic.
	for before := -1; before != len(open); {
		before = len(open)
		open = slices.DeleteFunc(open, func(vector []*big.Float) bool {
			count, last := 0, 0
			for i := len(vector) - 1; i >= 0 && count < 2; i-- {
				if Sign(vector[i]) != 0 && !needed[i] {
					count, last = count+1, i
				}
			}
			if count == 1 {
				needed[last] = true
			}
			return count <= 1
		})
	}
	undecided := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return needed[i] })
	var pivots []Pivot
	for _, vector := range open {
		part := make([]*big.Float, len(undecided))
		for k, i := range undecided {
			part[k] = at(vector, i)
		}
		part, _ = s.eliminate(part, pivots)
		if k := slices.IndexFunc(part, func(c *big.Float) bool { return Sign(c) != 0 }); k >= 0 {
			pivots, needed[undecided[k]] = append(pivots, s.pivotAt(part, k)), true
		}
	}
	return needed
}
