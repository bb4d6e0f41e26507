package number

import (
	"math"
	"math/big"
)

// Each function is summed at the midpoint, with guard bits, on an argument made small enough for
// its series to fall fast. The argument's radius then enters through a bound on the derivative.

const (
	guardBits = 32
	// smallBits is how far below 1 an argument is brought.
	smallBits = 10
)

// series sums first + first·ratio(1) + first·ratio(1)·ratio(2) + ..., where ratio(k) = x·p/q is below 1/2.
func (w working) series(first, x ball, factor func(k int64) (p, q int64)) ball {
	sum, term := first, first
	for k := int64(1); term.size > first.size-float64(w) && term.mid.Sign() != 0; k++ {
		term = w.mul(w.mul(term, x), w.fraction(factor(k)))
		sum = w.add(sum, term)
	}
	sum.radius = logSum(sum.radius, logSum(term.size, term.radius))
	return sum
}

// widened rounds a result to the working precision and adds to its radius.
func (w working) widened(b ball, radius float64) ball {
	return w.rounded(w.float().Set(b.mid), logSum(b.radius, radius))
}

func (w working) exp(x ball) ball {
	if x.radius > -1 {
		return w.anything()
	}
	halvings := int(max(0, x.size+smallBits))
	v := w + working(halvings+guardBits)
	y := v.series(v.fraction(1, 1), x.centre().shifted(-halvings), func(k int64) (int64, int64) { return 1, k })
	for range halvings {
		y = v.mul(y, y)
	}
	return w.widened(y, y.size+x.radius+1)
}

// oddSeries returns x + s·x³/3 + x⁵/5 + ...: artanh for s = 1, and arctan for s = -1.
func (w working) oddSeries(x ball, s int64) ball {
	return w.series(x, w.mul(x, x), func(k int64) (int64, int64) { return s * (2*k - 1), 2*k + 1 })
}

// log corrects a guess y by log(x/e^y) = 2·artanh((x - e^y)/(x + e^y)).
func (w working) log(x ball) ball {
	if x.accuracy() < 1 {
		return w.anything()
	}
	v := w + guardBits
	guess := v.rounded(big.NewFloat(x.size*math.Ln2), exact)
	power := v.exp(guess)
	ratio := v.quo(v.add(x.centre(), v.neg(power)), v.add(x.centre(), power))
	return w.widened(v.add(guess, v.oddSeries(ratio, 1).shifted(1)), x.radius-x.least())
}

// sin uses sin 3t = sin t·(3 - 4 sin² t), which costs a ball under 4 bits each time.
func (w working) sin(x ball) ball {
	if x.radius > -1 {
		return w.anything()
	}
	thirds := int(max(0, (x.size+smallBits)/math.Log2(3)))
	v, t := w+working(4*thirds+guardBits), x.centre()
	three := v.fraction(3, 1)
	for range thirds {
		t = v.quo(t, three)
	}
	s := v.series(t, v.mul(t, t), func(k int64) (int64, int64) { return -1, 2 * k * (2*k + 1) })
	for range thirds {
		s = v.mul(s, v.add(three, v.neg(v.mul(s, s).shifted(2))))
	}
	return w.widened(s, x.radius)
}

// atan uses arctan t = 2·arctan(t/(1 + sqrt(1 + t²))).
func (w working) atan(x ball) ball {
	const halvings = 4
	if x.accuracy() < 1 {
		return w.anything()
	}
	v, t := w+guardBits, x.centre()
	one := v.fraction(1, 1)
	for range halvings {
		t = v.quo(t, v.add(one, v.sqrt(v.add(one, v.mul(t, t)))))
	}
	return w.widened(v.oddSeries(t, -1).shifted(halvings), x.radius-2*max(0, x.least()))
}
