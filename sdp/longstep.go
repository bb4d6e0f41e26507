package sdp

import "slices"

// A solve on the ladder crosses tens or hundreds of orders, where one in double precision crosses eight.
// So it repeats the corrector until the full step lands close to the path, and then takes nearly all of it.
const (
	maxCorrectors = 6
	// worthwhile is the share of a step's shortfall that a corrector may leave, for another to be tried.
	worthwhile = 0.7
	// leastSigma keeps the next iterate far above the rounding errors of this one's scaled coordinates.
	leastSigma = 1e-10
	// usualMargin is the least share of the way to the boundary that an ordinary step leaves.
	usualMargin = 0.02
)

// correctAgain improves the corrected direction with its own second-order term, and returns its error.
func (s *Solver) correctAgain(solve newtonSolver, sigma, inaccuracy float64) float64 {
	d := &s.direction
	// A full step to the path could go on by sigma before it met the boundary.
	shortfall := func() float64 { return 1 + sigma - s.longestStep() }
	last := shortfall()
	for round := 1; round < maxCorrectors && last > sigma/2 && inaccuracy <= trustedError; round++ {
		sum, tauKappa := slices.Clone(d.s), s.tau()*d.kappa+s.kappa*d.x[len(s.objective)]
		for i, dz := range d.z {
			sum[i] += dz
		}
		inaccuracy = s.correct(solve, sigma)
		now := shortfall()
		if !(now <= last) {
			copy(d.s, sum)
			return s.completeDirection(solve, true, 1-sigma, tauKappa)
		}
		if now > worthwhile*last {
			break
		}
		last = now
	}
	return inaccuracy
}

// tryLongStep goes nearly all the way to the boundary, if the direction and the arithmetic are good enough for that.
func (l *ladder) tryLongStep(longest, sigma float64) bool {
	s := l.solver
	margin, safe := max(sigma/2, 1-longest), max(s.progress.Inaccuracy, l.uncertainty().gap/s.mu)*10
	return max(margin, safe) < usualMargin && s.tryStep(min(1-safe, longest*(1-margin)), sigma)
}
