package ratfit

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// maxRootTerm bounds a and b in the repeated factors a·x + b that are sought.
const maxRootTerm = 12

// Format writes f as Python would read it, as in 4/(N + 1)**2, given the text of each variable.
// Common monomials and repeated linear factors stand apart. The sum in the denominator is positive at the point given.
func (f Function) Format(variables []string, positiveAt []*big.Rat) string {
	if len(f.Numerator) == 0 {
		return "0"
	}
	above, signAbove := f.Numerator.factors(variables, positiveAt)
	below, signBelow := f.Denominator.factors(variables, positiveAt)
	text := strings.Join(above, "*")
	switch {
	case len(above) == 0:
		text = "1"
	case len(above) == 1 && len(below) == 0 && signAbove == signBelow && len(f.Numerator) > 1 && strings.HasSuffix(text, ")"):
		text = text[1 : len(text)-1]
	}
	if signAbove != signBelow {
		text = "-" + text
	}
	switch len(below) {
	case 0:
		return text
	case 1:
		return text + "/" + below[0]
	}
	return text + "/(" + strings.Join(below, "*") + ")"
}

// factors writes p as a sign times a product, in which no sum is negative at x.
func (p Polynomial) factors(variables []string, x []*big.Rat) (factors []string, sign int) {
	common := Term{big.NewInt(1), slices.Clone(p[0].Powers)}
	for _, term := range p {
		for i, power := range term.Powers {
			common.Powers[i] = min(common.Powers[i], power)
		}
	}
	p, _ = p.over(Polynomial{common})
	for _, linear := range linearFactors(len(variables)) {
		linear, _ = linear.oriented(x)
		rest, count := p, 0
		for next, ok := rest.over(linear); ok; next, ok = rest.over(linear) {
			rest, count = next, count+1
		}
		if count > 1 {
			p, factors = rest, append(factors, "("+linear.format(variables)+")**"+strconv.Itoa(count))
		}
	}
	if p, sign = p.oriented(x); len(p) == 1 {
		common.Coef = p[0].Coef
	} else {
		factors = append(factors, "("+p.format(variables)+")")
	}
	return append(common.factors(variables), factors...), sign
}

// oriented returns whichever of p and -p is not negative at x, with that sign.
func (p Polynomial) oriented(x []*big.Rat) (Polynomial, int) {
	if p.At(x).Sign() >= 0 {
		return p, 1
	}
	opposite, _ := p.over(Polynomial{{big.NewInt(-1), make([]int, len(x))}})
	return opposite, -1
}

func linearFactors(variables int) (all []Polynomial) {
	for i := range variables {
		powers := make([]int, variables)
		powers[i] = 1
		for a := int64(1); a <= maxRootTerm; a++ {
			for b := int64(-maxRootTerm); b <= maxRootTerm; b++ {
				if b != 0 {
					all = append(all, Polynomial{{big.NewInt(b), make([]int, variables)}, {big.NewInt(a), powers}})
				}
			}
		}
	}
	return all
}

// format writes the terms from the highest down, the positive ones first if the highest is negative.
func (p Polynomial) format(variables []string) string {
	terms := slices.Clone(p)
	if slices.Reverse(terms); terms[0].Coef.Sign() < 0 {
		slices.SortStableFunc(terms, func(a, b Term) int { return b.Coef.Sign() - a.Coef.Sign() })
	}
	var text strings.Builder
	for i, term := range terms {
		switch negative := term.Coef.Sign() < 0; {
		case negative && i == 0:
			text.WriteString("-")
		case negative:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		}
		factors := term.factors(variables)
		if len(factors) == 0 {
			factors = []string{"1"}
		}
		text.WriteString(strings.Join(factors, "*"))
	}
	return text.String()
}

// factors leaves out the sign, and whatever is 1.
func (t Term) factors(variables []string) (factors []string) {
	if t.Coef.BitLen() > 1 {
		factors = append(factors, new(big.Int).Abs(t.Coef).String())
	}
	for i, power := range t.Powers {
		if power == 1 {
			factors = append(factors, variables[i])
		} else if power > 1 {
			factors = append(factors, variables[i]+"**"+strconv.Itoa(power))
		}
	}
	return factors
}
