package instance

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gopep/gopep/internal/extension"
	"github.com/gopep/gopep/internal/form"
)

// A choice may miss a condition by tolerance times the condition's largest term, plus
// floor times the size that the model suggests for its terms, scaled down with a small value.
// A subgradient may be as far from the graph, relatively, as graphTolerance.
const (
	tolerance      = 1e-6
	floor          = 1e-8
	graphTolerance = 1e-5
	// swelling is how many times larger than expected a vector may be before its size stops widening the tolerances.
	swelling = 100
)

// ErrRejected is matched by the error of a run in which a choice or a function is not admissible.
var ErrRejected = errors.New("inadmissible")

// rejection is an error that matches ErrRejected.
type rejection struct{ error }

func (rejection) Is(target error) bool { return target == ErrRejected }

// Rejectf returns an error that matches [ErrRejected].
func Rejectf(format string, args ...any) error { return rejection{fmt.Errorf(format, args...)} }

// Member is a real function in a run.
type Member struct {
	extension.Function
	Name   string
	Inputs int
	Traits form.Traits
	// Step is a proximal step of the size that the method takes, or that the model's units suggest.
	Step float64
	// least and most limit the sizes that errors in a point and a gradient are relative to.
	least, most extension.Scale
}

func (m *Member) scale(x, g []float64) extension.Scale {
	return extension.Scale{X: min(m.most.X, max(m.least.X, norm(x))), G: min(m.most.G, max(m.least.G, norm(g)))}
}

// Check returns an error unless g is a subgradient, or an output, at x.
func (m *Member) Check(x, g []float64) error {
	_, err := m.miss(x, g)
	return err
}

// miss is Check, with the pair's relative distance from the graph.
func (m *Member) miss(x, g []float64) (float64, error) {
	miss := extension.Miss(m.Function, x, g, m.scale(x, g))
	if !(miss <= graphTolerance) {
		return miss, Rejectf("the pair is off the graph of %s by %.2g, relative", m.Name, miss)
	}
	return miss, nil
}

// Gap returns the least eps for which v is an eps-subgradient at x, and the error allowed in it.
func (m *Member) Gap(x, v []float64) (eps, allowed float64, err error) {
	scale := m.scale(x, v)
	conjugate, miss := extension.Conjugate(m.Function, v, x, scale)
	if eps = m.Value(x) + conjugate - floats.Dot(x, v); !(miss <= graphTolerance) || math.IsNaN(eps) {
		return 0, 0, Rejectf("the vector is no eps-subgradient of %s for any eps: it is outside the conjugate's domain", m.Name)
	}
	return eps, tolerance * scale.X * scale.G, nil
}

// adjoint is the transpose of a linear map.
type adjoint struct{ *extension.Affine }

func (a adjoint) Grad(y []float64) []float64 { return a.Adjoint(y) }

func (a adjoint) Prox([]float64, float64) (x, g []float64) { return nil, nil }
