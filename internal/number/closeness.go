package number

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// striking is how unlikely a nearness must be, among numbers of that length, to count as meant.
const striking = 1e-4

// Closeness returns the least relative distance by which one of the numbers, or a part of its expression, misses
// something much simpler: 1e-20 for 1 + 1e-20 and for sqrt(2) + 1e-20. It is 1 if there is none, as for 0.37 and sqrt(2).
// The cost is linear in the size of the expressions together.
func Closeness(numbers ...Number) float64 {
	least, seen := 1.0, map[Number]bool{}
	for stack := append([]Number(nil), numbers...); len(stack) > 0; {
		x := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[x] || x.Sign() == 0 || !IsFinite(x) {
			continue
		}
		seen[x] = true
		least = min(least, distanceToSimpler(x))
		if n := x.node; n != nil && n.rat == nil {
			stack = append(stack, n.x, n.y)
			a, b := math.Abs(n.x.Float64()), math.Abs(n.y.Float64())
			if ratio := min(a, b) / max(a, b); n.op == opAdd && ratio < striking {
				least = min(least, ratio)
			}
		}
	}
	return least
}

// distanceToSimpler reads the continued fraction of x. A convergent p/q that is followed by
// the quotient a misses x by about 1/(a·p·q), relatively, and by chance does so once in a times.
func distanceToSimpler(x Number) float64 {
	// Only so many digits of an irrational or uncertain number are looked at.
	r, trusted := (*big.Rat)(nil), math.Inf(1)
	switch {
	case IsRational(x):
		r = x.rat()
	case IsUncertain(x):
		r, trusted = new(big.Rat).SetFloat64(x.Float64()), 0x1p50
	default:
		r, _ = BigFloat(x, floatBits).Rat(nil)
		trusted = 1 << (floatBits - 2)
	}
	top, bottom, quotient := new(big.Int).Abs(r.Num()), new(big.Int).Set(r.Denom()), new(big.Int)
	least, p0, q0, p, q := 1.0, 0.0, 1.0, 1.0, 0.0
	for bottom.Sign() != 0 && p*q < min(trusted, 1e100) {
		quotient.QuoRem(top, bottom, top)
		top, bottom = bottom, top
		a, _ := quotient.Float64()
		// The fourth root makes the chances over all convergents add up to little more than the first.
		if digits := p * q; digits > 0 && a*striking > math.Sqrt(math.Sqrt(digits)) && a*digits < trusted {
			least = min(least, 1/(a*digits))
		}
		p0, q0, p, q = p, q, a*p+p0, a*q+q0
	}
	return least
}

// Miss returns the relative distance by which x misses a fraction of a few digits, or such a multiple
// of a power of ten: 1e-8 for 0.99999999 and for 3.00000003e-5. It is 1 unless that is striking. It is quick.
func Miss(x Number) float64 {
	const simple, visible = 200, 1e-12
	size := math.Abs(x.Float64())
	decade := math.Floor(math.Log10(size))
	if !(math.Abs(decade) < 300) {
		return 1
	}
	mantissa := size / math.Pow10(int(decade))
	p0, q0, p, q := 0.0, 1.0, 1.0, 0.0
	for rest := mantissa; ; rest = 1 / (rest - math.Floor(rest)) {
		p0, q0, p, q = p, q, math.Floor(rest)*p+p0, math.Floor(rest)*q+q0
		if !(p*q <= simple) {
			return 1
		}
		miss := math.Abs(p/q-mantissa) / mantissa
		if miss < visible && !IsUncertain(x) {
			near := Fraction(int64(p), int64(q)).Mul(Pow(Int(10), Int(int64(decade))))
			miss = math.Abs(Abs(x).Sub(near).Float64()) / size
		} else if miss < visible {
			miss = 0
		}
		if miss == 0 {
			return 1
		}
		// Among a method's many roots, some are near a fraction by chance.
		if miss*p*q < striking && (IsRational(x) || miss*p*q < striking*striking) {
			return miss
		}
	}
}

// IsPrinted reports whether x is the shortest decimal of its float64, and so long that the float came first.
func IsPrinted(x Number) bool {
	const leastDigits = 15
	text := strconv.FormatFloat(math.Abs(x.Float64()), 'e', -1, 64)
	printed, err := Parse(text)
	return err == nil && strings.IndexByte(text, 'e') > leastDigits && printed.Cmp(Abs(x)) == 0
}
