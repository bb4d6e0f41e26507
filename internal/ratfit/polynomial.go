package ratfit

import (
	"math/big"
	"slices"
)

// Term is Coef times each variable to its power.
type Term struct {
	Coef   *big.Int
	Powers []int
}

// Polynomial is a sum of terms, none of them 0, in lexicographic order of their powers.
type Polynomial []Term

// At returns the value at x.
func (p Polynomial) At(x []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for _, term := range p {
		product := new(big.Rat).SetInt(term.Coef)
		for i, power := range term.Powers {
			for range power {
				product.Mul(product, x[i])
			}
		}
		sum.Add(sum, product)
	}
	return sum
}

// over returns p/d, if d divides p over the integers.
func (p Polynomial) over(d Polynomial) (quotient Polynomial, ok bool) {
	lead := d[len(d)-1]
	for rest := slices.Clone(p); len(rest) > 0; {
		top := rest[len(rest)-1]
		coef, remainder := new(big.Int).QuoRem(top.Coef, lead.Coef, new(big.Int))
		powers := shifted(top.Powers, -1, lead.Powers)
		if remainder.Sign() != 0 || slices.ContainsFunc(powers, func(power int) bool { return power < 0 }) {
			return nil, false
		}
		quotient = append(quotient, Term{coef, powers})
		for _, term := range d {
			product := new(big.Int).Mul(coef, term.Coef)
			rest = rest.plus(Term{product.Neg(product), shifted(powers, 1, term.Powers)})
		}
	}
	slices.Reverse(quotient)
	return quotient, true
}

func shifted(powers []int, sign int, by []int) []int {
	sum := slices.Clone(powers)
	for i := range sum {
		sum[i] += sign * by[i]
	}
	return sum
}

// plus adds a term, in place.
func (p Polynomial) plus(term Term) Polynomial {
	at, found := slices.BinarySearchFunc(p, term, func(a, b Term) int { return slices.Compare(a.Powers, b.Powers) })
	if !found {
		return slices.Insert(p, at, term)
	}
	if p[at].Coef = new(big.Int).Add(p[at].Coef, term.Coef); p[at].Coef.Sign() == 0 {
		return slices.Delete(p, at, at+1)
	}
	return p
}
