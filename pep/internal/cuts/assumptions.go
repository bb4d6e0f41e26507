package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// separateAssumptions tests a point against the lazy assumptions that the round left out. It returns the worst cuts, and the loss of all.
func (p *Pool) separateAssumptions(a *evidence.Audit, inRound map[program.Constraint]bool) (found Separation) {
	if p.store.Deferred == nil || len(p.store.Deferred.Constraints) == 0 {
		return found
	}
	sys := p.store.Deferred.Clone()
	if a.System.IsHomogeneous {
		sys.Homogenise()
	}
	at := evidence.NewAudit(sys, a.Point, slices.Repeat([][]float64{{0}}, len(sys.Constraints)))
	weights := a.WeightsOf(func(c system.Constraint) bool { return c.ID.Function == program.Assumed })
	for k, c := range sys.Constraints {
		if slack := at.Slacks[k]; !(slack >= 0) && !inRound[c.ID] {
			cut := Cut{ID: c.ID, Loss: weights.Loss(-slack, at.Sizes[k]), Violation: -slack / at.Sizes[k]}
			if math.IsNaN(cut.Loss) {
				cut.Loss, cut.Violation = math.Inf(1), 1
			}
			found.Cuts, found.Loss = append(found.Cuts, cut), math.Hypot(found.Loss, cut.Loss)
		}
	}
	slices.SortStableFunc(found.Cuts, func(x, y Cut) int { return cmp.Compare(y.Loss, x.Loss) })
	found.Cuts = found.Cuts[:min(len(found.Cuts), 1+len(p.store.BlockOf)/vectorsPerAssumptionCut)]
	return found
}

// In returns the pool's lazy constraints, pairs and assumptions, among those of a system.
func (p *Pool) In(sys *system.System) []program.Constraint {
	isThere := map[program.Constraint]bool{}
	for _, c := range sys.Constraints {
		isThere[c.ID] = true
	}
	assumptions := slices.DeleteFunc(p.store.DeferredIDs(), func(id program.Constraint) bool { return !isThere[id] })
	return append(In(p.store.Program, sys), assumptions...)
}

// Pairs returns the constraints of the classes among the given ones.
func Pairs(ids []program.Constraint) []program.Constraint {
	return slices.DeleteFunc(slices.Clone(ids), func(id program.Constraint) bool { return id.Function < 0 })
}
