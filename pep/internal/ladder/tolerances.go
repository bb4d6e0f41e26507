package ladder

// When an iterate is audited.
const (
	// early is the relative error at which any point will do, if it is strictly feasible.
	early = 1e-4
	// lookahead is the relative error to which a cheap problem is solved, whatever is asked.
	lookahead = 1e-14
	// checkpointMargin is how far below the judge's need the solver's own estimate of its error must be.
	checkpointMargin = 30
	// deeper raises an error to the next target, so that a long descent has few audits.
	deeper = 1.3
	// hopeless raises the judge's depth to the error past which a converged iterate will not get better.
	hopeless = 3
	// trustedResidual is the relative residual above which the solver's estimate of its error means nothing.
	trustedResidual = 1e-4
	// unresolved is the relative error above which not even the size of the value is known.
	unresolved = 0.1
	// vanishingErrors is how many errors from 0 a value may lie and still be 0.
	vanishingErrors = 10
	// widestRadius is the largest that is squared when it proves too small.
	widestRadius = 1e60
	// runaway is the residual of a ray, or the inverse of a growing value, at which growth is suspected.
	runaway = 1e-10
)

// When pairs are added.
const (
	// rayMiss is the relative violation by a diverging iterate that is not the solver's error.
	rayMiss = 1e-5
	// rootMargin is how many times the root of the error a tight pair may be violated by.
	rootMargin = 30
	// leastFall is how much the violations must fall from one checkpoint to the next to be the solver's error.
	leastFall = 3
)

// How much work is done. Costs are in flops of a matrix product in double precision.
const (
	// cheapStep is the cost of an iteration that nobody notices.
	cheapStep = 3e7
	// entryCost is that of one coefficient of a problem, through its statement, reduction and audits.
	entryCost = 1e6
	// setupShare is how many times its set-up the iterations of a round are expected to cost.
	setupShare = 4
	// favoured is the priority of the question that the iterates point to, over the worst case itself.
	favoured = 6
	// maxIterations is enough for 280 orders of magnitude on a bent path.
	maxIterations = 800
	// patience is the number of iterations without a gain after which other questions are asked too.
	patience  = 40
	maxRounds = 12
)
