package system

import (
	"math"
	"slices"
)

// Dictionary holds distinct vectors, each within one Gram block and with 1 as its last coordinate.
type Dictionary struct {
	BlockOf []int // for each coordinate
	Vectors [][]float64
	// Written is the multiple of each vector that was first met. A small one is often a
	// difference of nearby points, whose rounding errors are large beside it.
	Written []float64
	byHash  map[uint64][]int
}

func NewDictionary(blockOf []int) *Dictionary {
	return &Dictionary{BlockOf: blockOf, byHash: map[uint64][]int{}}
}

func (d *Dictionary) Block(vector int) int { return d.BlockOf[len(d.Vectors[vector])-1] }

// Intern returns the number of the vector of which coefs is the given multiple; 0 times for zero.
func (d *Dictionary) Intern(coefs []float64) (vector int, multiple float64) {
	for len(coefs) > 0 && coefs[len(coefs)-1] == 0 {
		coefs = coefs[:len(coefs)-1]
	}
	if len(coefs) == 0 {
		return 0, 0
	}
	multiple = coefs[len(coefs)-1]
	hash := uint64(len(coefs))
	for i, c := range coefs {
		if c != 0 {
			hash = (hash ^ (math.Float64bits(c/multiple)+1<<(unhashedBits-1))>>unhashedBits + uint64(i)) * fnvPrime
		}
	}
	for _, candidate := range d.byHash[hash] {
		if slices.EqualFunc(d.Vectors[candidate], coefs, func(a, b float64) bool { return math.Abs(a*multiple-b) <= sameCoefficient*math.Abs(b) }) {
			return candidate, multiple
		}
	}
	unit := make([]float64, len(coefs))
	for i, c := range coefs {
		unit[i] = c / multiple
	}
	d.byHash[hash] = append(d.byHash[hash], len(d.Vectors))
	d.Vectors, d.Written = append(d.Vectors, unit), append(d.Written, math.Abs(multiple))
	return len(d.Vectors) - 1, multiple
}

// Product returns coef·<u, v> for vectors within one block.
func (d *Dictionary) Product(coef float64, u, v []float64) Product {
	first, a := d.Intern(u)
	if len(u) > 0 && len(u) == len(v) && &u[0] == &v[0] {
		return Product{first, first, coef * a * a}
	}
	second, b := d.Intern(v)
	return Product{min(first, second), max(first, second), coef * a * b}
}
