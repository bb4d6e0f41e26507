package exact

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Near returns the convergent p/q of x that is within the tolerance, has |p|·q at
// most the limit, and is least likely to be so near by chance, if that is unlikely at all.
func Near(x, tolerance, limit float64) (r *big.Rat, ok bool) {
	size, least := math.Abs(x), 0.05
	p0, q0, p, q := 0.0, 1.0, 1.0, 0.0
	for rest := size; ; rest = 1 / (rest - math.Floor(rest)) {
		p0, q0, p, q = p, q, math.Floor(rest)*p+p0, math.Floor(rest)*q+q0
		if !(max(p, 1)*q <= limit) {
			return r, r != nil
		}
		miss := math.Abs(p/q - size)
		if chance := max(miss, 1e-13*size) * q * q; miss <= tolerance && chance < least {
			r, least = big.NewRat(int64(math.Copysign(p, x)), int64(q)), chance
		}
	}
}

// NearScaled is [Near] for an x whose natural size may be far from 1, where no small denominator stands out.
// It then also tries x as a multiple of that size's power of ten, and of each scale of about that size, and takes the simplest multiple.
func NearScaled(x, tolerance, limit, size float64, scales []*big.Rat) (best *big.Rat, ok bool) {
	const far = 30
	isAbout := func(a, b float64) bool { return a < far*b && b < far*a }
	best, ok = Near(x, tolerance, limit)
	decade, valid := new(big.Rat).SetString(fmt.Sprintf("1e%.0f", math.Log10(size)))
	if isAbout(size, 1) || !valid {
		return best, ok
	}
	digits := func(r *big.Rat) int { return r.Num().BitLen() + r.Denom().BitLen() }
	simplest := best
	for _, scale := range append([]*big.Rat{decade}, scales...) {
		unit, _ := scale.Float64()
		if !isAbout(unit, size) {
			continue
		}
		if r, found := Near(x/unit, tolerance/unit, limit); found && (simplest == nil || digits(r) < digits(simplest)) {
			simplest, best = r, new(big.Rat).Mul(r, scale)
		}
	}
	return best, best != nil
}

// Typed returns the simple fraction, the short decimal or the reciprocal of one that x
// is a rounding of; it serves for floats given in Go. A simple fraction may have lost a few digits, as in 1 - 0.999.
func Typed(x float64) (*big.Rat, bool) {
	if r, ok := Near(x, 1e-13*math.Abs(x), 1e7); ok {
		return r, true
	}
	if r, ok := shortDecimal(x); ok {
		return r, true
	}
	if r, ok := shortDecimal(1 / x); ok {
		return r.Inv(r), true
	}
	return nil, false
}

func shortDecimal(x float64) (*big.Rat, bool) {
	const digits = 10
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', 14, 64), "e")
	if len(strings.TrimRight(mantissa, "0")) > digits+1 {
		return nil, false
	}
	return new(big.Rat).SetString(strconv.FormatFloat(x, 'e', digits-1, 64))
}

// NullSpace returns a basis of the vectors of length n orthogonal to the rows, which it
// overwrites and takes to be of at most the given rank. Each vector is 1 where the others are 0.
func NullSpace(rows [][]float64, n, rank int) (basis [][]float64) {
	const negligible = 1e-11
	if n == 0 {
		return nil
	}
	for _, row := range rows {
		if size := math.Abs(row[largest(row)]); size > 0 {
			divide(row, size)
		}
	}
	var pivots []int
	isPivot := make([]bool, n)
	for k := range min(rank, len(rows)) {
		best, column := k, 0
		for i := k; i < len(rows); i++ {
			if j := largest(rows[i]); math.Abs(rows[i][j]) > math.Abs(rows[best][column]) {
				best, column = i, j
			}
		}
		if math.Abs(rows[best][column]) < negligible {
			break
		}
		rows[k], rows[best] = rows[best], rows[k]
		divide(rows[k], rows[k][column])
		for i, row := range rows {
			if factor := row[column]; i != k && factor != 0 {
				for j := range row {
					row[j] -= factor * rows[k][j]
				}
			}
		}
		pivots, isPivot[column] = append(pivots, column), true
	}
	for j := range n {
		if !isPivot[j] {
			v := make([]float64, n)
			v[j] = 1
			for k, pivot := range pivots {
				v[pivot] = -rows[k][j]
			}
			basis = append(basis, v)
		}
	}
	return basis
}

func largest(row []float64) (at int) {
	for j, x := range row {
		if math.Abs(x) > math.Abs(row[at]) {
			at = j
		}
	}
	return at
}

func divide(row []float64, by float64) {
	for j := range row {
		row[j] /= by
	}
}
