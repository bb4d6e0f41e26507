package rational_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/internal/rational"
)

func TestDigitsAreThoseThatTheBracketSupports(t *testing.T) {
	for _, c := range []struct {
		lower, upper string
		most         int
		want         string
	}{
		{"0.5", "0.5", 5, "0.50000"},
		{"0.123456", "0.123458", 30, "0.12346"},
		{"-1234.5001", "-1234.4999", 30, "-1234.500"},
		{"9.9999999e-101", "1.00000001e-100", 4, "1.000e-100"},
		{"123456789", "123456789", 3, "1.23e+08"},
		{"0", "0", 30, "0"},
		{"-1e-9", "1e-9", 30, ""},
		{"1", "20", 30, ""},
		{"1", "Inf", 30, ""},
	} {
		lower, _ := new(big.Float).SetPrec(200).SetString(c.lower)
		upper, _ := new(big.Float).SetPrec(200).SetString(c.upper)
		text, _ := rational.Digits(lower, upper, c.most)
		assert.Equal(t, c.want, text, c)
	}
}
