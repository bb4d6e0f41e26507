// Package conic holds the problems and points of package sdp with numbers of any precision.
// Each type mirrors its namesake there. A nil number is 0.
package conic

import "math/big"

// Problem is a semidefinite program. The number of variables is len(Objective).
type Problem struct {
	Objective    []*big.Float
	Blocks       []Block
	Inequalities []Row // each >= 0
	Equalities   []Row // each = 0
}

// Row is the affine function Constant + Σ Coef·x[Variable].
type Row struct {
	Constant *big.Float
	Entries  []Entry
}

// Entry is one coefficient of a [Row].
type Entry struct {
	Variable int
	Coef     *big.Float
}

// Block is a matrix inequality: the sum of its terms is positive semidefinite.
type Block struct {
	Size int
	// Vectors are the factors that terms refer to, each of length at most Size. Nil stands for the unit vectors.
	Vectors [][]*big.Float
	Terms   []Term
}

// Constant is the Variable of a term of F0.
const Constant = -1

// Term is x[Variable]·Coef·(uv' + vu')/2 for the vectors numbered U and V.
type Term struct {
	Variable int
	U, V     int
	Coef     *big.Float
}

// Point is a primal and a dual point, or a certificate. None of its numbers is nil.
type Point struct {
	X []*big.Float
	// Factors holds for each block the rows of a square F with Z = FF'.
	Factors [][][]*big.Float
	// Inequalities and Equalities are the multipliers of those rows.
	Inequalities, Equalities []*big.Float
}
