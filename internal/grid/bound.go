package grid

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

// Number is a float64 that JSON holds as null when it is not finite. Null reads back as NaN.
type Number float64

// MarshalJSON writes the number, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(data, (*float64)(n))
}

// Bound is the result of one solve. Its keys are those of stored sweeps: another key is another version of the format.
type Bound struct {
	Status      pep.Status `json:"status"`
	Value       Number     `json:"value"`
	Lower       Number     `json:"lower"`
	Upper       Number     `json:"upper"`
	Claim       Number     `json:"claim"`
	ClaimTight  bool       `json:"claim_tight"`
	Exact       bool       `json:"exact"`
	Relaxations []string   `json:"relaxations,omitempty"`
	Reason      string     `json:"reason,omitempty"`
	Culprits    []string   `json:"culprits,omitempty"`
}

// NewBound records a solve beside its claim, which may be nil.
func NewBound(r *pep.Result, claim *script.Claim) Bound {
	b := Bound{
		Status: r.Status, Value: Number(r.Value), Lower: Number(r.Lower), Upper: Number(r.Upper), Claim: Number(math.NaN()),
		Exact: r.Exact(), Relaxations: r.Relaxations, Reason: r.Reason, Culprits: r.Culprits,
	}
	if claim != nil {
		b.Claim, b.ClaimTight = Number(claim.Value), claim.Tight
	}
	return b
}

// Bounds is the kind of a sweep of worst cases.
func Bounds() Kind[Bound] {
	nan := Number(math.NaN())
	return Kind[Bound]{
		Name:    "bound",
		Failed:  Bound{Status: StatusFailed, Value: nan, Lower: nan, Upper: nan, Claim: nan},
		Settled: func(b Bound) bool { return b.Status != pep.Inaccurate },
	}
}

// Validate checks a result that was read from a file.
func (b Bound) Validate() error {
	switch {
	case !slices.Contains([]pep.Status{pep.Optimal, pep.Inaccurate, pep.Unbounded, pep.Infeasible}, b.Status):
		return fmt.Errorf("%q is not a status", b.Status)
	case b.Status == pep.Optimal && math.IsNaN(float64(b.Value+b.Lower+b.Upper)):
		return errors.New("it is optimal, but lacks its value or a bound")
	}
	return nil
}
