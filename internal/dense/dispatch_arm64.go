//go:build !purego

package dense

import "math"

// best returns NEON, which every arm64 processor has.
func best() isa { return neon }

// The assembly takes whole groups of neonCols entries, and tiles of neonRows such groups.
const neonRows, neonCols = 4, 8

//go:noescape
func dotNEON(groups int, x, y *float64) float64

//go:noescape
func dotOfSumsNEON(groups int, a, b, c, d *float64) float64

//go:noescape
func axpyNEON(groups int, alpha float64, x, y *float64)

//go:noescape
func axpy4NEON(groups int, alphas *[4]float64, a *float64, stride int, y *float64)

//go:noescape
func scaleNEON(groups int, alpha float64, x *float64)

//go:noescape
func multiplyTileNEON(depth int, alpha float64, rows *[4]*float64, depthStep int, strip *float64, beta float64, c *float64, stride int)

//go:noescape
func rank1StripNEON(rows int, strip, p, x, u, product *float64)

//go:noescape
func rank2StripNEON(rows int, strip, p, x, q, y, u, product *float64)

//go:noescape
func rotateStripNEON(count int, rotations, lastRow *float64)

// grouped returns how many of n entries the assembly takes. Portable Go does the rest.
func (s isa) grouped(n int) int {
	if s == portable {
		return 0
	}
	return n &^ (neonCols - 1)
}

func (s isa) dot(x, y []float64) (sum float64) {
	n := s.grouped(len(x))
	if n > 0 {
		sum = dotNEON(n/neonCols, &x[0], &y[0])
	}
	return sum + dot(x[n:], y[n:])
}

func (s isa) dotOfSums(a, b, c, d []float64) (sum float64) {
	n := s.grouped(len(a))
	if n > 0 {
		sum = dotOfSumsNEON(n/neonCols, &a[0], &b[0], &c[0], &d[0])
	}
	return sum + dotOfSums(a[n:], b[n:], c[n:], d[n:])
}

func (s isa) dot4(a []float64, stride int, x []float64, sums *[4]float64) {
	n := s.grouped(len(x))
	dot4(a[n:], stride, x[n:], sums)
	for i := 0; i < len(sums) && n > 0; i++ {
		sums[i] += dotNEON(n/neonCols, &a[i*stride], &x[0])
	}
}

func (s isa) axpy(alpha float64, x, y []float64) {
	n := s.grouped(len(x))
	if n > 0 {
		axpyNEON(n/neonCols, alpha, &x[0], &y[0])
	}
	axpy(alpha, x[n:], y[n:])
}

func (s isa) axpy4(alphas *[4]float64, a []float64, stride int, y []float64) {
	n := s.grouped(len(y))
	if n > 0 {
		axpy4NEON(n/neonCols, alphas, &a[0], stride, &y[0])
	}
	axpy4(alphas, a[n:], stride, y[n:])
}

func (s isa) scale(alpha float64, x []float64) {
	n := s.grouped(len(x))
	if n > 0 {
		scaleNEON(n/neonCols, alpha, &x[0])
	}
	scale(alpha, x[n:])
}

func neonRow(strip []float64, i int) *[neonCols]float64 {
	return (*[neonCols]float64)(strip[i*neonCols:])
}

func (s isa) copyStrip(rows, cols int, src []float64, stride int, strip []float64) {
	switch {
	case s == portable:
		copyStrip(rows, cols, src, stride, strip)
	case cols == neonCols:
		for i := range rows {
			row := [neonCols]float64(src[i*stride:])
			*neonRow(strip, i) = row
		}
	default:
		clear(strip[:rows*neonCols])
		for i := range rows {
			copy(strip[i*neonCols:], src[i*stride:][:cols])
		}
	}
}

func (s isa) transposeLanes(cols int, src []float64, srcStride int, dst []float64, dstStride int) {
	for i := 0; i < s.lanes(); i += portable.lanes() {
		transposeLanes(cols, src[i*srcStride:], srcStride, dst[i:], dstStride)
	}
}

// multiplyStrip sends a tile at an edge through a buffer, with its last row repeated.
func (s isa) multiplyStrip(rows, cols, depth int, alpha float64, a operand, strip []float64, beta float64, c []float64, stride int) {
	if s == portable {
		multiplyStrip(rows, cols, depth, alpha, a, strip, beta, c, stride)
		return
	}
	var starts [neonRows]*float64
	for i := 0; i < rows; i += neonRows {
		height := min(neonRows, rows-i)
		for r := range starts {
			starts[r] = &a.data[(i+min(r, height-1))*a.rowStep]
		}
		if height == neonRows && cols == neonCols {
			multiplyTileNEON(depth, alpha, &starts, a.colStep, &strip[0], beta, &c[i*stride], stride)
			continue
		}
		var tile [neonRows][neonCols]float64
		multiplyTileNEON(depth, alpha, &starts, a.colStep, &strip[0], 0, &tile[0][0], neonCols)
		for r := range height {
			row := c[(i+r)*stride:][:cols]
			for j, v := range tile[r][:cols] {
				if beta != 0 {
					v = math.FMA(beta, row[j], v)
				}
				row[j] = v
			}
		}
	}
}

// solveStrip takes the solved rows from each tile by a product, and then substitutes within the tile.
func (s isa) solveStrip(rows, _ int, l []float64, stride int, strip []float64) {
	if s == portable {
		solveStrip(rows, l, stride, strip)
		return
	}
	for first := 0; first < rows; first += neonRows {
		height := min(neonRows, rows-first)
		if first > 0 {
			s.multiplyStrip(height, neonCols, first, -1, operand{l[first*stride:], stride, 1}, strip, 1, strip[first*neonCols:], neonCols)
		}
		for i := first; i < first+height; i++ {
			for k := first; k < i; k++ {
				axpyNEON(1, -l[i*stride+k], &strip[k*neonCols], &strip[i*neonCols])
			}
			scaleNEON(1, 1/l[i*stride+i], &strip[i*neonCols])
		}
	}
}

func (s isa) rank1Strip(_ int, strip, p, x, u, product []float64) {
	if s == portable {
		rank1Strip(strip, p, x, u, product)
		return
	}
	rank1StripNEON(len(p), &strip[0], &p[0], &x[0], &u[0], &product[0])
}

func (s isa) rank2Strip(_ int, strip, p, x, q, y, u, product []float64) {
	if s == portable {
		rank2Strip(strip, p, x, q, y, u, product)
		return
	}
	rank2StripNEON(len(p), &strip[0], &p[0], &x[0], &q[0], &y[0], &u[0], &product[0])
}

func (s isa) rotateStrip(_ int, rotations, strip []float64, last int) {
	if s == portable {
		rotateStrip(rotations, strip, last)
		return
	}
	rotateStripNEON(len(rotations)/2, &rotations[0], &strip[last*neonCols])
}
