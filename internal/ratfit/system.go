package ratfit

import (
	"math/big"
	"slices"
)

// field is the arithmetic of a system. It changes none of its operands.
type field[T any] interface {
	from(r *big.Rat) T
	isZero(a T) bool
	mul(a, b T) T
	inverse(a T) T
	// subtract replaces row by row - factor·other.
	subtract(row []T, factor T, other []T)
}

// prime is below 2³², so that a product fits in a word.
const prime = 4294967291

// residues are the integers modulo the prime. A denominator that it divides can only hide a fit.
type residues struct{}

func (f residues) from(r *big.Rat) uint64 {
	reduce := func(n *big.Int) uint64 { return new(big.Int).Mod(n, big.NewInt(prime)).Uint64() }
	return f.mul(reduce(r.Num()), f.inverse(reduce(r.Denom())))
}

func (residues) isZero(a uint64) bool { return a == 0 }

func (residues) mul(a, b uint64) uint64 { return a * b % prime }

// inverse is a^(prime-2), by Fermat's theorem.
func (f residues) inverse(a uint64) uint64 {
	power := uint64(1)
	for e := uint64(prime - 2); e > 0; e, a = e/2, f.mul(a, a) {
		if e%2 == 1 {
			power = f.mul(power, a)
		}
	}
	return power
}

func (residues) subtract(row []uint64, factor uint64, other []uint64) {
	for j, x := range other {
		row[j] = (row[j] + (prime-factor)*x) % prime
	}
}

type rationals struct{}

func (rationals) from(r *big.Rat) *big.Rat { return r }

func (rationals) isZero(a *big.Rat) bool { return a.Sign() == 0 }

func (rationals) mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func (rationals) inverse(a *big.Rat) *big.Rat { return new(big.Rat).Inv(a) }

func (f rationals) subtract(row []*big.Rat, factor *big.Rat, other []*big.Rat) {
	for j, x := range other {
		product := f.mul(factor, x)
		row[j] = product.Sub(row[j], product)
	}
}

// system holds the samples in one field: powers[sample][variable][exponent], and the negated values.
type system[T any] struct {
	field[T]
	zero, one T
	powers    [][][]T
	negated   []T
}

func newSystem[T any](samples []Sample, limits []int, f field[T]) system[T] {
	s := system[T]{field: f, zero: f.from(new(big.Rat)), one: f.from(big.NewRat(1, 1))}
	for _, sample := range samples {
		powers := make([][]T, len(limits))
		for i, limit := range limits {
			x := f.from(sample.X[i])
			powers[i] = []T{s.one}
			for p := range limit {
				powers[i] = append(powers[i], f.mul(powers[i][p], x))
			}
		}
		s.powers, s.negated = append(s.powers, powers), append(s.negated, f.from(new(big.Rat).Neg(sample.Y)))
	}
	return s
}

// equation returns the coefficients of P(x) - y·Q(x) at one sample.
func (s system[T]) equation(sample int, of shape) []T {
	row := make([]T, 0, len(of.above)+len(of.below))
	for k, powers := range slices.Concat(of.above, of.below) {
		entry := s.one
		if k >= len(of.above) {
			entry = s.negated[sample]
		}
		for i, p := range powers {
			entry = s.mul(entry, s.powers[sample][i][p])
		}
		row = append(row, entry)
	}
	return row
}

// solve returns the coefficients that meet every equation, if they are unique up to a factor. The last that is not 0 is 1.
func (s system[T]) solve(of shape) []T {
	n := len(of.above) + len(of.below)
	// Row j of the echelon form starts with a 1 in column j.
	echelon, rank := make([][]T, n), 0
	for sample := range s.powers {
		row := s.equation(sample, of)
		for j := range row {
			if s.isZero(row[j]) {
				continue
			}
			if echelon[j] != nil {
				s.subtract(row[j:], row[j], echelon[j][j:])
				continue
			}
			for k, scale := j, s.inverse(row[j]); k < n; k++ {
				row[k] = s.mul(row[k], scale)
			}
			echelon[j], rank = row, rank+1
			break
		}
		if rank == n {
			return nil
		}
	}
	if rank < n-1 {
		return nil
	}
	v := slices.Repeat([]T{s.zero}, n)
	free := slices.IndexFunc(echelon, func(row []T) bool { return row == nil })
	v[free] = s.one
	for j := free - 1; j >= 0; j-- {
		for k := j + 1; k <= free; k++ {
			s.subtract(v[j:j+1], v[k], echelon[j][k:k+1])
		}
	}
	return v
}
