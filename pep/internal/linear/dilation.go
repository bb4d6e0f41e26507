package linear

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Dilate returns the restriction of p to K = L·I if that is likely to have the full value, and otherwise nil.
//
// A map of norm at most L is a corner of L times a unitary map between larger spaces (Halmos, 1950). If each output of
// the map goes into a proximal step, the subgradient there absorbs its part in the added dimensions.
func Dilate(p *program.Program) *Restriction {
	s, spectra := analyse(p), Spectra{}
	if s == nil || len(p.Without) > 0 {
		return nil
	}
	for number, f := range p.Functions {
		if isLinear(f) {
			if f.Class.Linearity != form.General || normOf(f) == 0 || !hasNewOutputs(f) {
				return nil
			}
			spectra[number] = []float64{normOf(f)}
		}
	}
	if len(spectra) == 0 || !s.absorbsOutputs() || !s.findLeaves() {
		return nil
	}
	return s.restrict(spectra)
}

func normOf(f *program.Function) float64 { return f.Class.Arguments[0].Float64() }

// hasNewOutputs reports whether each output of a map is newer than its input, as it is unless the model declares it.
func hasNewOutputs(f *program.Function) bool {
	return !slices.ContainsFunc(f.Samples, func(s program.Sample) bool {
		return slices.IndexFunc(s.G.Coefficients(), func(c float64) bool { return c != 0 }) < len(s.X.Coefficients())
	})
}

// absorbsOutputs reports whether the subgradients of the steps can undo a random change of the outputs, so that no sampled point moves.
func (s *structure) absorbsOutputs() bool {
	basis, random := s.source.Basis, rand.New(rand.NewPCG(1, 2))
	// Each block changes along an axis of its own.
	change, size := dense.New(basis.NumBlocks(), basis.NumVectors()), dense.New(basis.NumBlocks(), basis.NumVectors())
	moves := func(x []float64, block int) (sum, terms float64) {
		for i, c := range x {
			sum, terms = sum+c*change.At(block, i), terms+math.Abs(c)*size.At(block, i)
		}
		return sum, terms
	}
	for i := range basis.NumVectors() {
		block, value := basis.Block(i), 0.0
		if _, ok := s.outputs[i]; ok {
			value = 1 + random.Float64()
		} else if x, ok := s.steps[i]; ok {
			sum, _ := moves(x.Coefficients(), block)
			value = -sum / x.Coefficients()[i]
		}
		change.Set(block, i, value)
		size.Set(block, i, math.Abs(value))
	}
	for _, f := range s.source.Functions {
		for _, sample := range f.Samples {
			for block := range basis.NumBlocks() {
				if sum, terms := moves(sample.X.Coefficients(), block); !(math.Abs(sum) <= absorbed*terms) {
					return false
				}
			}
		}
	}
	return true
}

// Proof lifts a proof of a dilation to sys, a system of the source with the same pairs. It returns the audit
// with its dual measured, or nil. In axes, basis vector i has its expected size along axis i, unless it is eliminated.
//
// The dilation's worst case says nothing of other maps than the identity. So the
// multipliers are measured at a point where each basis vector has its axis as well.
func (r *Restriction) Proof(found *evidence.Audit, sys *system.System, axes *system.Point) (best *evidence.Audit) {
	worst, n := r.Point(found.Ordinary().Point), axes.Vectors.Rows
	wide := &system.Point{Vectors: dense.New(n, n+worst.Vectors.Cols), Variables: worst.Variables}
	for i := range n {
		copy(wide.Vectors.Row(i), slices.Concat(axes.Vectors.Row(i), worst.Vectors.Row(i)))
	}
	size := math.Abs(found.Upper())
	for _, floor := range noiseFloors() {
		multipliers, of := zeroMultipliers(sys)
		for k, c := range found.System.Constraints {
			copy(of[c.ID], found.Multipliers[k])
		}
		if !r.complete(evidence.NewAudit(sys, axes, multipliers), floor*size) {
			break
		}
		a := evidence.NewAudit(sys, wide, multipliers)
		if a.MeasureDual(); a.Upper() < math.Inf(1) && (best == nil || a.Upper() < best.Upper()) {
			best = a
		}
		if a.Upper()-found.Upper() <= liftingLoss*size {
			break
		}
	}
	return best
}
