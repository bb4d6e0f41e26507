package ratfit

import "math/big"

// spareDigits are those of a number that its fraction must leave unexplained. One number in 1e10 passes by chance.
const spareDigits = 12

// Recognise returns the fraction that x approximates, if x is right to within a few units in so many significant
// digits, and the fraction's two terms together have far fewer.
func Recognise(x *big.Rat, digits int) (*big.Rat, bool) {
	if x.Sign() == 0 {
		return x, true
	}
	power := func(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }
	limit, size := power(digits-spareDigits), new(big.Rat).Abs(x)
	tolerance := new(big.Rat).Quo(size, new(big.Rat).SetInt(power(digits-2)))
	// p/q runs through the convergents of the continued fraction.
	p0, q0, p, q := big.NewInt(0), big.NewInt(1), big.NewInt(1), big.NewInt(0)
	for a, b := size.Num(), size.Denom(); b.Sign() != 0; {
		whole, rest := new(big.Int).QuoRem(a, b, new(big.Int))
		a, b = b, rest
		p0, p = p, p0.Add(p0, new(big.Int).Mul(whole, p))
		q0, q = q, q0.Add(q0, new(big.Int).Mul(whole, q))
		if new(big.Int).Mul(p, q).Cmp(limit) >= 0 {
			break
		}
		r := new(big.Rat).SetFrac(p, q)
		if miss := new(big.Rat).Sub(r, size); miss.Abs(miss).Cmp(tolerance) <= 0 {
			return r.Mul(r, big.NewRat(int64(x.Sign()), 1)), true
		}
	}
	return nil, false
}
