package chain

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// The fourth differences of 20,000 unknowns have a condition number of 1e17.
func TestSkylineSolvesBeyondDoublePrecision(t *testing.T) {
	const n = 20_000
	first := make([]int, n)
	for i := range first {
		first[i] = max(0, i-2)
	}
	s, x := newSkyline(first), make([]pair, n)
	s.clear()
	for i := range n {
		for j := max(0, i-2); j <= min(n-1, i+2); j++ {
			entry := [...]float64{1, -4, 6, -4, 1}[j-i+2]
			s.at(i, j).high = entry
			x[i].high += entry * float64(1+j%7)
		}
	}
	s.factor()
	s.solve(x)
	for i := 0; i < n; i += 97 {
		assert.InDelta(t, 1+i%7, x[i].high, 1e-12)
	}
}

func TestSkylineDropsADependentRow(t *testing.T) {
	s := newSkyline([]int{0, 0})
	s.clear()
	s.at(0, 0).high, s.at(1, 0).high, s.at(1, 1).high = 9, 3, 1
	s.factor()
	x := []pair{{high: 18}, {high: 6}}
	s.solve(x)
	assert.Equal(t, [2]float64{2, 0}, [2]float64{x[0].high, x[1].high})
}
