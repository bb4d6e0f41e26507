package precise

import (
	"math"
	"math/big"
)

// Arithmetic computes on numbers that are never changed once made. Nil is 0.
type Arithmetic struct {
	// Bits is the precision of every result.
	Bits uint
	// Cancellation is the number of leading bits whose loss makes a sum exactly 0.
	Cancellation int
}

// FromFloat returns the finite x.
func FromFloat(x float64) *big.Float {
	if x == 0 {
		return nil
	}
	return big.NewFloat(x)
}

// Float returns the float64 nearest to x.
func Float(x *big.Float) float64 {
	if x == nil {
		return 0
	}
	f, _ := x.Float64()
	return f
}

// Abs returns the size of x as a float64.
func Abs(x *big.Float) float64 { return math.Abs(Float(x)) }

// Sign returns -1, 0 or 1.
func Sign(x *big.Float) int {
	if x == nil {
		return 0
	}
	return x.Sign()
}

// Neg returns -x.
func Neg(x *big.Float) *big.Float {
	if Sign(x) == 0 {
		return nil
	}
	return new(big.Float).Neg(x)
}

// Ldexp returns x·2^exponent.
func Ldexp(x *big.Float, exponent int) *big.Float {
	if Sign(x) == 0 {
		return nil
	}
	return new(big.Float).SetMantExp(x, exponent)
}

// Exponent returns the e with 2^(e-1) <= |x| < 2^e, for an x that is not 0.
func Exponent(x *big.Float) int { return x.MantExp(nil) }

func (a Arithmetic) result() *big.Float { return new(big.Float).SetPrec(a.Bits) }

// Mul returns x·y.
func (a Arithmetic) Mul(x, y *big.Float) *big.Float {
	if Sign(x) == 0 || Sign(y) == 0 {
		return nil
	}
	return a.result().Mul(x, y)
}

// Quo returns x/y, for a y that is not 0.
func (a Arithmetic) Quo(x, y *big.Float) *big.Float {
	if Sign(x) == 0 {
		return nil
	}
	return a.result().Quo(x, y)
}

// Add returns x + y, or exactly 0 if only rounding errors would be left.
func (a Arithmetic) Add(x, y *big.Float) *big.Float {
	switch {
	case Sign(y) == 0:
		return x
	case Sign(x) == 0:
		return y
	}
	sum := a.result().Add(x, y)
	if sum.Sign() == 0 || Exponent(sum) < Exponent(x)-a.Cancellation {
		return nil
	}
	return sum
}

// Sub returns x - y.
func (a Arithmetic) Sub(x, y *big.Float) *big.Float { return a.Add(x, Neg(y)) }

// Dot returns the inner product of two vectors, of which the shorter ends in zeros.
func (a Arithmetic) Dot(u, v []*big.Float) (sum *big.Float) {
	for i := range min(len(u), len(v)) {
		sum = a.Add(sum, a.Mul(u[i], v[i]))
	}
	return sum
}

// Axpy adds multiple·u to v, which must be as long.
func (a Arithmetic) Axpy(multiple *big.Float, u, v []*big.Float) {
	for i, x := range u {
		v[i] = a.Add(v[i], a.Mul(multiple, x))
	}
}

// Scale returns multiple·u.
func (a Arithmetic) Scale(multiple *big.Float, u []*big.Float) []*big.Float {
	scaled := make([]*big.Float, len(u))
	a.Axpy(multiple, u, scaled)
	return scaled
}

// Norm returns the length of u as a float64, without overflow in its square.
func Norm(u []*big.Float) (length float64) {
	for _, x := range u {
		length = math.Hypot(length, Float(x))
	}
	return length
}

func one() *big.Float { return big.NewFloat(1) }

func trimmed(u []*big.Float) []*big.Float {
	for len(u) > 0 && Sign(u[len(u)-1]) == 0 {
		u = u[:len(u)-1]
	}
	return u
}

func at(u []*big.Float, i int) *big.Float {
	if i < len(u) {
		return u[i]
	}
	return nil
}
