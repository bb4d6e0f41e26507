//go:build !(amd64 || arm64) || purego

package dense

func best() isa { return portable }

func (isa) dot(x, y []float64) float64 {
	return dot(x, y)
}

func (isa) dotOfSums(a, b, c, d []float64) float64 {
	return dotOfSums(a, b, c, d)
}

func (isa) dot4(a []float64, stride int, x []float64, sums *[4]float64) {
	dot4(a, stride, x, sums)
}

func (isa) axpy(alpha float64, x, y []float64) {
	axpy(alpha, x, y)
}

func (isa) axpy4(alphas *[4]float64, a []float64, stride int, y []float64) {
	axpy4(alphas, a, stride, y)
}

func (isa) scale(alpha float64, x []float64) {
	scale(alpha, x)
}

func (isa) copyStrip(rows, cols int, src []float64, stride int, strip []float64) {
	copyStrip(rows, cols, src, stride, strip)
}

func (isa) transposeLanes(cols int, src []float64, srcStride int, dst []float64, dstStride int) {
	transposeLanes(cols, src, srcStride, dst, dstStride)
}

func (isa) multiplyStrip(rows, cols, depth int, alpha float64, a operand, strip []float64, beta float64, c []float64, stride int) {
	multiplyStrip(rows, cols, depth, alpha, a, strip, beta, c, stride)
}

func (isa) solveStrip(rows, _ int, l []float64, stride int, strip []float64) {
	solveStrip(rows, l, stride, strip)
}

func (isa) rank1Strip(_ int, strip, p, x, u, product []float64) {
	rank1Strip(strip, p, x, u, product)
}

func (isa) rank2Strip(_ int, strip, p, x, q, y, u, product []float64) {
	rank2Strip(strip, p, x, q, y, u, product)
}

func (isa) rotateStrip(_ int, rotations, strip []float64, last int) {
	rotateStrip(rotations, strip, last)
}
