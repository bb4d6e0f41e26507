package chain

import "math"

// pair is the unevaluated sum of two doubles, with about 32 digits.
// The normal equations square a condition number that grows with the length of the chain.
type pair struct{ high, low float64 }

// plusProduct returns s + a·b, not normalised. The conversion stops the compiler from fusing the product into the sum.
func (s pair) plusProduct(a, b pair) pair {
	product := float64(a.high * b.high)
	sum := s.high + product
	added := sum - s.high
	return pair{sum, s.low + ((s.high - (sum - added)) + (product - added) + (math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high)))}
}

func (s pair) normalised() pair {
	sum := s.high + s.low
	added := sum - s.high
	return pair{sum, (s.high - (sum - added)) + (s.low - added)}
}

// plus returns s + t, not normalised.
func (s pair) plus(t pair) pair {
	sum := pair{s.high, t.high}.normalised()
	return pair{sum.high, sum.low + (s.low + t.low)}
}

func (s pair) negated() pair { return pair{-s.high, -s.low} }

func (s pair) times(t pair) pair { return pair{}.plusProduct(s, t).normalised() }

func (s pair) inverse() pair {
	guess := pair{high: 1 / s.high}
	return guess.plusProduct(guess, pair{high: 1}.plusProduct(s.negated(), guess).normalised()).normalised()
}

// plusDot returns s + x'y. It is plusProduct written out, which the compiler does not inline.
func (s pair) plusDot(x, y []pair) pair {
	high, low := s.high, s.low
	y = y[:len(x)]
	for i, a := range x {
		b := y[i]
		product := float64(a.high * b.high)
		sum := high + product
		added := sum - high
		low += (high - (sum - added)) + (product - added) + (math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high))
		high = sum
	}
	return pair{high, low}.normalised()
}

// exactDot is plusDot for doubles, from zero.
func exactDot(x, y []float64) pair {
	high, low := 0.0, 0.0
	y = y[:len(x)]
	for i, a := range x {
		product := float64(a * y[i])
		sum := high + product
		added := sum - high
		low += (high - (sum - added)) + (product - added) + math.FMA(a, y[i], -product)
		high = sum
	}
	return pair{high, low}.normalised()
}

// plusColumn is plusDot for doubles that are stride apart.
func (s pair) plusColumn(x []pair, y []float64, stride int) pair {
	high, low := s.high, s.low
	for i, a := range x {
		b := y[i*stride]
		product := float64(a.high * b)
		sum := high + product
		added := sum - high
		low += (high - (sum - added)) + (product - added) + (math.FMA(a.high, b, -product) + a.low*b)
		high = sum
	}
	return pair{high, low}.normalised()
}
