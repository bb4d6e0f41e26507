package cli

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/pep"
)

func TestJudgeGoesByTheBracket(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range []struct {
		status                     pep.Status
		value, lower, upper, claim float64
		exact, relaxed             verdict
	}{
		{pep.Optimal, 1, 1 - 4e-7, 1 + 4e-7, 1, verdictTight, verdictHolds},
		{pep.Optimal, 1, 1, 1, 1 - 9e-7, verdictTight, verdictHolds},
		{pep.Optimal, 1, 1, 1, 1 - 2e-6, verdictRefuted, verdictUndecided},
		{pep.Optimal, 1, 1, 1, 1 + 2e-6, verdictHolds, verdictHolds},
		{pep.Optimal, 1, 1 - 4e-7, 1 + 4e-7, 1 - 1e-6, verdictUndecided, verdictUndecided},
		{pep.Optimal, 1e-20, 1e-20, 1e-20, 0.9e-20, verdictRefuted, verdictUndecided},
		{pep.Optimal, 1e-20, 1e-20, 1e-20, 0, verdictRefuted, verdictUndecided},
		{pep.Optimal, -1, -1 - 4e-7, -1 + 4e-7, -1, verdictTight, verdictHolds},
		{pep.Optimal, -1, -1, -1, -1.1, verdictRefuted, verdictUndecided},
		{pep.Optimal, -1, -1, -1, 0, verdictHolds, verdictHolds},
		{pep.Optimal, 0, 1e-12, 1e-9, 0, verdictTight, verdictHolds},
		{pep.Optimal, 0, -1e-9, 1e-9, 1e-3, verdictHolds, verdictHolds},
		{pep.Optimal, 0, -1e-9, 1e-9, -1e-3, verdictRefuted, verdictUndecided},
		{pep.Optimal, 0, 1e-12, 1e-9, 1e-13, verdictUndecided, verdictUndecided},
		{pep.Inaccurate, 1, 0.5, 2, 1, verdictUndecided, verdictUndecided},
		{pep.Inaccurate, 1.9, 0.5, 2, 0.6, verdictUndecided, verdictUndecided},
		{pep.Inaccurate, 1, 0.5, 2, 2, verdictHolds, verdictHolds},
		{pep.Inaccurate, 1, 0.5, inf, 0.4, verdictRefuted, verdictUndecided},
		{pep.Inaccurate, 0, -1e-3, 1e-3, 0, verdictUndecided, verdictUndecided},
		{pep.Inaccurate, math.NaN(), -inf, inf, 1, verdictUndecided, verdictUndecided},
		{pep.Unbounded, inf, inf, inf, 1e300, verdictRefuted, verdictUndecided},
		{pep.Infeasible, -inf, -inf, -inf, -1, verdictHolds, verdictHolds},
		{pep.Unbounded, inf, inf, inf, math.NaN(), verdictOutside, verdictOutside},
	} {
		b := boundJSON{Status: c.status, Value: number(c.value), Lower: number(c.lower), Upper: number(c.upper), Claim: number(c.claim)}
		assert.Equal(t, c.relaxed, judge(b).Verdict, "relaxed, line %d", i)
		b.Exact = true
		assert.Equal(t, c.exact, judge(b).Verdict, "exact, line %d", i)
	}
}
