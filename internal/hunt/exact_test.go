package hunt

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
)

// rat is an immutable rational. The oracles use it instead of the product's own numbers.
type rat struct{ *big.Rat }

func whole(n int) rat       { return frac(n, 1) }
func frac(p, q int) rat     { return rat{big.NewRat(int64(p), int64(q))} }
func (a rat) add(b rat) rat { return rat{new(big.Rat).Add(a.Rat, b.Rat)} }
func (a rat) sub(b rat) rat { return rat{new(big.Rat).Sub(a.Rat, b.Rat)} }
func (a rat) mul(b rat) rat { return rat{new(big.Rat).Mul(a.Rat, b.Rat)} }
func (a rat) div(b rat) rat { return rat{new(big.Rat).Quo(a.Rat, b.Rat)} }
func (a rat) neg() rat      { return rat{new(big.Rat).Neg(a.Rat)} }
func (a rat) abs() rat      { return rat{new(big.Rat).Abs(a.Rat)} }
func (a rat) half() rat     { return a.div(whole(2)) }
func (a rat) sq() rat       { return a.mul(a) }
func (a rat) plus1() rat    { return a.add(whole(1)) }

func (a rat) less(b rat) bool { return a.Cmp(b.Rat) < 0 }

func (a rat) max(b rat) rat {
	if a.less(b) {
		return b
	}
	return a
}

func (a rat) min(b rat) rat { return a.neg().max(b.neg()).neg() }

// clamp returns the nearest number to a in [-limit, limit].
func (a rat) clamp(limit rat) rat { return a.min(limit).max(limit.neg()) }

func (a rat) pow(n int) rat {
	if n < 0 {
		return whole(1).div(a.pow(-n))
	}
	power := whole(1)
	for range n {
		power = power.mul(a)
	}
	return power
}

func (a rat) float() float64 {
	x, _ := a.Float64()
	return x
}

// String returns script text for exactly this number.
func (a rat) String() string {
	text := strconv.FormatFloat(a.float(), 'g', 12, 64)
	if short, ok := new(big.Rat).SetString(text); !ok || short.Cmp(a.Rat) != 0 {
		return "(" + a.RatString() + ")"
	}
	if a.Sign() < 0 {
		return "(" + text + ")"
	}
	return text
}

func decimal(text string) rat {
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return rat{r}
}

// dice are the random choices of one case.
type dice struct {
	*rand.Rand
	// harsh dice give some coefficients that nearly vanish or nearly cancel.
	harsh bool
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }
func (d dice) oneIn(n int) bool          { return d.IntN(n) == 0 }

// among picks one of the numbers in a list that spaces separate.
func (d dice) among(list string) rat { return decimal(pick(d, strings.Fields(list)...)) }

// hundredths returns a multiple of 0.01 from low/100 to high/100.
func (d dice) hundredths(low, high int) rat { return frac(d.between(low, high), 100) }

// coefficient is like hundredths, but harsh dice may put it next to 0 or 1, on the inside.
func (d dice) coefficient(low, high int) rat {
	if d.harsh && d.oneIn(4) {
		small := d.magnitude(-12, -3)
		return pick(d, small, whole(1).sub(small))
	}
	return d.hundredths(low, high)
}

// magnitude returns a number near a power of ten from 10^low to 10^high.
func (d dice) magnitude(low, high int) rat {
	return d.among("1 1 1 0.7 1.3 2").mul(whole(10).pow(d.between(low, high)))
}

// unit is a problem's constant: mostly near 1, and sometimes far from it.
func (d dice) unit() rat {
	if d.oneIn(5) {
		return d.magnitude(-6, 6)
	}
	return d.among("1 1 1 2 0.5 3 10")
}

func (d dice) signed(a rat) rat { return pick(d, a, a.neg()) }

// let returns a script's line that names a number.
func let(name string, value rat) string { return fmt.Sprintf("%s = %v\n", name, value) }
