package scale

const (
	// constantWeight is that of a constant in the fit of the units, beside 1 for a term. It may be a tiny tolerance.
	constantWeight = 0.01
	// smallTermOctaves is how far below its row a term is when its weight is halved.
	smallTermOctaves = 4
	// misledOctaves is more than a second pass moves the units of a sound first one.
	misledOctaves = 8
	// The fit ends after fitIterations, or at a squared residual of fitResidual: units are only powers of two.
	fitIterations, fitResidual = 300, 1e-7
	// fitRidge keeps the preconditioner finite for an unknown that no term has.
	fitRidge = 1e-9
	// mostShrinkage limits how far one refit lowers a unit. An unknown that is 0 at one point need not be at the next.
	mostShrinkage = 1e-4
)

// The cost of an iteration is counted in flops of a matrix product. Slower work has these factors.
const (
	// SchurEntryCost is that of assembling and using one entry of the Schur complement.
	SchurEntryCost = 200
	// termPairCost is that of one pair of factored terms in it, and sparseCost that of one sparse multiply-add.
	termPairCost, sparseCost = 25, 20
	// vectorCost is that of the products of one vector with a block, for each entry of the block.
	vectorCost = 20
	// denseRows is about the share of the pairs that involve most Gram entries.
	denseRows = 0.25
	// blockCost is that of scaling a block and finding its step length, over its order cubed.
	blockCost = 100
)

// Choosing a formulation.
const (
	// Cheap is the flops of an iteration that hardly matter, and Affordable what a second attempt may cost.
	Cheap, Affordable = 3e8, 3e10
	// advantage is how many times cheaper the less accurate formulation must be to be preferred.
	advantage = 2
)
