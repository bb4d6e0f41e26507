package linear

import "github.com/gopep/gopep/pep/internal/evidence"

const (
	// absorbed is the share of its terms that a point may move by and count as still: the rounding of a long recurrence.
	absorbed = 1e-9
	// liftingLoss is the share of the bound that lifted multipliers may add without another floor being tried.
	liftingLoss = evidence.Tolerance / 100
)

// noiseFloors are shares of the value below which the remainder's eigenvalues may be the solver's error, the likeliest first.
// Too high a floor lifts true eigenvalues, and too low a one divides by noise.
func noiseFloors() []float64 { return []float64{1e-11, 1e-9, 1e-13} }

// visibleNoise is the largest share of a condition's size that its rounding error may count for.
// Where vectors cancel to less, as at a point that has converged, the size is taken larger.
const visibleNoise = 1e-12

// longestPeriod is the most samples in a step that are looked for. Wider windows are still reached by doubling.
const longestPeriod = 4

// mostHubs allows for a primal and a dual solution in one space.
const mostHubs = 2

// Guessing spectra.
const (
	// mostRitzValues limits the axes on which a map is fitted. Each value costs a Gram block.
	mostRitzValues = 3
	// leastVariance is the share of the first axis below which another is the solver's noise.
	leastVariance = 1e-5
	// nearEnd is the share of its range within which an eigenvalue is taken for the end, where the value is not stationary.
	nearEnd = 1e-5
)
