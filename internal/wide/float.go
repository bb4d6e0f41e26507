// Package wide is floating-point linear algebra at a precision chosen at run time.
//
// A [Float] holds as many digits as it was given. Precision belongs to the [Arith] that computes, which reuses the
// storage of its outputs, so that a loop allocates on its first pass only.
package wide

import (
	"math"
	"math/big"
	"math/bits"
)

const (
	// digitBits leaves room for 2^16 products of two digits in 128 bits, so that sums need no carries.
	digitBits = 56
	digitMask = 1<<digitBits - 1
	// LogOfZero is the Log2 of 0. It lies below that of every number, and sums of a few do not overflow.
	LogOfZero = math.MinInt32 / 8
)

// Float is ±Σ digits[i]·2^(56·(exp-i)), with no zero digit at either end. The zero value is 0.
// As with [big.Float], copy with Set: an assignment shares the digits.
type Float struct {
	digits []uint64
	exp    int32
	sign   uint8 // 1 if negative
}

// Set sets z to x exactly, and returns z.
func (z *Float) Set(x *Float) *Float { return z.setDigits(x.digits, int(x.exp), x.sign, len(x.digits)) }

// SetZero sets z to 0.
func (z *Float) SetZero() { z.digits = z.digits[:0] }

// setDigits keeps at most limit significant digits.
func (z *Float) setDigits(digits []uint64, exp int, sign uint8, limit int) *Float {
	for len(digits) > 0 && digits[0] == 0 {
		digits, exp = digits[1:], exp-1
	}
	n := min(len(digits), limit)
	for n > 0 && digits[n-1] == 0 {
		n--
	}
	if cap(z.digits) < n {
		z.digits = make([]uint64, n, (n+n/2+3)&^3) // room for the precision to rise
	}
	z.digits, z.exp, z.sign = z.digits[:n], int32(exp), sign
	copy(z.digits, digits)
	return z
}

// SetFloat64 sets z to the finite x exactly, and returns z.
func (z *Float) SetFloat64(x float64) *Float { return z.setScaled(x, 0) }

// setScaled sets z to x·2^power.
func (z *Float) setScaled(x float64, power int) *Float {
	fraction, exp := math.Frexp(math.Abs(x))
	mantissa := uint64(fraction * (1 << 53))
	digit, offset := splitPosition(exp - 53 + power)
	digits := [2]uint64{mantissa >> (digitBits - offset), mantissa << offset & digitMask}
	return z.setDigits(digits[:], digit+1, uint8(math.Float64bits(x)>>63), 2)
}

// splitPosition returns the digit that holds the bit of weight 2^position, and the bit's place in it.
func splitPosition(position int) (digit int, offset uint) {
	digit = position / digitBits
	if position < digit*digitBits {
		digit--
	}
	return digit, uint(position - digit*digitBits)
}

// SetBig sets z to the finite x exactly, and returns z. Nil is 0.
func (z *Float) SetBig(x *big.Float) *Float {
	if x == nil || x.Sign() == 0 {
		z.SetZero()
		return z
	}
	if small, accuracy := x.Float64(); accuracy == big.Exact {
		return z.SetFloat64(small)
	}
	last, _ := splitPosition(x.MantExp(nil) - int(x.MinPrec()))
	whole, _ := new(big.Float).SetMantExp(x, -last*digitBits).Int(nil)
	digits := make([]uint64, (whole.BitLen()+digitBits-1)/digitBits)
	for i, b := range whole.FillBytes(make([]byte, len(digits)*digitBits/8)) {
		digit := &digits[i/(digitBits/8)]
		*digit = *digit<<8 | uint64(b)
	}
	return z.setDigits(digits, last+len(digits)-1, uint8(1-x.Sign())/2, len(digits))
}

// Big returns z exactly, with a precision of at least 64 bits.
func (z *Float) Big() *big.Float {
	bytes := make([]byte, 0, len(z.digits)*digitBits/8)
	for _, digit := range z.digits {
		for shift := digitBits - 8; shift >= 0; shift -= 8 {
			bytes = append(bytes, byte(digit>>shift))
		}
	}
	x := new(big.Float).SetInt(new(big.Int).SetBytes(bytes))
	if z.Sign() < 0 {
		x.Neg(x)
	}
	return x.SetMantExp(x, (int(z.exp)-len(z.digits)+1)*digitBits)
}

// Float64 returns z to within one unit in the last place.
func (z *Float) Float64() float64 {
	fraction, power := z.split()
	if -1022 <= power && power <= 1023 {
		return fraction * math.Float64frombits(uint64(power+1023)<<52)
	}
	return math.Ldexp(fraction, power)
}

// split returns z rounded, as fraction·2^power with an even power and a fraction of size 1 to 2^56.
func (z *Float) split() (fraction float64, power int) {
	if len(z.digits) == 0 {
		return 0, 0
	}
	fraction = float64(int64(z.digits[0]))
	if len(z.digits) > 1 {
		fraction += float64(int64(z.digits[1])) * (1.0 / (1 << digitBits))
	}
	return fraction * float64(1-2*int(z.sign)), int(z.exp) * digitBits
}

// Sign returns -1, 0 or 1.
func (z *Float) Sign() int {
	if len(z.digits) == 0 {
		return 0
	}
	return 1 - 2*int(z.sign)
}

// Negate changes the sign of z.
func (z *Float) Negate() { z.sign ^= 1 }

// Log2 returns the least e with |z| < 2^e, or LogOfZero.
func (z *Float) Log2() int {
	if len(z.digits) == 0 {
		return LogOfZero
	}
	return int(z.exp)*digitBits + bits.Len64(z.digits[0])
}

// lowestBit returns the position of the last bit of z, which is not 0.
func (z *Float) lowestBit() int {
	last := len(z.digits) - 1
	return (int(z.exp)-last)*digitBits + bits.TrailingZeros64(z.digits[last])
}
