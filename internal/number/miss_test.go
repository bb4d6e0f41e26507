package number_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/number"
)

func TestMissIsTheDistanceToASimpleFraction(t *testing.T) {
	for text, want := range map[string]float64{
		"0.99999999": 1e-8, "-3.00000003e-5": 1e-8, "1.0000000000000000000000001": 1e-25, "0.3333333333334": 2e-13,
		"0.37": 1, "1/7": 1, "1e-30": 1, "123456789": 1,
	} {
		x, err := number.Parse(text)
		require.NoError(t, err)
		assert.InEpsilon(t, want, number.Miss(x), 1e-3, text)
	}
	assert.InDelta(t, 1, number.Miss(number.Int(2).Sqrt()), 0)
}
