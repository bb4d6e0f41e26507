package chain

import (
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// eachCone visits the cones in a fixed number of runs, which may be on different threads. Each run has its own workspace.
func (s *solver) eachCone(visit func(c *cone, w *workspace)) {
	dense.Parallel(len(s.work), vectorCost*float64(len(s.cones)), func(run int) {
		for t := run * len(s.cones) / len(s.work); t < (run+1)*len(s.cones)/len(s.work); t++ {
			visit(&s.cones[t], &s.work[run])
		}
	})
}

// factor factors the Newton system: the normal equations, bordered by the variables.
func (s *solver) factor() {
	s.eachCone(func(c *cone, _ *workspace) {
		size := len(c.objective)
		c.products = slices.Grow(c.products[:0], len(c.rows)*(len(c.rows)+1)/2)
		for k := range c.rows {
			for l := range k + 1 {
				c.products = append(c.products, exactDot(c.entries[k*size:][:size], c.entries[l*size:]))
			}
		}
	})
	s.newton.clear()
	for t := range s.cones {
		rows, products := s.cones[t].rows, s.cones[t].products
		for k, i := range rows {
			for l, j := range rows[:k+1] {
				entry := s.newton.at(s.position[i], s.position[j])
				*entry = entry.plus(products[l])
			}
			products = products[k+1:]
		}
	}
	for i, r := range s.rows {
		at := s.position[i]
		if !r.isEquality {
			diagonal := s.newton.at(at, at)
			*diagonal = diagonal.plus(pair{high: s.slacks[i] / s.weights[i]})
		}
		for _, t := range r.linear {
			s.newton.at(at, s.position[len(s.rows)+t.Variable]).high += t.Coef
		}
	}
	s.newton.factor()
}

// solveNewton sets the steps of the weights and the variables, towards the point mu of the path.
// It leaves in each cone the part of the primal step that does not depend on them.
func (s *solver) solveNewton(mu float64, correct bool) {
	for i, r := range s.rows {
		if s.targets[i] = 0; !r.isEquality {
			if s.targets[i] = mu/s.weights[i] - s.slacks[i]; correct {
				s.targets[i] -= s.slackSteps[i] * s.step[i] / s.weights[i]
			}
		}
	}
	copy(s.step, s.residuals)
	dense.Axpy(1, s.targets, s.step[:len(s.rows)])
	s.eachCone(func(c *cone, w *workspace) {
		c.aim(w, mu, correct)
		copy(c.primalStep, c.target)
		dense.Axpy(-1, c.residual, c.primalStep)
		dense.Gemv(dense.NoTrans, 1, c.matrix(), c.primalStep, 0, c.byRow)
	})
	s.subtractByRow(s.step)
	for i, at := range s.position {
		s.solution[at] = pair{high: s.step[i]}
	}
	s.newton.solve(s.solution)
	for i, at := range s.position {
		s.step[i] = s.solution[at].high
	}
}

// subtractByRow takes what each cone has for its rows from their values.
func (s *solver) subtractByRow(values []float64) {
	for t := range s.cones {
		for k, i := range s.cones[t].rows {
			values[i] -= s.cones[t].byRow[k]
		}
	}
}

// direction finds the Newton step towards the point mu of the path, and how far each side can go along it.
func (s *solver) direction(mu float64, correct bool) (primal, dual float64) {
	s.solveNewton(mu, correct)
	primal, dual = 1/leastShare, 1/leastShare
	for i, r := range s.rows {
		if !r.isEquality {
			s.slackSteps[i] = s.targets[i] - s.slacks[i]/s.weights[i]*s.step[i]
			primal, dual = 1/max(1/primal, -s.slackSteps[i]/s.slacks[i]), 1/max(1/dual, -s.step[i]/s.weights[i])
		}
	}
	for run := range s.work {
		s.work[run].primal, s.work[run].dual = primal, dual
	}
	s.eachCone(func(c *cone, w *workspace) {
		// Where rows are nearly dependent, the steps of their weights are huge and cancel.
		w.steps = w.steps[:0]
		for _, i := range c.rows {
			w.steps = append(w.steps, s.solution[s.position[i]])
		}
		for k, sum := range c.target {
			c.primalStep[k] = pair{high: c.primalStep[k]}.plusColumn(w.steps, c.entries[min(k, len(c.entries)):], len(c.target)).high
			c.dualStep[k] = sum - c.primalStep[k]
		}
		w.primal, w.dual = c.reach(w, c.primalStep, w.primal), c.reach(w, c.dualStep, w.dual)
	})
	for run := range s.work {
		primal, dual = min(primal, s.work[run].primal), min(dual, s.work[run].dual)
	}
	return primal, dual
}
