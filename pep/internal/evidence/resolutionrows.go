package evidence

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/system"
)

// constraints notes the share of the least term in each constraint. Of a class's condition the most even
// instance counts: the others owe their shares to the lengths of the vectors, and not to the class.
func (s *surveyor) constraints(p *program.Program, sys *system.System) {
	norms, ofCondition := s.units.Norms(sys.Dictionary), map[[2]int]float64{}
	withConstant, spectra := 0, 0
	for _, c := range append([]system.Constraint{system.Inequality(sys.Objective)}, sys.Constraints...) {
		least := 1.0
		for _, e := range c.Entries {
			least = min(least, s.shares(e, norms))
		}
		if key := [2]int{c.ID.Function, c.ID.Number}; c.ID.Function >= 0 {
			ofCondition[key] = max(ofCondition[key], least)
		} else if s.Weights = min(s.Weights, least); len(c.Entries[0].Products) > 1 && spectra < mostSpectra {
			s.Weights, spectra = min(s.Weights, s.spectrum(sys, c.Entries[0])), spectra+1
		}
		if c.ID.Function != system.Added && c.HasConstant() {
			withConstant++
		}
	}
	ofClasses := 1.0
	for _, share := range ofCondition {
		ofClasses = min(ofClasses, share)
	}
	for _, f := range p.Functions {
		ofClasses = min(ofClasses, s.slopeShare(f))
	}
	if s.Weights = min(s.Weights, ofClasses); !boundsPoints(p) {
		s.Reach = max(s.Reach, 1/(ofClasses*ofClasses))
	}
	// With one constant, a point that nearly meets it can be scaled until it does.
	s.MayConflict = withConstant > 1 && !ZeroIsFeasible(sys)
}

// shares notes the share of an expression's constant, and returns that of its least other term.
func (s *surveyor) shares(e system.Expr, norms []float64) float64 {
	least, largest := math.Inf(1), s.units.Size(e, norms)
	if largest == 0 {
		return 1
	}
	for k := range e.Linear {
		least = min(least, s.units.Size(system.Expr{Linear: e.Linear[k : k+1]}, norms))
	}
	for k := range e.Products {
		least = min(least, s.units.Size(system.Expr{Products: e.Products[k : k+1]}, norms))
	}
	if size := math.Abs(e.Constant); size > 0 {
		s.Constants = min(s.Constants, min(size, largest)/max(size, largest))
	}
	return least / largest
}

// spectrum returns the share of the least eigenvalue, other than 0, of an expression's quadratic form.
// A potential can be nearly singular although its terms are alike.
func (s *surveyor) spectrum(sys *system.System, e system.Expr) float64 {
	n := len(sys.BlockOf)
	if n > largestSpectrum {
		return 1
	}
	matrix, values, units := dense.New(n, n), make([]float64, n), s.units.Coordinates
	for _, p := range e.Products {
		for i, a := range sys.Vectors[p.U] {
			for j, b := range sys.Vectors[p.V] {
				term := p.Coef * a * units[i] * b * units[j]
				matrix.Row(i)[j] += term
				matrix.Row(j)[i] += term
			}
		}
	}
	if !dense.SymEigen(matrix, values) {
		return 1
	}
	least, largest := 1.0, max(-values[0], values[n-1])
	for _, value := range values {
		if share := math.Abs(value) / largest; share > cancelled {
			least = min(least, share)
		}
	}
	return least
}

// boundsPoints reports whether each free point is in a product of some assumption, so that its size is about its unit.
func boundsPoints(p *program.Program) bool {
	isMet := make([]bool, p.Basis.NumVectors())
	for _, a := range p.Assumptions {
		for _, t := range a.At(0, 0).Products() {
			for _, coefs := range [2][]float64{t.U.Coefficients(), t.V.Coefficients()} {
				for i, c := range coefs {
					isMet[i] = isMet[i] || c != 0
				}
			}
		}
	}
	return !slices.ContainsFunc(p.Points, func(point program.Named) bool {
		return !point.Vector.IsZero() && !isMet[len(point.Vector.Coefficients())-1]
	})
}
