// Package match decides whether a file's theorem is about a given model.
//
// It is, if some one-to-one renaming of the file's unknowns, functions and subspaces turns each of its
// hypotheses, used or not, into one of the model's, and its measures into the model's.
// The model's theorem is then a special case of the file's. No name or note plays a part.
package match

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// ErrMismatch marks a theorem that was not found to be about the model.
var ErrMismatch = errors.New("the proof is about another problem")

// MaxRounding is the largest relative distance between a coefficient and a rounding of it.
// The search for a proof may move each weight by 1e-7, and a coefficient is a product of many.
const MaxRounding = 1e-5

// Result is a match.
type Result struct {
	// Distance is the largest difference of two coefficients, relative to the terms that make up the model's.
	Distance float64
	// UnusedAssumptions numbers those of the model that the file does without; UnusedSamples counts such samples.
	UnusedAssumptions []int
	UnusedSamples     int
}

// Exactly requires equal coefficients.
func Exactly(file, model *certificate.Theorem) (Result, error) { return compare(file, model, true) }

// Nearly allows a distance of [MaxRounding], except in those coefficients of the model that are short fractions.
func Nearly(file, model *certificate.Theorem) (Result, error) { return compare(file, model, false) }

func compare(file, model *certificate.Theorem, exactly bool) (Result, error) {
	if len(file.Measures) != len(model.Measures) {
		return Result{}, fmt.Errorf("%w: it has %d measures, and the model %d", ErrMismatch, len(file.Measures), len(model.Measures))
	}
	from, err := newTheorem(file, exactly)
	if err != nil {
		return Result{}, err
	}
	to, err := newTheorem(model, exactly)
	if err != nil {
		return Result{}, err
	}
	to.addConsequences()
	// The search would find a part with no partner only after trying every symmetry of those before it.
	partners := from.countPartners(to)
	if stray := slices.Index(partners, 0); stray >= 0 {
		return Result{}, unlike(from.parts[stray])
	}
	// A sample with one partner breaks the symmetry of a sum's terms. If its own terms are alike, it is better taken late.
	for _, partners := range [][]int{partners, nil} {
		s := newSearch(from, to, partners)
		if s.extend(0) {
			return s.result(), nil
		} else if s.steps <= maxSteps {
			return Result{}, unlike(from.parts[s.plan[s.deepest].part])
		}
	}
	return Result{}, fmt.Errorf("%w, or has too many symmetries to tell: no renaming was found within the limit on work", ErrMismatch)
}

func unlike(p part) error {
	return fmt.Errorf("%w: the model has nothing like its %s", ErrMismatch, p.label)
}

// countPartners returns, for each part, how many of the model's have its coefficients in some order.
func (t *theorem) countPartners(model *theorem) (partners []int) {
	type outline struct {
		role  role
		shape string
		terms int
		sum   uint64
	}
	outlineOf := func(p part) outline {
		o := outline{p.role, p.shape, len(p.terms), 0}
		for _, term := range p.terms {
			if t.exactly {
				o.sum += math.Float64bits(rational.Float(term.value))
			}
		}
		return o
	}
	counts := map[outline]int{}
	for _, p := range model.parts {
		counts[outlineOf(p)]++
	}
	for _, p := range t.parts {
		partners = append(partners, counts[outlineOf(p)])
	}
	return partners
}

// agree reports whether the file's coefficient may stand for the model's.
func (s *search) agree(file, model coefficient) bool {
	if s.to.exactly || model.firm {
		return file.value.Num().Cmp(model.value.Num()) == 0 && file.value.Denom().Cmp(model.value.Denom()) == 0
	}
	return distance(file, model) <= MaxRounding
}

func distance(file, model coefficient) float64 {
	difference := new(big.Rat).Sub(file.value, model.value)
	if difference.Sign() == 0 {
		return 0
	} else if model.size == 0 || math.IsInf(model.size, 0) {
		return math.Inf(1)
	}
	return math.Abs(rational.Float(difference)) / model.size
}

func (s *search) result() (r Result) {
	isUsed := make([]bool, len(s.to.Assumptions))
	for at, partner := range s.to.parts {
		own, isTaken := s.taken[at]
		switch {
		case isTaken:
			for k, term := range s.from.parts[own].terms {
				r.Distance = max(r.Distance, distance(term, partner.terms[s.renamed(k)]))
			}
			if partner.role == assumption {
				isUsed[partner.source] = true
			}
		case partner.role == sample:
			r.UnusedSamples++
		}
	}
	for i, used := range isUsed {
		if !used {
			r.UnusedAssumptions = append(r.UnusedAssumptions, i)
		}
	}
	return r
}
