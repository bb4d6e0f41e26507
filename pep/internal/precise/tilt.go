package precise

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// Adding a linear function to one term of a sum, and taking it from another, moves gradients and values together
// and changes no constraint. So the gradients at the solution may be taken as 0. Left in, they stay large
// while the iterates converge, and every inequality becomes a difference of much larger terms.

// mostTilts is the number of candidate directions past which none is tested; a few functions have a few.
const mostTilts = 16

// fixTilts takes from the essential coordinates those of a gradient at a solution that such an invariance leaves free.
func (r *Reduced) fixTilts() {
	var atSolution []int
	for _, f := range r.Problem.Model.Program.Functions {
		for _, sample := range f.Samples {
			if last := len(sample.G.Coefficients()) - 1; sample.Solution && last >= 0 && r.Essential[last] {
				atSolution = append(atSolution, last)
			}
		}
	}
	if atSolution == nil {
		return
	}
	directions := r.uniformShifts()
	if len(directions) == 0 || len(directions) > mostTilts {
		return
	}
	directions = r.invariant(directions)
	for _, i := range atSolution {
		column := make([]*big.Float, len(directions))
		for k, d := range directions {
			column[k] = d[i]
		}
		if fewer := r.annul(directions, column); len(fewer) < len(directions) {
			directions, r.Essential[i] = fewer, false
		}
	}
}

// annul returns a basis of the combinations of the directions on which a linear form, with the given value at each, is 0.
func (a Arithmetic) annul(directions [][]*big.Float, values []*big.Float) (kept [][]*big.Float) {
	pivot := len(trimmed(values)) - 1
	for k, d := range directions {
		if k == pivot {
			continue
		}
		if Sign(values[k]) != 0 {
			d = slices.Clone(d)
			a.Axpy(Neg(a.Quo(values[k], values[pivot])), directions[pivot], d)
		}
		kept = append(kept, d)
	}
	return kept
}

// uniformShifts returns the ways to move the essential coordinates that move all the points of each function alike, and all its gradients alike.
func (r *Reduced) uniformShifts() (directions [][]*big.Float) {
	var still [][]*big.Float
	keepStill := func(v, other gram.Vector) {
		coefs := make([]*big.Float, len(r.BlockOf))
		copy(coefs, r.Problem.Model.Coefficients(v))
		r.Axpy(Neg(one()), r.Problem.Model.Coefficients(other), coefs)
		coefs, _ = r.eliminate(coefs, r.Zeros)
		still = append(still, trimmed(r.restricted(coefs)))
	}
	for _, f := range r.Problem.Model.Program.Functions {
		for _, sample := range f.Samples {
			first := f.Samples[0]
			if f.Class.Linearity != form.Nonlinear && f.Class.Linearity != form.Affine {
				first = program.Sample{}
			}
			keepStill(sample.X, first.X)
			keepStill(sample.G, first.G)
		}
	}
	// In the order of their newest coordinates, each vector settles one, and the directions stay few.
	slices.SortStableFunc(still, func(u, v []*big.Float) int { return len(u) - len(v) })
	next := 0
	for _, v := range append(still, make([]*big.Float, len(r.BlockOf))) {
		for ; next < len(v); next++ {
			if r.Essential[next] {
				axis := make([]*big.Float, len(r.BlockOf))
				axis[next] = one()
				directions = append(directions, axis)
			}
		}
		values := make([]*big.Float, len(directions))
		for k, d := range directions {
			values[k] = r.Dot(v, d)
		}
		directions = r.annul(directions, values)
	}
	return directions
}

// restricted returns the coefficients of the essential coordinates alone.
func (r *Reduced) restricted(coefs []*big.Float) []*big.Float {
	coefs = slices.Clone(coefs)
	for i := range coefs {
		if !r.Essential[i] {
			coefs[i] = nil
		}
	}
	return coefs
}

// invariant returns the combinations of the directions along which the variables can make up for the change in every expression.
// That is so if each combination of expressions that has no variables left does not change, which is tested at random points.
func (r *Reduced) invariant(directions [][]*big.Float) [][]*big.Float {
	count, random := len(directions), rand.New(rand.NewPCG(1, 2))
	points := make([][]*big.Float, count)
	for k := range points {
		for _, unit := range r.Problem.Model.Units.Coordinates {
			points[k] = append(points[k], FromFloat(unit*random.NormFloat64()))
		}
	}
	along, atPoint := make([][]*big.Float, len(r.Vectors)), make([][]*big.Float, len(r.Vectors))
	for v, coefs := range r.Vectors {
		for k := range count {
			along[v], atPoint[v] = append(along[v], r.Dot(coefs, directions[k])), append(atPoint[v], r.Dot(coefs, points[k]))
		}
	}
	// A row holds an expression's variables, and then its change at each point along each direction.
	var pivots []Pivot
	var equations [][]*big.Float
	r.EachExpr(func(e *Expr) {
		row := make([]*big.Float, r.Variables+count*count)
		for _, t := range e.Linear {
			row[t.Variable] = t.Coef
		}
		for _, p := range e.Products {
			for k := range count {
				changes := row[r.Variables+k*count:]
				r.Axpy(r.Mul(p.Coef, atPoint[p.U][k]), along[p.V], changes)
				r.Axpy(r.Mul(p.Coef, atPoint[p.V][k]), along[p.U], changes)
			}
		}
		row, _ = r.eliminate(row, pivots)
		if last := len(trimmed(row[:r.Variables])) - 1; last >= 0 {
			pivots = append(pivots, r.pivotAt(row, last))
		} else {
			equations = slices.AppendSeq(equations, slices.Chunk(row[r.Variables:], count))
		}
	})
	var combinations [][]*big.Float
	for k := range count {
		combinations = append(combinations, make([]*big.Float, count))
		combinations[k][k] = one()
	}
	for _, equation := range equations {
		values := make([]*big.Float, len(combinations))
		for k, c := range combinations {
			values[k] = r.Dot(equation, c)
		}
		combinations = r.annul(combinations, values)
	}
	for k, c := range combinations {
		combinations[k] = make([]*big.Float, len(r.BlockOf))
		for j, weight := range c {
			r.Axpy(weight, directions[j], combinations[k])
		}
	}
	return combinations
}
