package sdp_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/sdp"
)

// A matrix of the products of all these variables would take 16 GB.
func TestReduceFindsADependentScalarBesideALargeMatrixOfVariables(t *testing.T) {
	const order = 300
	block := sdp.Block{Size: order}
	for i := range order {
		for j := range i + 1 {
			block.Terms = append(block.Terms, sdp.Term{Variable: len(block.Terms), U: i, V: j, Coef: 1})
		}
	}
	entries := len(block.Terms)
	p := &sdp.Problem{
		Objective: append(make([]float64, entries), 1, 2), Blocks: []sdp.Block{block},
		Inequalities: []sdp.Row{{Entries: []sdp.Entry{{Variable: 0, Coef: -1}, {Variable: entries, Coef: 1}, {Variable: entries + 1, Coef: 2}}}},
	}
	reduced, err := sdp.Reduce(p)
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 1}, reduced.Objective[entries-1:])
}
