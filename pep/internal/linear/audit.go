package linear

import (
	"math"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Reaudit measures the lifted point of an audit on another system, with that system's multipliers.
func Reaudit(found *evidence.Audit, sys *system.System, multipliers [][]float64, lift func(*system.Point) *system.Point) *evidence.Audit {
	a := evidence.NewAudit(sys, lift(found.Point), multipliers)
	if found.Shortened != nil {
		a.Shortened = evidence.NewAudit(sys, lift(found.Shortened.Point), multipliers)
	}
	return a
}

// Loss returns what a point's violations of the linear conditions may add to the objective: of every equality, and of the
// whole matrix inequalities. The multipliers may ignore the very condition that rules the point out. So each violation
// counts relative to the size of its terms, at the largest contribution that a linear condition makes to the proof.
func Loss(p *program.Program, a *evidence.Audit) float64 {
	contribution, squares, negative := math.Abs(a.Primal), 0.0, 0.0
	for k, c := range a.System.Constraints {
		if !isOfLinear(p, c) {
			continue
		}
		matrix, units := dense.New(c.Size, c.Size), make([]float64, c.Size)
		c.EachEntry(func(i, j int, _ float64, e system.Expr) {
			value, size, noise := a.Evaluate(e)
			if matrix.Set(i, j, value); i == j {
				units[i] = math.Sqrt(system.OrOne(size + noise/visibleNoise))
				contribution = max(contribution, math.Abs(a.Multipliers[k][system.Packed(i, i)])*size)
			}
		})
		c.EachEntry(func(i, j int, _ float64, _ system.Expr) { matrix.Row(i)[j] /= units[i] * units[j] })
		if c.Relation == gram.Zero {
			squares += system.Square(matrix.At(0, 0))
			continue
		}
		values := make([]float64, c.Size)
		if matrix.MirrorLower(); !dense.SymEigen(matrix, values) {
			return math.Inf(1)
		}
		for _, value := range values {
			negative += max(0, -value)
		}
	}
	return contribution * (math.Sqrt(squares) + negative)
}
