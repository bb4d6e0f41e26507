package scale

import (
	"math"

	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// Formulation is one of the two ways to hand a scaled system to the cone solver.
type Formulation interface {
	Problem() *sdp.Problem
	Iterate(sdp.Point) Iterate
	// Reading returns the scaled value, and how nearly the iterate shows the system unbounded, or infeasible.
	Reading(sdp.Progress) (value, ray, conflict float64)
	// Cost returns the order of the linear system and the flops of one iteration.
	Cost() (order int, flops float64)
}

// commonCost counts the factorisation and the work on the Gram blocks.
func (s *Scaled) commonCost(order, equalities int) (flops float64) {
	for _, b := range s.Blocks {
		flops += blockCost * math.Pow(float64(len(b.Coordinates)), 3)
	}
	m, p := float64(order), float64(equalities)
	return flops + m*m*m/3 + m*m*p + m*p*p + SchurEntryCost*m*m
}

// CostWithRows estimates the order and the flops of the cheaper formulation, if the system had so many scalar constraints.
func (s *Scaled) CostWithRows(rows int) (order int, flops float64) {
	entries := ByGramEntries{s}.offsets()[len(s.Blocks)] + len(s.Variables)
	byEntries := s.commonCost(entries, 0) + denseRows*float64(rows)*system.Square(float64(entries))
	// The assembly grows with the square of the rows.
	present, flops := ByMultipliers{s}.Cost()
	assembly := (flops - s.commonCost(present, len(s.Variables))) * system.Square(float64(rows)/float64(max(1, present)))
	return min(rows, entries), min(s.commonCost(rows, 0)+assembly, byEntries)
}

// Formulate prefers the more accurate formulation unless the other is much cheaper.
// For a second opinion it takes the one that it would not, if both are affordable.
func (s *Scaled) Formulate(maxOrder int, secondOpinion bool) (Formulation, error) {
	var form, other Formulation = ByMultipliers{s}, ByGramEntries{s}
	order, flops := form.Cost()
	if flops < Cheap && !secondOpinion && order <= maxOrder {
		return form, nil
	}
	otherOrder, otherFlops := other.Cost()
	swap := flops >= Cheap && otherFlops*advantage < flops || order > maxOrder
	if secondOpinion && max(flops, otherFlops) < Affordable {
		swap = !swap
	}
	if swap && otherOrder <= maxOrder {
		return other, nil
	}
	if order > maxOrder {
		return nil, system.TooLarge(min(order, otherOrder), maxOrder)
	}
	return form, nil
}
