package hunt

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/pep"
)

const (
	// valueTolerance is twice the relative width that an optimal bracket may have.
	valueTolerance = 2e-6
	// rounding covers the conversion of an exact truth, and of a bound, to float64.
	rounding = 1e-13
	// finite and positive stand for an end of a truth of which no more is known.
	finite, positive = 1e300, 1e-300
)

// truth is an interval that holds a script's value, which is -Inf if it is infeasible and +Inf if it is unbounded.
type truth struct {
	low, high float64
	// exact is the value, if that is finite and known.
	exact rat
}

func exactly(value rat) truth        { return truth{value.float(), value.float(), value} }
func within(low, high float64) truth { return truth{low: low, high: high} }
func unbounded() truth               { return within(math.Inf(1), math.Inf(1)) }
func infeasible() truth              { return within(math.Inf(-1), math.Inf(-1)) }

func (t truth) String() string {
	switch {
	case math.IsInf(t.low, 1):
		return "unbounded"
	case math.IsInf(t.high, -1):
		return "infeasible"
	case t.low == t.high:
		return fmt.Sprint(t.low)
	}
	return fmt.Sprintf("in [%v, %v]", t.low, t.high)
}

// stated returns what a result says of the value.
func stated(r *pep.Result) truth {
	if r.Status == pep.Optimal && r.Value == 0 {
		return within(0, 0)
	}
	return within(r.Lower, r.Upper)
}

// exceeds reports whether a is above b by more than a relative tolerance.
func exceeds(a, b, tolerance float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a > b
	}
	return a-b > tolerance*min(math.Abs(a), math.Abs(b))
}

func (t truth) excludes(value, tolerance float64) bool {
	return exceeds(value, t.high, tolerance) || exceeds(t.low, value, tolerance)
}

// fault returns the kind of mistake that a result makes, or "".
func (t truth) fault(r *pep.Result) string {
	switch {
	case math.IsNaN(r.Lower) || math.IsNaN(r.Upper) || r.Lower > r.Upper:
		return "no bracket"
	case r.Status == pep.Unbounded && !math.IsInf(t.high, 1):
		return "falsely unbounded"
	case r.Status == pep.Infeasible && !math.IsInf(t.low, -1):
		return "falsely infeasible"
	case r.Status == pep.Optimal && math.IsInf(t.low, 1):
		return "optimal but unbounded"
	case r.Status == pep.Optimal && math.IsInf(t.high, -1):
		return "optimal but infeasible"
	case r.Status == pep.Optimal && r.Value == 0 && t.excludes(0, 0):
		return "false zero"
	case r.Status == pep.Optimal && (math.IsNaN(r.Value) || t.excludes(r.Value, valueTolerance)):
		return "wrong value"
	case exceeds(r.Lower, t.high, rounding):
		return string(r.Status) + " with lower above the truth"
	case exceeds(t.low, r.Upper, rounding):
		return string(r.Status) + " with upper below the truth"
	}
	return ""
}

func TestOracleNamesEachFault(t *testing.T) {
	inf, one := math.Inf(1), exactly(whole(1))
	result := func(status pep.Status, lower, value, upper float64) *pep.Result {
		return &pep.Result{Status: status, Lower: lower, Value: value, Upper: upper}
	}
	for _, c := range []struct {
		truth  truth
		result *pep.Result
		fault  string
	}{
		{one, result(pep.Optimal, 1-1e-7, 1, 1+1e-7), ""},
		{one, result(pep.Inaccurate, -inf, math.NaN(), inf), ""},
		{unbounded(), result(pep.Unbounded, inf, inf, inf), ""},
		{infeasible(), result(pep.Infeasible, -inf, -inf, -inf), ""},
		{one, result(pep.Optimal, 1, 1+3e-6, 2), "wrong value"},
		{one, result(pep.Optimal, 1+1e-9, 1+1e-8, 1+1e-7), "optimal with lower above the truth"},
		{within(positive, inf), result(pep.Optimal, -1e-9, 0, 1e-9), "false zero"},
		{within(0, finite), result(pep.Unbounded, inf, inf, inf), "falsely unbounded"},
		{within(0, inf), result(pep.Infeasible, -inf, -inf, -inf), "falsely infeasible"},
		{unbounded(), result(pep.Inaccurate, 0, 1, 1e30), "inaccurate with upper below the truth"},
		{infeasible(), result(pep.Inaccurate, 0, 1, inf), "inaccurate with lower above the truth"},
	} {
		assert.Equal(t, c.fault, c.truth.fault(c.result), "%v against %v", describe(c.result), c.truth)
	}
}

func describe(r *pep.Result) string {
	return fmt.Sprintf("%s %v in [%v, %v] %s", r.Status, r.Value, r.Lower, r.Upper, r.Reason)
}
