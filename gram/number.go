package gram

import (
	"math/big"

	"github.com/gopep/gopep/internal/number"
)

// Number is an immutable exact real number: a rational, or an expression with roots that is carried to
// any precision. The zero value is 0. Its methods are Add, Sub, Mul, Quo, Neg, Sqrt, Cmp, Sign, Float64, Rat and String.
//
// A float64 given in its place means the simple fraction or short decimal that it is a rounding of.
// Any other float64 is uncertain: what is computed from it is decided up to rounding.
type Number = number.Number

// Fraction returns p/q. With q = 0 it is infinite, like the quotient of floats.
func Fraction(p, q int64) Number { return number.Fraction(p, q) }

// FromRat returns r as a Number.
func FromRat(r *big.Rat) Number { return number.FromRat(r) }

// ParseNumber reads a decimal such as "0.1" or "-1e-20", or a fraction such as "1/3".
func ParseNumber(text string) (Number, error) { return number.Parse(text) }
