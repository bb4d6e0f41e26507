package evidence

const (
	// Tolerance is the relative width of the bracket that counts as optimal.
	Tolerance = 1e-6
	// Caution multiplies every first-order correction. Where a supremum is not attained the
	// value moves like a root of the residual, and the first-order term is only a share of the error.
	Caution = 4
	// Roundoff is the relative error allowed for in a coefficient or a sum.
	Roundoff = 0x1p-53
	// eliminationNoise is how many rounding errors a constraint that the presolve removed may miss by.
	// It holds by construction, through a chain of substitutions.
	eliminationNoise = 64
)
