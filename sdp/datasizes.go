package sdp

import (
	"cmp"
	"math"

	"github.com/gopep/gopep/internal/dense"
)

// dataSizes are the sizes that the data of an equilibrated problem suggest for its solution.
type dataSizes struct {
	constants, multipliers float64
	// leastValue is the product of the least cost and the least constant, for a coefficient of the largest size.
	leastValue float64
	// primalFloor and dualFloor are added to the terms of a row, where those alone tend to 0 with the violation.
	// They are so small that a tolerated violation is still far below the least number of the problem.
	primalFloor, dualFloor float64
}

func measureData(p *Problem) dataSizes {
	leastCost, leastConstant, leastCoef, cost, coef := math.Inf(1), math.Inf(1), math.Inf(1), 0.0, 0.0
	p.mapData(func(d datum, value float64) float64 {
		switch size := math.Abs(value); {
		case size == 0:
		case d.u == objectiveRow:
			leastCost, cost = min(leastCost, size), max(cost, size)
		case d.variable == Constant:
			leastConstant = min(leastConstant, size)
		default:
			leastCoef, coef = min(leastCoef, size), max(coef, size)
		}
		return value
	})
	sizes := dataSizes{multipliers: cost / orOne(coef), leastValue: leastCost * leastConstant / orOne(coef)}
	if math.IsInf(max(leastCost, leastConstant), 1) {
		sizes.leastValue = 1 // without costs or constants, a finite value is 0
	}
	sizes.constants, _ = p.constantSizes()
	// The data may be spread over this ratio before the floors sink with their least number.
	const spread = 1e7
	level := leastCoef / orOne(coef)
	sizes.primalFloor = sizes.constants * min(1, spread*level, spread*leastConstant/orOne(coef)/sizes.constants)
	sizes.dualFloor = sizes.multipliers * min(1, spread*level, spread*leastCost/orOne(cost))
	return sizes
}

// constantSizes returns the size of the constants that x = 0 violates, or else the least one, for rows
// of unit norm. It also returns the diagonal of each block's F0.
func (p *Problem) constantSizes() (common float64, diagonals [][]float64) {
	var sizes constantSizes
	for _, row := range p.Inequalities {
		sizes.add(row.Constant / rowNorm(row))
	}
	for _, row := range p.Equalities {
		sizes.add(-math.Abs(row.Constant) / rowNorm(row))
	}
	diagonals = make([][]float64, len(p.Blocks))
	for i, b := range p.Blocks {
		diagonals[i] = sizes.addBlock(b.matrix(func(t Term) float64 {
			if t.Variable != Constant {
				return 0
			}
			return t.Coef
		}, false))
	}
	return cmp.Or(sizes.violated, sizes.leastRoom, 1), diagonals
}

// constantSizes gathers the size of the constants that x = 0 violates, and the least of the others.
type constantSizes struct{ violated, leastRoom float64 }

func (c *constantSizes) add(constant float64) {
	if constant < 0 {
		c.violated = max(c.violated, -constant)
	} else if constant > 0 && (c.leastRoom == 0 || constant < c.leastRoom) {
		c.leastRoom = constant
	}
}

// addBlock adds a block's F0 and returns its diagonal.
func (c *constantSizes) addBlock(f0 dense.Matrix) (diagonal []float64) {
	violated := 0.0
	for i := range f0.Rows {
		own := f0.At(i, i)
		diagonal = append(diagonal, own)
		c.add(own)
		for j, value := range f0.Row(i) {
			if !(math.Abs(value) <= math.Sqrt(own)*math.Sqrt(f0.At(j, j))) && i != j || i == j && own < 0 {
				violated = math.Hypot(violated, value)
			}
		}
	}
	c.add(-violated)
	return diagonal
}
