package chain

import (
	"math"

	"github.com/gopep/gopep/internal/dense"
)

// solver follows the central path of a banded program from an infeasible start, by Mehrotra's predictor-corrector steps.
// At a solution, objective + Σ weight·row + Σ <dual, primal> is constant. It finds no certificate: it only stalls.
type solver struct {
	*banded
	cones []cone
	// An equality has no slack.
	weights, slacks, values []float64
	// residuals are those of the rows, and then of the variables' dual equations. step is in the same order.
	residuals, step     []float64
	targets, slackSteps []float64
	position            []int
	newton              *skyline
	solution            []pair
	work                [runs]workspace

	// degree counts the slacks and the blocks' eigenvalues. unit is the size expected of the value.
	degree, unit  float64
	variableUnits []float64
	// isDefinite says that the iterate is inside the cones, and has been scaled.
	isDefinite bool
	// gap is the inner product of the two sides, and infeasibility the share of the first residuals that is left.
	primalValue, dualValue, gap float64
	infeasibility               [2]float64
	length                      float64
	iterations, stalls          int
}

// newSolver takes over the blocks' vectors, which its steps change.
func newSolver(p *banded) *solver {
	rows, unknowns := len(p.rows), len(p.rows)+p.variables
	s := &solver{
		banded: p, weights: make([]float64, rows), slacks: make([]float64, rows), values: make([]float64, p.variables),
		residuals: make([]float64, unknowns), step: make([]float64, unknowns), solution: make([]pair, unknowns),
		targets: make([]float64, rows), slackSteps: make([]float64, rows), infeasibility: [2]float64{1, 1},
	}
	s.position, s.newton = p.layout()
	for t := range p.blocks {
		p.blocks[t].expand()
	}
	sizes, units, objective := p.sizes()
	s.variableUnits = units
	primal := 0.0
	for i, r := range p.rows {
		primal = max(primal, math.Abs(r.constant)/sizes[i])
	}
	s.unit = primal * objective
	dual := objective * max(1, dualStart*float64(len(p.blocks)))
	for i, r := range p.rows {
		if !r.isEquality {
			s.slacks[i], s.weights[i] = primal*sizes[i], dual/sizes[i]
			s.degree++
		}
	}
	for t := range p.blocks {
		s.cones = append(s.cones, newCone(&p.blocks[t], primal, dual))
		s.degree += float64(p.blocks[t].order)
	}
	s.measure()
	return s
}

// measure scales the cones, and sets the residuals, the objectives and the gap.
func (s *solver) measure() {
	s.eachCone(func(c *cone, w *workspace) {
		c.isDefinite = c.rescale(w)
		for k, i := range c.rows {
			c.byRow[k] = s.weights[i]
		}
		for k, entry := range c.dual {
			c.residual[k] = -c.objective[k] - entry
		}
		dense.Gemv(dense.Trans, -1, c.matrix(), c.byRow, 1, c.residual)
		dense.Gemv(dense.NoTrans, 1, c.matrix(), c.primal, 0, c.byRow)
	})
	ofVariables := s.residuals[len(s.rows):]
	clear(ofVariables)
	s.primalValue, s.dualValue, s.gap = s.objective.constant, s.objective.constant, dense.Dot(s.slacks, s.weights)
	for _, t := range s.objective.linear {
		s.primalValue += t.Coef * s.values[t.Variable]
		ofVariables[t.Variable] -= t.Coef
	}
	for i, r := range s.rows {
		s.residuals[i] = s.slacks[i] - r.constant
		s.dualValue += s.weights[i] * r.constant
		for _, t := range r.linear {
			s.residuals[i] -= t.Coef * s.values[t.Variable]
			ofVariables[t.Variable] -= t.Coef * s.weights[i]
		}
	}
	s.subtractByRow(s.residuals)
	s.isDefinite = true
	for t := range s.cones {
		c := &s.cones[t]
		s.isDefinite = s.isDefinite && c.isDefinite
		s.primalValue += dense.Dot(c.objective, c.primal)
		s.gap += dense.Dot(c.primal, c.dual)
	}
}

// error returns the relative distance of the dual objective from the value, as far as the solver can tell.
func (s *solver) error() float64 {
	return max(s.gap, math.Abs(s.dualValue-s.primalValue)) / math.Abs(s.dualValue)
}

// advance takes one step, unless the gap and the residuals are within accuracy or no more progress is to be had.
func (s *solver) advance(accuracy float64) bool {
	isOver := max(s.gap/math.Abs(s.dualValue), s.infeasibility[0], s.infeasibility[1]) <= accuracy || s.gap+math.Abs(s.dualValue) <= vanishing*s.unit
	if isOver || s.iterations == mostIterations || s.stalls == mostStalls || !s.isDefinite {
		return false
	}
	s.factor()
	primal, dual := s.direction(0, false)
	primal, dual = min(1, primal), min(1, dual)
	centring := math.Pow(min(1, s.gapAfter(primal, dual)/s.gap), max(1, 3*min(primal, dual)*min(primal, dual)))
	primal, dual = s.direction(centring*s.gap/s.degree, true)
	share := leastShare + (mostShare-leastShare)*min(1, primal, dual)
	primal, dual = min(1, share*primal), min(1, share*dual)
	if !(primal > 0 && dual > 0) {
		return false
	}
	before := s.gap
	s.move(primal, dual)
	s.measure()
	if s.length, s.iterations = min(primal, dual), s.iterations+1; !(s.gap < stalled*before) {
		s.stalls++
	}
	return true
}

func (s *solver) gapAfter(primal, dual float64) (gap float64) {
	for i, slack := range s.slacks {
		gap += (slack + primal*s.slackSteps[i]) * (s.weights[i] + dual*s.step[i])
	}
	for t := range s.cones {
		gap += s.cones[t].gapAfter(primal, dual)
	}
	return max(0, gap)
}

func (s *solver) move(primal, dual float64) {
	dense.Axpy(primal, s.slackSteps, s.slacks)
	dense.Axpy(primal, s.step[len(s.rows):], s.values)
	dense.Axpy(dual, s.step[:len(s.rows)], s.weights)
	for t := range s.cones {
		c := &s.cones[t]
		dense.Axpy(primal, c.primalStep, c.primal)
		dense.Axpy(dual, c.dualStep, c.dual)
	}
	s.infeasibility = [2]float64{s.infeasibility[0] * (1 - primal), s.infeasibility[1] * (1 - dual)}
}
