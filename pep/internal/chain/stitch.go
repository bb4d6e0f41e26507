package chain

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// iterate is where the solver stopped on a model's stages.
type iterate struct {
	*model
	solver *solver
	stages []evidence.Stage
	// factors are lower-triangular factors of the blocks.
	factors []dense.Matrix
}

// newIterate factors the solver's matrices. It returns nil if one is not definite.
func newIterate(m *model, s *solver, stages []evidence.Stage) *iterate {
	it := &iterate{model: m, solver: s, stages: slices.Clone(stages)}
	for t := range s.cones {
		primal, dual, ok := s.cones[t].factors()
		if !ok {
			return nil
		}
		dense.LQ(primal)
		clearUpper(primal)
		it.factors, it.stages[t].Squares = append(it.factors, primal), dual
	}
	return it
}

// follow returns vectors of some dimension that follow the blocks. Each input is its regression on the state, plus its
// residual along new directions: fresh writes those below the state, which it is given with the identity as its Gram matrix.
func (it *iterate) follow(dimension int, fresh func(directions dense.Matrix, known int)) *system.Point {
	point := &system.Point{
		Vectors: dense.New(len(it.units), dimension), Variables: slices.Clone(it.solver.values), Columns: map[int][2]int{0: {0, dimension}},
	}
	state := dense.New(0, dimension)
	for t, stage := range it.stages {
		factor, known := it.factors[t], state.Rows
		directions, whitened := dense.New(factor.Rows, dimension), state.Transposed()
		dense.Trsm(factor.Slice(0, known, 0, known), whitened)
		directions.Slice(0, known, 0, dimension).CopyFrom(whitened.Transposed())
		fresh(directions, known)
		local := system.Times(factor, directions)
		for j, coordinate := range stage.Coordinates {
			for i := range stage.Input.Rows {
				dense.Axpy(stage.Input.At(i, j)*system.Square(it.units[coordinate]), local.Row(known+i), point.Vectors.Row(coordinate))
			}
		}
		state = system.Times(stage.Next, local)
	}
	return point
}

// proof returns the dual side, with a probe drawn from the Gaussian process that has the blocks as its covariances.
func (it *iterate) proof() *evidence.ChainProof {
	random := rand.New(rand.NewPCG(1, 2))
	probe := it.follow(probeColumns, func(directions dense.Matrix, known int) {
		for i := range directions.Data[known*probeColumns:] {
			directions.Data[known*probeColumns+i] = random.NormFloat64()
		}
	})
	// The audit must see what the search set to zero, at the size of the vectors that move with it, or of the other variables.
	for _, g := range it.gauges {
		size, weights := 0.0, 0.0
		for i, weight := range g.Direction {
			size += math.Abs(weight) * system.Norm(probe.Vectors.Row(i)) / system.Square(it.units[i])
			weights += system.Square(weight / it.units[i])
		}
		for column := range probeColumns {
			move := size / weights * random.NormFloat64() / math.Sqrt(probeColumns)
			for i, weight := range g.Direction {
				probe.Vectors.Row(i)[column] += move * weight
			}
		}
	}
	for j, isFixed := range it.fixed {
		if isFixed {
			probe.Variables[j] = system.Norm(it.solver.values) / math.Sqrt(float64(len(it.fixed)))
		}
	}
	return &evidence.ChainProof{Constraints: it.ids, Weights: it.solver.weights[:len(it.ids)], Gauges: it.gauges, Stages: it.stages, Probe: probe}
}

// stitch returns a point of the largest block's dimension that has every block as its Gram matrix.
// If the relaxation has only one worst case, this is it.
func (it *iterate) stitch() *system.Point {
	dimension := 0
	for _, factor := range it.factors {
		dimension = max(dimension, factor.Rows)
	}
	return it.follow(dimension, func(directions dense.Matrix, known int) {
		// What is left of the axes after the earlier directions holds the new ones.
		axes := dense.Identity(dimension)
		for i := range directions.Rows {
			direction := directions.Row(i)
			if i >= known {
				longest := slices.MaxFunc(system.UpTo(dimension), func(a, b int) int {
					return int(math.Copysign(1, system.Norm(axes.Row(a))-system.Norm(axes.Row(b))))
				})
				dense.Axpy(1/system.Norm(axes.Row(longest)), axes.Row(longest), direction)
			}
			for k := range dimension {
				dense.Axpy(-dense.Dot(axes.Row(k), direction)/system.OrOne(dense.Dot(direction, direction)), direction, axes.Row(k))
			}
		}
	})
}

// complete returns the point of full rank in which each residual is orthogonal to all that came before. It is the
// centre of all those that have the blocks as their Gram matrices. It returns nil if that is too large to audit.
func (it *iterate) complete() *system.Point {
	if float64(len(it.units))*float64(len(it.tape.Steps)) > largestImage {
		return nil
	}
	axis := 0
	return it.follow(len(it.units), func(directions dense.Matrix, known int) {
		for i := known; i < directions.Rows; i, axis = i+1, axis+1 {
			directions.Set(i, axis, 1)
		}
	})
}
