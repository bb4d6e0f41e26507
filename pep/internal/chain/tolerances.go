package chain

// The stages.
const (
	// stageLength is how many basis vectors a stage brings in. With more there are fewer links, and larger blocks.
	stageLength = 2
	// largestState and mostProducts bound a stage. The work on it grows like the sixth power of its state.
	largestState, mostProducts = 8, 256
	// largestFrame allows for vectors that are carried along, and of which the products see only some combinations.
	largestFrame = 2 * largestState
	// shortExpression is the most products that are kept in one stage. A longer sum runs over the steps.
	shortExpression = 8
	// negligible is the share of its terms below which a sum is rounding, after the errors of thousands of steps.
	negligible = 1e-10
	// rounding is the relative error allowed in a term whose errors have been estimated: a thousand roundings.
	rounding = 1e-13
	// goodPivot is the share of the best pivot at which a preferred one is taken.
	goodPivot = 0.01
	// mostWork is the most products in a factorisation, for each basis vector: about those of the largest state.
	mostWork = 2e5
	// In flops of a matrix product, an iteration costs productCost for each of those and vectorCost for each basis vector.
	// An ordinary one costs blockCost times the cube of the Gram matrix's order, besides its factorisation.
	productCost, vectorCost, blockCost = 150, 2e5, 40
)

// The solver.
const (
	// dualStart is the dual start for each block, beside the objective: a potential grows with the length of the chain.
	dualStart = 0.01
	// runs is the number of parts in which the blocks are shared among threads. It is fixed, and so are the results.
	runs = 8
	// A step goes between these shares of the way to the boundary; the longer it is, the nearer.
	leastShare, mostShare = 0.9, 0.99
	// The solver gives up after mostIterations, or mostStalls that leave the share stalled of the gap.
	mostIterations, mostStalls, stalled = 120, 8, 0.95
	// vanishing is the share of its unit below which a value is lost in the rounding of the vectors.
	vanishing = 1e-14
	// dependent is the share of its terms below which a pivot is the rounding of 32 digits.
	dependent = 1e-28
	// margin is how far the gap must be below the error that the judge allows, to leave room for the audit's charges.
	margin = 0.05
)

// The evidence.
const (
	// probeColumns gives 36 entries to estimate the remainder by.
	probeColumns = 8
	// mostVariables bounds those that a guess leaves free.
	mostVariables = 32
	// largestImage bounds the entries of the vectors of a witness of full rank, whose audit has cubic cost.
	largestImage = 2e7
	// nearMiss is the relative width of a bracket that a gap smaller by the factor deeper may close.
	nearMiss, deeper = 1e-2, 1e-3
	// mostGuesses bounds the combinations of shapes.
	mostGuesses = 24
	// A guess starts with firstRows from each end of each kind of row, and adds at most mostCuts.
	firstRows, mostCuts = 3, 30
	// A guess is solved to restrictedAccuracy. Its dual value is a bound from restrictedSettled on.
	restrictedAccuracy, restrictedSettled = 1e-11, 1e-7
	// heldRow is the relative violation of a row that is rounding.
	heldRow = 1e-13
	// surveyedPairs is how many pairs of each condition show the scales of its terms.
	surveyedPairs = 8
)
