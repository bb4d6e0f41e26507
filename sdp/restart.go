package sdp

import (
	"math"
	"slices"
)

// restart replaces the starting point of a solver that has taken no step by one that loose bounds cannot disturb.
// The common slack is that of the constants which x = 0 violates; a row with more room than that starts with its own.
func (s *Solver) restart() {
	p, c := s.reduction.problem, s.cone
	if !allFinite(s.kappa) {
		*c = *newCone(p)
	}
	slack, diagonals := p.constantSizes()
	// A start that is larger than the solution makes the iterates feasible before they are optimal.
	// The eigenvalues of a dual matrix can be as many times its entries as it has rows.
	const room = 10
	order := 1
	for _, b := range p.Blocks {
		order = max(order, b.Size)
	}
	slack, dual := room*slack, room*float64(order)*s.sizes.dual
	lambda := math.Sqrt(slack) * math.Sqrt(dual)
	for i, row := range c.rows {
		c.weight[i], c.lambda[i] = lambda/max(slack*rowNorm(row), row.Constant), lambda
	}
	for i, b := range c.blocks {
		factors := make([]float64, b.n)
		for j := range factors {
			factors[j], b.lambda[j] = math.Sqrt(lambda/max(slack, diagonals[i][j]))/b.rows.At(b.vectors+j, j), lambda
		}
		for k := range b.rows.Rows {
			for j, factor := range factors {
				b.rows.Row(k)[j] *= factor
			}
		}
	}
	s.sizes.slack, s.kappa = slack, lambda*lambda
	s.measure()
}

// looseness is the ratio to the common constant from which on a row's own may be a stand-in for infinity.
const looseness = 1e6

// withoutLooseRows returns p with each loose row emptied, and marks them among all rows. It returns nil if there is none.
// A variable that only such rows hold is driven far out, where the others drown in its rounding errors.
func withoutLooseRows(p *Problem) (relaxed *Problem, loose []bool) {
	common, diagonals := p.constantSizes()
	for _, row := range p.Inequalities {
		loose = append(loose, row.Constant > looseness*common*rowNorm(row))
	}
	loose = append(loose, make([]bool, len(p.Equalities))...)
	for i, diagonal := range diagonals {
		for _, constant := range diagonal {
			loose = append(loose, p.Blocks[i].Vectors == nil && constant > looseness*common)
		}
	}
	if !slices.Contains(loose, true) {
		return nil, nil
	}
	return p.mapData(func(d datum, value float64) float64 {
		if d.u == objectiveRow || !loose[d.u] && !loose[d.v] || d.variable == Constant && d.u == d.v {
			return value
		}
		return 0
	}), loose
}
