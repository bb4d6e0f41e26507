package sdp

import (
	"math"
	"slices"
)

const (
	// lookBack is the fall in the residuals between an iterate and the earlier one that it is compared with.
	lookBack = 1e4
	// vanishing is the shrinkage over that stretch of an entry that tends to 0, even as the residuals' fourth root.
	vanishing = 0.1
	// auditShare is the share of the first residuals from which on iterates are worth a full audit.
	auditShare = 1e-6
	// nearRay is the residual of a certificate from which on it is worth an audit.
	nearRay = 1e-6
	// solveNoise, relative to the largest entry, is the rounding in the solution of a linear system.
	solveNoise = 1e-13
)

// sample is what is remembered of an iterate.
type sample struct {
	share          float64 // of the first residuals
	x, multipliers []float64
	Progress
}

// propose offers the judge the solver's iterate, and its limit as far as that can be guessed: a row
// whose terms all tend to 0 is never satisfied relative to them, until they are set to 0.
func (s *search) propose() {
	j, point := s.judge, s.point()
	if !point.finite() {
		return
	}
	now := sample{s.solver.share(), point.X, point.multiplierSizes(), s.solver.progress}
	if s.solver.reduction.certificate != nil {
		s.proposeWitness(point, now)
		return
	}
	for len(s.history) > 1 && s.history[1].share >= lookBack*now.share {
		s.history = s.history[1:]
	}
	s.history = append(s.history, now)
	earlier := s.history[0]
	if now.share > auditShare {
		if !j.slater {
			j.offerPrimal(point, nil)
		}
		return
	}
	if s.reference == nil {
		s.reference = &now
	}
	limit := point.without(now, earlier, 1)
	if now.Inaccuracy <= 1 {
		j.expect(limit)
	}
	guesses := []Point{point, limit, limit.withoutNoise()}
	for _, guess := range slices.CompactFunc(slices.Clone(guesses), func(a, b Point) bool { return slices.Equal(a.X, b.X) }) {
		j.offerPrimal(guess, earlier.x)
	}
	j.offerDual(slices.CompactFunc(guesses, func(a, b Point) bool { return slices.Equal(a.multiplierSizes(), b.multiplierSizes()) })...)
	if now.Infeasibility < nearRay {
		limit = point.without(now, earlier, math.Abs(now.Dual/earlier.Dual))
		for _, guess := range []Point{point, limit, limit.withoutNoise()} {
			j.offerInfeasibility(guess, s.reference.x)
		}
	}
	if now.Unboundedness < nearRay {
		growth := math.Abs(now.Primal / earlier.Primal)
		limit = point.without(now, earlier, growth)
		for _, guess := range []Point{point, limit, limit.withoutNoise()} {
			j.offerUnboundedness(guess, s.reference.multipliers, mapSlice(earlier.x, func(x float64) float64 { return growth * x }))
		}
	}
}

// proposeWitness offers a dependent set that contradicts itself, which is its own past.
func (s *search) proposeWitness(point Point, now sample) {
	for _, guess := range []Point{point, point.withoutNoise()} {
		if now.Infeasibility == 0 {
			s.judge.offerInfeasibility(guess, now.x)
		} else {
			s.judge.offerUnboundedness(guess, now.multipliers, now.x)
		}
	}
}

// without returns the point of the sample now without the entries that vanish, if the others have grown by the given factor.
func (p Point) without(now, earlier sample, growth float64) Point {
	return p.dropping(
		func(k int) bool { return math.Abs(now.x[k]) <= vanishing*growth*math.Abs(earlier.x[k]) },
		func(row int) bool { return now.multipliers[row] <= vanishing*growth*earlier.multipliers[row] },
	)
}

// withoutNoise drops the free unknowns that are rounding errors of the largest. Those in a cone keep their own scale.
func (p Point) withoutNoise() Point {
	variable, multiplier := largest(p.X), largest(p.multiplierSizes())
	return p.dropping(
		func(k int) bool { return math.Abs(p.X[k]) <= solveNoise*variable },
		func(row int) bool {
			i := row - len(p.Inequalities)
			return 0 <= i && i < len(p.Equalities) && math.Abs(p.Equalities[i]) <= solveNoise*multiplier
		},
	)
}

// dropping returns a copy of the point with zeros for some variables, and for the multipliers of some rows.
func (p Point) dropping(variable, multiplier func(int) bool) Point {
	p = p.clone()
	for k := range p.X {
		if variable(k) {
			p.X[k] = 0
		}
	}
	row := 0
	drop := func(entries []float64) {
		if multiplier(row) {
			clear(entries)
		}
		row++
	}
	for _, multipliers := range [][]float64{p.Inequalities, p.Equalities} {
		for i := range multipliers {
			drop(multipliers[i : i+1])
		}
	}
	for _, factor := range p.Factors {
		for _, entries := range factor {
			drop(entries)
		}
	}
	return p
}

func (p Point) finite() bool { return allFinite(p.X...) && allFinite(p.multiplierSizes()...) }

func (p Point) clone() Point {
	factor := func(rows [][]float64) [][]float64 { return mapSlice(rows, slices.Clone) }
	return Point{slices.Clone(p.X), mapSlice(p.Factors, factor), slices.Clone(p.Inequalities), slices.Clone(p.Equalities)}
}

func zeroPoint(p *Problem) Point {
	point := Point{
		X:            make([]float64, len(p.Objective)),
		Inequalities: make([]float64, len(p.Inequalities)),
		Equalities:   make([]float64, len(p.Equalities)),
	}
	for _, b := range p.Blocks {
		point.Factors = append(point.Factors, slices.Collect(slices.Chunk(make([]float64, b.Size*b.Size), b.Size)))
	}
	return point
}

// share returns what the steps have left of the first residuals.
func (s *Solver) share() float64 {
	if s.ladder != nil {
		return s.remaining / s.ladder.inflation
	}
	return s.remaining
}
