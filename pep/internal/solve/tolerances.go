package solve

const (
	// narrow is the relative width below which a bracket has both ends near the value.
	narrow = 1e-3
	// roundingShare is the part of a bracket that rounding must explain to be what limits it.
	roundingShare = 0.25
	// solutionShrinkage lowers a unit so far that rounding errors in its square fall below the tolerance's share.
	solutionShrinkage = 4096
)
