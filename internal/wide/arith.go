package wide

import (
	"math"
	"math/bits"
)

// Arith computes at one precision. It holds a running sum, which Add, Sub, AddProduct and SubProduct extend and Store
// ends. The sum's error is about 2^-bits of its largest term. Every other method needs the sum empty and leaves it so.
// An Arith serves one goroutine.
type Arith struct {
	bits int
	// columns holds the positive terms and the negative ones, without carries. Column i has the weight of digit top-i.
	columns [2][]column
	top     int
	load    int // bounds the products in one column
	digits  []uint64
	spilled Float
	work    [3]Float
	slicer
}

type column struct{ lo, hi uint64 }

const (
	emptyTop = math.MinInt32
	// maxLoad keeps a column within a signed 128-bit number.
	maxLoad = 1 << 14
)

// NewArith returns an arithmetic of at least so many bits.
func NewArith(bits int) *Arith {
	a := &Arith{top: emptyTop}
	a.SetBits(bits)
	return a
}

// SetBits changes the precision to at least so many bits.
func (a *Arith) SetBits(bits int) {
	digits := max(1, (bits+digitBits-1)/digitBits)
	if a.bits == digits*digitBits {
		return
	}
	a.bits = digits * digitBits
	// The leading digit of each factor may hold a single bit.
	a.columns = [2][]column{make([]column, digits+2), make([]column, digits+2)}
	a.digits = make([]uint64, digits+4)
}

// Bits returns the precision.
func (a *Arith) Bits() int { return a.bits }

// Add adds x to the sum.
func (a *Arith) Add(x *Float) { a.add(x, x.sign) }

// Sub subtracts x from the sum.
func (a *Arith) Sub(x *Float) { a.add(x, x.sign^1) }

// AddProduct adds x·y to the sum.
func (a *Arith) AddProduct(x, y *Float) { a.addProduct(x, y, x.sign^y.sign) }

// SubProduct subtracts x·y from the sum.
func (a *Arith) SubProduct(x, y *Float) { a.addProduct(x, y, x.sign^y.sign^1) }

// AddDot adds x'y to the sum.
func (a *Arith) AddDot(x, y Vector) {
	for i := range x {
		a.AddProduct(&x[i], &y[i])
	}
}

// SubDot subtracts x'y from the sum.
func (a *Arith) SubDot(x, y Vector) {
	for i := range x {
		a.SubProduct(&x[i], &y[i])
	}
}

func (a *Arith) add(x *Float, sign uint8) {
	if len(x.digits) == 0 {
		return
	}
	columns := a.from(int(x.exp), sign)
	for i := range min(len(columns), len(x.digits)) {
		columns[i].add(0, x.digits[i])
	}
}

func (a *Arith) addProduct(x, y *Float, sign uint8) {
	short, long := x.digits, y.digits
	if len(short) > len(long) {
		short, long = long, short
	}
	if len(short) == 0 {
		return
	}
	if a.load += min(len(short), len(a.digits)); a.load > maxLoad {
		a.Add(a.Store(&a.spilled))
	}
	convolve(a.from(int(x.exp+y.exp), sign), short, long)
}

// convolve adds x[i]·y[j] to column i+j, where there is one.
func convolve(columns []column, x, y []uint64) {
	for i := range min(len(x), len(columns)) {
		factor, to := x[i], columns[i:]
		for j := range min(len(y), len(to)) {
			to[j].add(bits.Mul64(factor, y[j]))
		}
	}
}

func (c *column) add(hi, lo uint64) {
	lo, carry := bits.Add64(c.lo, lo, 0)
	hi, _ = bits.Add64(c.hi, hi, carry)
	c.lo, c.hi = lo, hi
}

// from returns the columns of one sign, starting with that of the given digit.
func (a *Arith) from(digit int, sign uint8) []column {
	if digit > a.top {
		a.raise(digit)
	}
	columns := a.columns[sign&1]
	return columns[min(a.top-digit, len(columns)):]
}

func (a *Arith) raise(top int) {
	if a.top != emptyTop {
		for _, columns := range a.columns {
			shift := min(top-a.top, len(columns))
			copy(columns[shift:], columns)
			clear(columns[:shift])
		}
	}
	a.top = top
}

// Store moves the sum to z, and returns z.
func (a *Arith) Store(z *Float) *Float {
	if a.top == emptyTop {
		z.SetZero()
		return z
	}
	plus, minus, digits := a.columns[0], a.columns[1], a.digits
	var carry column
	for i := len(plus) - 1; i >= 0; i-- {
		lo, borrow := bits.Sub64(plus[i].lo, minus[i].lo, 0)
		hi, _ := bits.Sub64(plus[i].hi, minus[i].hi, borrow)
		plus[i], minus[i] = column{}, column{}
		carry.add(hi, lo)
		digits[i+2] = carry.lo & digitMask
		carry = column{carry.lo>>digitBits | carry.hi<<(64-digitBits), uint64(int64(carry.hi) >> digitBits)}
	}
	digits[1], digits[0] = carry.lo&digitMask, (carry.lo>>digitBits|carry.hi<<(64-digitBits))&digitMask
	sign := uint8(carry.hi >> 63)
	if sign == 1 {
		var borrow uint64
		for i := len(digits) - 1; i >= 0; i-- {
			difference := -digits[i] - borrow
			digits[i], borrow = difference&digitMask, difference>>63
		}
	}
	top := a.top
	a.top, a.load = emptyTop, 0
	return z.setDigits(digits, top+2, sign, len(plus)-1)
}

// Float64 ends the sum and returns it rounded.
func (a *Arith) Float64() float64 { return a.Store(&a.spilled).Float64() }

// Mul sets z to x·y and returns z, which may be x or y.
func (a *Arith) Mul(z, x, y *Float) *Float {
	a.AddProduct(x, y)
	return a.Store(z)
}

// Dot sets z to x'y and returns z.
func (a *Arith) Dot(z *Float, x, y Vector) *Float {
	a.AddDot(x, y)
	return a.Store(z)
}

// Axpy adds alpha·x to y.
func (a *Arith) Axpy(alpha *Float, x, y Vector) {
	for i := range x {
		a.Add(&y[i])
		a.AddProduct(alpha, &x[i])
		a.Store(&y[i])
	}
}

// Scale multiplies x by alpha.
func (a *Arith) Scale(alpha *Float, x Vector) {
	for i := range x {
		a.Mul(&x[i], alpha, &x[i])
	}
}

// InvSqrt sets z to 1/√|x| for an x other than 0, and returns z, which may be x.
func (a *Arith) InvSqrt(z, x *Float) *Float {
	root, defect, half := &a.work[0], &a.work[1], &a.work[2]
	fraction, power := x.split()
	root.setScaled(1/math.Sqrt(math.Abs(fraction)), -power/2)
	half.SetFloat64(0.5)
	// Newton's step r += r(1 - xr²)/2 doubles the correct bits.
	for correct := 50; correct < a.bits; correct = 2*correct - 1 {
		a.Mul(defect, a.Mul(defect, root, root), half)
		a.Add(half)
		a.addProduct(x, defect, 1)
		a.Store(defect)
		a.Add(root)
		a.AddProduct(root, defect)
		a.Store(root)
	}
	return z.Set(root)
}

// Inv sets z to 1/x for an x other than 0, and returns z, which may be x.
func (a *Arith) Inv(z, x *Float) *Float {
	sign := x.sign
	a.InvSqrt(z, x)
	a.Mul(z, z, z).sign = sign
	return z
}
