package dilation

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Proof lifts a proof of the dilation to sys, a system of the source with the same pairs. It returns the audit
// with its dual measured, or nil. In axes, basis vector i has its expected size along axis i, unless it is eliminated.
//
// The dilation's worst case says nothing of other maps than the identity. So the
// multipliers are measured at a point where each basis vector has its axis as well.
func (d *Dilation) Proof(found *evidence.Audit, sys *system.System, axes *system.Point) (best *evidence.Audit) {
	given := map[program.Constraint][]float64{}
	for k, c := range found.System.Constraints {
		given[c.ID] = found.Multipliers[k]
	}
	worst, n := d.Point(found.Ordinary().Point), axes.Vectors.Rows
	wide := &system.Point{Vectors: dense.New(n, n+worst.Vectors.Cols), Variables: worst.Variables}
	for i := range n {
		copy(wide.Vectors.Row(i), slices.Concat(axes.Vectors.Row(i), worst.Vectors.Row(i)))
	}
	size := math.Abs(found.Upper())
	for _, floor := range noiseFloors() {
		multipliers := make([][]float64, len(sys.Constraints))
		for k, c := range sys.Constraints {
			multipliers[k] = make([]float64, len(c.Entries))
			copy(multipliers[k], given[c.ID])
		}
		if !d.complete(evidence.NewAudit(sys, axes, multipliers), floor*size) {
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

// Witness audits a point of the dilation on the system of a lifted proof, and so on every equality and on the whole
// matrix inequalities. It also returns the part of the loss that is due to those.
func (d *Dilation) Witness(found, proof *evidence.Audit) (a *evidence.Audit, lossInMaps float64) {
	a = evidence.NewAudit(proof.System, d.Point(found.Point), proof.Multipliers)
	if found.Shortened != nil {
		a.Shortened = evidence.NewAudit(proof.System, d.Point(found.Shortened.Point), proof.Multipliers)
	}
	maps, multipliers := *proof.System, [][]float64{}
	maps.Constraints = nil
	for k, c := range proof.System.Constraints {
		if c.ID.Function >= 0 && isMap(d.source.Functions[c.ID.Function]) {
			maps.Constraints, multipliers = append(maps.Constraints, c), append(multipliers, proof.Multipliers[k])
		}
	}
	return a, evidence.NewAudit(&maps, a.Point, multipliers).Loss
}
