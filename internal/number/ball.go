package number

import (
	"math"
	"math/big"
)

// ball holds a real number within 2^radius of mid, whose absolute value is 2^size.
// Logarithms keep radii of any smallness in a float64.
type ball struct {
	mid          *big.Float
	size, radius float64
}

const (
	// exact and boundless stand for radii of 0 and infinity. They are finite so that their sums are defined.
	exact, boundless = -1e15, 1e12
	// slack covers the rounding of a logarithm, so that a radius is an upper bound.
	slack = 1e-9
)

// accuracy returns the number of leading bits of mid that are right. It is at most 0 if the ball holds 0.
func (b ball) accuracy() float64 { return b.size - b.radius }

// logSum returns log2(2^a + 2^b), rounded up.
func logSum(a, b float64) float64 {
	const negligible = 40
	high, gap := max(a, b), math.Abs(a-b)
	if gap > negligible {
		return high + slack
	}
	return high + math.Log2(1+math.Exp2(-gap)) + slack
}

func logSize(x *big.Float) float64 {
	if x.Sign() == 0 {
		return exact
	}
	var mantissa big.Float
	e := x.MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return float64(e) + math.Log2(math.Abs(m))
}

// working is ball arithmetic with this many bits.
type working uint

func (w working) float() *big.Float { return new(big.Float).SetPrec(uint(w)) }

// rounded returns the ball about a result that was just computed, widened by its rounding.
func (w working) rounded(mid *big.Float, radius float64) ball {
	b := ball{mid, logSize(mid), max(exact, radius)}
	if mid.Acc() != big.Exact {
		b.radius = logSum(b.radius, b.size-float64(w))
	}
	if b.radius >= boundless {
		return w.anything()
	}
	return b
}

func (w working) anything() ball { return ball{w.float(), exact, boundless} }

func (w working) fraction(p, q int64) ball {
	mid := new(big.Float).SetInt64(p)
	if q == 1 {
		return ball{mid, max(exact, math.Log2(math.Abs(float64(p)))), exact}
	}
	return w.rounded(w.float().Quo(mid, new(big.Float).SetInt64(q)), exact)
}

func (w working) neg(a ball) ball {
	mid := w.float().Set(a.mid)
	b := w.rounded(mid, a.radius)
	b.mid.Neg(b.mid)
	return b
}

func (w working) add(a, b ball) ball {
	return w.rounded(w.float().Add(a.mid, b.mid), logSum(a.radius, b.radius))
}

func (w working) mul(a, b ball) ball {
	if max(a.radius, b.radius) >= boundless {
		return w.anything()
	}
	return w.rounded(w.float().Mul(a.mid, b.mid), logSum(logSum(a.size, a.radius)+b.radius, b.size+a.radius))
}

// least returns log2 of a lower bound on the absolute values in a ball of accuracy at least 1.
func (b ball) least() float64 { return b.size + math.Log2(1-math.Exp2(b.radius-b.size)) - slack }

func (w working) quo(a, b ball) ball {
	if b.accuracy() < 1 || a.radius >= boundless {
		return w.anything()
	}
	return w.rounded(w.float().Quo(a.mid, b.mid), logSum(a.radius, a.size-b.size+b.radius)-b.least())
}

func (w working) sqrt(a ball) ball {
	if a.accuracy() < 1 {
		return w.anything()
	}
	// big.Float.Sqrt does not report its accuracy; it is within a unit in the last place.
	return w.rounded(w.float().Sqrt(a.mid), logSum(a.radius-1-a.least()/2, a.size/2+2-float64(w)))
}

// shifted returns b·2^k.
func (b ball) shifted(k int) ball {
	return ball{new(big.Float).SetMantExp(b.mid, k), b.size + float64(k), b.radius + float64(k)}
}

// centre returns the midpoint as an exact ball.
func (b ball) centre() ball { return ball{b.mid, b.size, exact} }
