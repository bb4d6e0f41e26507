package round

import (
	"math"

	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/scale"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// Audit measures the best iterate on the unscaled system.
func (r *Round) Audit() *evidence.Audit { return r.audit(*r.Best.Point) }

func (r *Round) audit(p sdp.Point) *evidence.Audit {
	it := r.Form.Iterate(p)
	point, shortened := r.Scaled.Points(it)
	a := evidence.NewAudit(r.System, point, r.Scaled.Multipliers(it, r.System))
	if shortened != point {
		a.Shortened = evidence.NewAudit(r.System, shortened, a.Multipliers)
		discountRebuilding(a, r.Scaled, it)
		point.Variables = point.Variables[:r.System.Variables]
		shortened.Variables = point.Variables
	}
	return a
}

// discountRebuilding measures the point on the system without the receding vectors, where their huge squares
// cancel exactly. Any definite Gram matrix extends to those vectors, so their rounding errors are no flaw of the point.
func discountRebuilding(a *evidence.Audit, s *scale.Scaled, it scale.Iterate) {
	if !(a.Loss+a.Rounding <= recognisable*math.Abs(a.Primal)) {
		return
	}
	multipliers := make([][]float64, len(s.Constraints))
	for k, c := range s.Constraints {
		c.EachEntry(func(i, j int, _ float64, _ system.Expr) {
			multipliers[k] = append(multipliers[k], s.Multiplier(it, k, i, j))
		})
	}
	reduced := evidence.NewAudit(s.Reduced.System, a.Point, multipliers)
	a.Primal, a.Loss, a.Rounding = reduced.Primal, reduced.Loss, reduced.Rounding
}
