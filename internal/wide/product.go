package wide

import (
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// Product sets c = x·y; c overlaps neither. The error in row i is about 2^-bits·Σ|x[i][k]|·‖row k of y‖.
// Factors with few digits, such as float64 values, cost less.
func (a *Arith) Product(c, x, y Matrix) {
	a.multiply(multiplication{c: c, x: x, y: y.T(), balance: true})
}

// Gram sets c = x·x'. An entry's error is about 2^-bits times the lengths of its two rows.
func (a *Arith) Gram(c, x Matrix) {
	a.multiply(multiplication{c: c, x: x, y: x, lower: true})
	c.MirrorLower()
}

// multiplication sets c to x·y', or subtracts that from c.
type multiplication struct {
	c, x, y  Matrix
	subtract bool
	lower    bool // only the entries on and below the diagonal
	balance  bool // scale the columns of y to one size, and those of x inversely
}

// width returns how many entries of row i are wanted.
func (p *multiplication) width(i int) int {
	if p.lower {
		return min(i+1, p.c.Cols)
	}
	return p.c.Cols
}

// leastSliced is the smallest dimension at which slicing pays for itself.
const leastSliced = 8

func (a *Arith) multiply(p multiplication) {
	mustFit(p.x.Rows == p.c.Rows && p.y.Rows == p.c.Cols && p.x.Cols == p.y.Cols)
	if min(p.c.Rows, p.c.Cols, p.x.Cols) >= leastSliced {
		a.multiplySlices(&p)
		return
	}
	var flip uint8
	if p.subtract {
		flip = 1
	}
	for i := range p.c.Rows {
		for j := range p.width(i) {
			for k := range p.x.Cols {
				x, y := p.x.At(i, k), p.y.At(j, k)
				a.addProduct(x, y, x.sign^y.sign^flip)
			}
			if p.subtract {
				a.Add(p.c.At(i, j))
			}
			a.Store(p.c.At(i, j))
		}
	}
}

const (
	// A sum of exactDepth products of two slices is an exact float64.
	sliceBits  = 20
	exactDepth = 1 << (53 - 2*sliceBits)
	// panelRows bounds the memory for partial results.
	panelRows = 96
)

// slicer is the workspace of Ozaki's scheme: each row is cut into whole numbers at fixed places below its largest
// entry, so that double-precision products of the slices have no error.
type slicer struct {
	left, right sliced
	shifts      []int // the balancing, as powers of two
	plane       []float64
	levels      []int64 // for each entry of a panel, the sum of the products of slices s and t, by s+t
}

type sliced struct {
	dense.Matrix       // a row holds its slices one after another
	tops         []int // a row's entries are below 2^top
	count        int   // of slices
}

func (a *Arith) multiplySlices(p *multiplication) {
	limit, depth := a.bits/sliceBits+2, p.x.Cols
	a.shifts = zeroed(a.shifts, depth)
	for k := 0; p.balance && k < depth; k++ {
		a.shifts[k] = LogOfZero
		for j := range p.y.Rows {
			a.shifts[k] = max(a.shifts[k], p.y.At(j, k).Log2())
		}
	}
	a.right.cut(p.y, a.shifts, -1, limit)
	for first := 0; first < p.c.Rows; first += panelRows {
		rows := min(panelRows, p.c.Rows-first)
		cols := p.width(first + rows - 1)
		a.left.cut(p.x.Slice(first, first+rows, 0, depth), a.shifts, 1, limit)
		count := min(limit, a.left.count+a.right.count-1)
		a.sumLevels(rows, cols, depth, count)
		for i := range rows {
			for j := range p.width(first + i) {
				entry := p.c.At(first+i, j)
				a.addLevels(a.levels[(i*cols+j)*count:][:count], a.left.tops[i]+a.right.tops[j]-2*sliceBits, p.subtract)
				if p.subtract {
					a.Add(entry)
				}
				a.Store(entry)
			}
		}
	}
}

// sumLevels takes one product for each level: the right factor's slices are in reverse, so that the pairs line up.
func (s *slicer) sumLevels(rows, cols, depth, count int) {
	s.plane, s.levels = zeroed(s.plane, rows*cols), zeroed(s.levels, rows*cols*count)
	plane := dense.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: s.plane}
	for level := range count {
		end, offset := min(level+1, s.left.count)*depth, (s.right.count-1-level)*depth
		for start := max(0, -offset); start < end; start += exactDepth {
			stop := min(end, start+exactDepth)
			dense.Gemm(dense.NoTrans, dense.Trans, 1, s.left.Slice(0, rows, start, stop), s.right.Slice(0, cols, start+offset, stop+offset), 0, plane)
			for i, value := range s.plane {
				s.levels[i*count+level] += int64(value)
			}
		}
	}
}

// addLevels adds or subtracts Σ levels[l]·2^(position - l·sliceBits).
func (a *Arith) addLevels(levels []int64, position int, subtract bool) {
	if position < LogOfZero/2 {
		return
	}
	var sign uint8
	if subtract {
		sign = 1
	}
	digit, offset := splitPosition(position)
	columns, at := a.from(digit, sign), 0
	for _, level := range levels {
		if at >= len(columns) {
			return
		}
		columns[at].add(uint64(level>>1>>((63-offset)&63)), uint64(level)<<(offset&63))
		if offset < sliceBits {
			offset, at = offset+digitBits, at+1
		}
		offset -= sliceBits
	}
}

// cut slices the rows of m, with column k times 2^(side·shifts[k]), into as many pieces as they need, up to limit.
// The side is 1 for the left factor and -1 for the right.
func (s *sliced) cut(m Matrix, shifts []int, side, limit int) {
	s.tops, s.count = s.tops[:0], 1
	for i := range m.Rows {
		top, bottom := LogOfZero, -LogOfZero
		for k := range m.Cols {
			if x := m.At(i, k); len(x.digits) > 0 {
				top, bottom = max(top, x.Log2()+side*shifts[k]), min(bottom, x.lowestBit()+side*shifts[k])
			}
		}
		s.tops, s.count = append(s.tops, top), max(s.count, min(limit, (top-bottom+sliceBits-1)/sliceBits))
	}
	cols := s.count * m.Cols
	s.Matrix = dense.Matrix{Rows: m.Rows, Cols: cols, Stride: cols, Data: zeroed(s.Data, m.Rows*cols)}
	first, step := 0, m.Cols
	if side < 0 {
		first, step = cols-m.Cols, -m.Cols
	}
	for i, top := range s.tops {
		row := s.Row(i)
		for k := range m.Cols {
			if x := m.At(i, k); len(x.digits) > 0 {
				digit, offset := splitPosition(top - side*shifts[k] - sliceBits)
				x.slice(int(x.exp)-digit, offset, row, first+k, step)
			}
		}
	}
}

// slice writes out[at], out[at+step], ..., starting with the slice whose last bit is at the offset in digit j.
func (z *Float) slice(j int, offset uint, out []float64, at, step int) {
	sign := int64(z.Sign())
	above, current := z.digit(j-1), z.digit(j)
	for ; uint(at) < uint(len(out)); at += step {
		out[at] = float64(sign * int64((current>>(offset&63)|above<<((digitBits-offset)&63))&(1<<sliceBits-1)))
		if offset < sliceBits {
			if j++; j > len(z.digits) {
				return
			}
			offset, above, current = offset+digitBits, current, z.digit(j)
		}
		offset -= sliceBits
	}
}

func (z *Float) digit(j int) uint64 {
	if uint(j) < uint(len(z.digits)) {
		return z.digits[j]
	}
	return 0
}

func zeroed[T float64 | int64 | int](buffer []T, n int) []T {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
