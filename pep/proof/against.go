package proof

import (
	"errors"

	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
	"github.com/gopep/gopep/pep/proof/internal/exact"
	"github.com/gopep/gopep/pep/proof/internal/match"
)

// ErrMismatch marks a valid proof that is not about the model given. The error's text names a part that differs.
var ErrMismatch = match.ErrMismatch

// leastRounding is that of a float64, in which an irrational weight is compared.
const leastRounding = 0x1p-52

// Match says how a theorem relates to a model.
type Match struct {
	// Rounding is 0 if the bound is proved for the model itself. Otherwise it is proved only for a rounding of the model,
	// whose irrational or very long coefficients differ from the model's by about this much, relative, and at most 1e-5.
	Rounding float64
	// UnusedAssumptions names those of the model that the theorem does without, and UnusedSamples counts such samples.
	UnusedAssumptions []string
	UnusedSamples     int
}

// Against confirms that the theorem is about the model: up to names and order, it has the model's measures, and each of
// its functions, samples and assumptions is one of the model's. If not, the error matches [ErrMismatch].
func (p *Proof) Against(model *pep.Model) (*Match, error) {
	compiled, err := model.Sealed(sealed.Key{}).Compile()
	if err != nil {
		return nil, err
	}
	statement := exact.State(compiled)
	wanted, err := certificate.NewTheorem(statement.File)
	if err != nil {
		return nil, err
	}
	found, err := match.Exactly(p.checked.Theorem, wanted)
	if errors.Is(err, ErrMismatch) && statement.MayBeRounded() {
		found, err = match.Nearly(p.checked.Theorem, wanted)
	}
	if err != nil {
		return nil, err
	}
	m := &Match{Rounding: found.Distance, UnusedSamples: found.UnusedSamples}
	if wanted.Rounded {
		m.Rounding = max(m.Rounding, leastRounding)
	}
	for _, i := range found.UnusedAssumptions {
		m.UnusedAssumptions = append(m.UnusedAssumptions, wanted.Assumptions[i].Name)
	}
	return m, nil
}
