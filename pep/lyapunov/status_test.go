package lyapunov

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/pep"
)

func TestStatusNeedsEvidenceAtBothEnds(t *testing.T) {
	bracket := func(lower, upper float64) evidence { return evidence{confirmed: true, lower: lower, upper: upper} }
	for e, want := range map[evidence]pep.Status{
		bracket(0.5-9e-7, 0.5):      pep.Optimal,
		bracket(0.5-2e-6, 0.5):      pep.Inaccurate,
		bracket(0, 0.5):             pep.Inaccurate,
		bracket(0.5+1e-9, 0.5):      pep.Inaccurate,
		bracket(1-2e-7, 1-1e-7):     pep.Inaccurate,
		bracket(1-1.005e-7, 1-1e-7): pep.Optimal,
		bracket(0, 1e-7):            pep.Inaccurate,
		bracket(0.9e-7, 1e-7):       pep.Optimal,
		bracket(0, 1e-10):           pep.Optimal,
		bracket(0, 0):               pep.Optimal,
		{}:                          pep.Inaccurate,
		{lower: 1 - 1e-7}:           pep.Inaccurate,
		{lower: slowest}:            None,
		{stuck: true}:               None,
	} {
		status, _ := judge(e, false)
		assert.Equal(t, want, status, "%+v", e)
	}
}
