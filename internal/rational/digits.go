package rational

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Digits writes a number that lies between two bounds as a decimal, with as many significant digits
// as they support, up to most. The last is right to within one unit. The count is 0 if there is none.
func Digits(lower, upper *big.Float, most int) (text string, count int) {
	if lower.IsInf() || upper.IsInf() || lower.Sign() != upper.Sign() || most < 1 {
		return "", 0
	}
	if lower.Sign() == 0 {
		return "0", most
	}
	precision := max(lower.Prec(), upper.Prec(), uint(4*most)) + 2
	middle, width := new(big.Float).SetPrec(precision).Add(lower, upper), new(big.Float).Sub(upper, lower)
	middle.SetMantExp(middle, -1)
	if count = most; width.Sign() > 0 {
		count = min(most, decade(middle, 17)-decade(width, 17))
	}
	if count < 1 {
		return "", 0
	}
	if exponent := decade(middle, count); -5 < exponent && exponent < count {
		return middle.Text('f', count-1-exponent), count
	}
	return middle.Text('e', count-1), count
}

// decade returns the decimal exponent of x, rounded to so many digits.
func decade(x *big.Float, digits int) int {
	_, text, _ := strings.Cut(x.Text('e', digits-1), "e")
	exponent, err := strconv.Atoi(text)
	if err != nil {
		return math.MaxInt32
	}
	return exponent
}
