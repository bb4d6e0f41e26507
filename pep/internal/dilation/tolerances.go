package dilation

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
