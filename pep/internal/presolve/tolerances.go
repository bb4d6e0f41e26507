package presolve

import "github.com/gopep/gopep/pep/internal/system"

const (
	// longCancellation is [system.Cancellation] for a sum of many terms.
	longCancellation = 4 * system.Cancellation
	// smallestPivot is the least share of a vector's largest term that may be eliminated. It limits the growth of errors.
	smallestPivot = 1e-3
	// nearlyInvariant is the share of a vector's size below which a coefficient does not determine its coordinate.
	nearlyInvariant = 0x1p-8
	// maxPartners limits the constraints that each is added to, which keeps a pass linear in their number.
	maxPartners = 8

	// A quadratic form is first tried at probeCount random points, whose coordinates span probeOctaves powers of two.
	probeCount, probeOctaves = 16, 6
	// clearlyPositive is the share of its terms above which a value there is no rounding error.
	clearlyPositive = 1e-6
)
