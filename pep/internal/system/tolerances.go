package system

const (
	// Cancellation is the relative size below which a sum counts as exactly zero: 256 roundings.
	Cancellation = 0x1p-45
	// sameCoefficient is the relative difference up to which two vectors are one: the roundings of a division and a product.
	sameCoefficient = 0x1p-50
	// unhashedBits are the last bits of a coefficient, which the hash rounds away so that such vectors meet.
	unhashedBits = 20
	fnvPrime     = 0x100000001b3
	// errorDraws is how many random errors estimate the rounding in a vector of an [Image].
	errorDraws = 4
	// maxExponent keeps the product of two units within the range of a float64.
	maxExponent = 400

	// A family of assumptions is lazy if it has more than shortFamily, and more than assumptionsPerVector for each basis vector.
	// It then outweighs the pairs of a first round. One for every vectorsPerAssumption stays eager.
	shortFamily, assumptionsPerVector, vectorsPerAssumption = 120, 3, 2

	// DefaultMaxOrder limits the linear system of one iteration, whose memory is about 24·order² bytes.
	DefaultMaxOrder = 12000
	// RowsPerOrder is how many constraints may be written out for each unit of that limit. They cost far less memory.
	RowsPerOrder = 20
)
