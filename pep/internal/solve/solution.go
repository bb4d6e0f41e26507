package solve

import (
	"cmp"
	"math"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// Solution is the answer to a program. Bounds that are not known are infinite.
type Solution struct {
	Status              sdp.Status
	Value, Lower, Upper float64
	// Reason explains any status but Optimal. Culprits are the quantities that grow, or the assumptions that conflict.
	Reason   string
	Culprits []string
	// Point is the worst case found, or nil.
	Point *system.Point
	// Proof, if set, gives the multipliers. They take work that most callers do not need.
	Proof func() []Multiplier
	// Units and Pairs, if set, are those of the round that gave the upper bound. A later search may start from them.
	Units system.Units
	Pairs []program.Constraint
	search.Stats
}

// Multiplier is the weight of a constraint in the proof of the upper bound:
// objective + Σ weight·constraint is the bound minus a sum of squares.
type Multiplier struct {
	program.Constraint
	// Lower is the lower triangle of a matrix inequality's weight, row after row; otherwise one number.
	Lower []float64
}

// Multipliers returns the weights of the constraints in the proof; the rest have none.
func (s *Solution) Multipliers() []Multiplier {
	if s.Proof == nil {
		return nil
	}
	return s.Proof()
}

// proposal returns what a search found, as an Inaccurate solution.
func proposal(s *search.Search) *Solution {
	out := &Solution{Status: sdp.Inaccurate, Value: math.NaN(), Lower: min(s.Lower, s.Upper), Upper: max(s.Lower, s.Upper)}
	if a := cmp.Or(s.Witness, s.Latest); a != nil {
		out.Point, out.Value = a.Point, a.Primal
	}
	if r, a := s.ProofRound, s.Proof; a != nil {
		out.Proof = func() []Multiplier { return multipliers(r, a) }
		out.Units, out.Pairs = r.Scaled.Units, cuts.In(s.Store.Program, r.System)
		if s.Width() < narrow {
			out.Value = (out.Value + a.Dual) / 2
		}
	}
	out.Value = max(out.Lower, min(out.Value, out.Upper))
	return out
}

func multipliers(r *round.Round, a *evidence.Audit) (all []Multiplier) {
	for k, weight := range r.Multipliers(a) {
		if id := a.System.Constraints[k].ID; id.Function != system.Added {
			all = append(all, Multiplier{id, weight})
		}
	}
	return all
}
