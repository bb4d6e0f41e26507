package sdp

import (
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/dense"
)

// Without an interior the value moves like a root of a violation, up to curvature times more than its slope says.
const curvature = 4

// settledGrowth is the most that a size may have grown since an earlier iterate, and count as settled.
const settledGrowth = 2

// audit is what one side of a point shows, measured on the problem as it was given.
// Each row is held against its own terms, so no other number of the problem, and no change of units, can hide a violation.
type audit struct {
	point Point
	// multipliers are the sizes of a dual point's.
	multipliers []float64
	objective   *big.Float
	// noise bounds the rounding error of the objective.
	noise float64
	// violation is the largest of any row, relative to the row's terms; +Inf if it is past all interest.
	violation float64
	// excesses are the violations themselves, with their rounding errors.
	excesses []excess
	// blursCost says that a dual equation's residual is not small beside its c.
	blursCost bool
	// interior says that no row is violated and that every block is definite.
	interior bool
}

// excess is the violation of row i if j is the same, and otherwise that of a block's entry (i, j).
type excess struct {
	i, j int
	size float64
}

// margin returns how far the violations can move the objective, given the size of each row's multiplier.
func (a *audit) margin(multipliers []float64) float64 {
	sum := 0.0
	for _, e := range a.excesses {
		sum += e.size * math.Sqrt(multipliers[e.i]) * math.Sqrt(multipliers[e.j])
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return a.noise + curvature*sum
}

func (a *audit) add(i, j int, size, terms float64) {
	switch {
	case !allFinite(size, terms):
		a.violation = math.Inf(1)
	case size > 0:
		a.excesses, a.violation = append(a.excesses, excess{i, j, size}), max(a.violation, size/terms)
	}
}

// auditor measures points of a problem.
type auditor struct {
	problem *Problem
	sums    arithmetic
	// floor is added to the terms of each row of unit norm.
	floor float64
}

func (r auditor) withFloor(floor float64) auditor {
	r.floor = floor
	return r
}

// primal audits x, as a point or with a tau of 0 as a ray. It gives up on a violation above limit.
func (r auditor) primal(point Point, tau, limit float64) *audit {
	p, x, rounding := r.problem, point.X, r.sums.rounding()
	a := &audit{point: point, interior: true}
	var values []float64
	if a.objective, values = r.sums.primal(x, tau); a.objective == nil {
		a.violation = math.Inf(1)
	}
	for k, c := range p.Objective {
		a.noise += rounding * math.Abs(c*x[k])
	}
	for i, row := range slices.Concat(p.Inequalities, p.Equalities) {
		if i >= len(p.Inequalities) {
			values[i] = -math.Abs(values[i])
		}
		terms := row.terms(x, tau)
		a.add(i, i, rounding*terms-values[i], terms+r.floor*rowNorm(row))
	}
	first := p.firstRows()
	for i := 0; i < len(p.Blocks) && a.violation <= limit; i++ {
		r.addBlock(a, i, first[i], tau, limit)
	}
	a.interior = a.interior && a.violation == 0
	return a
}

// terms returns the sum of the sizes of the row's terms.
func (r Row) terms(x []float64, tau float64) float64 {
	sum := math.Abs(tau * r.Constant)
	for _, e := range r.Entries {
		sum += math.Abs(e.Coef * x[e.Variable])
	}
	return sum
}

func (b Block) terms(x []float64, tau float64) dense.Matrix {
	return b.matrix(func(t Term) float64 { return t.at(x, tau) }, true)
}

// addBlock finds the least share of its diagonal's terms that makes a block definite.
// A row whose diagonal entry has no terms must vanish, entry by entry.
func (r auditor) addBlock(a *audit, block, first int, tau, limit float64) {
	rounding, terms := r.sums.rounding(), r.problem.Blocks[block].terms(a.point.X, tau)
	matrix, definiteWith := r.sums.slack(block, a.point.X, tau)
	var rows []int
	for i := range terms.Rows {
		if terms.Row(i)[i] += r.floor; terms.At(i, i) != 0 {
			rows = append(rows, i)
			continue
		}
		a.interior = false
		for j, size := range terms.Row(i) {
			a.add(first+i, first+j, 2*math.Abs(matrix.At(i, j))+rounding*size, 2*size)
		}
	}
	shifts := make([]float64, len(rows))
	definite := func(share float64) bool {
		for k, i := range rows {
			shifts[k] = share * terms.At(i, i)
		}
		return definiteWith(rows, shifts)
	}
	if len(rows) == 0 || definite(-rounding*math.Sqrt(float64(len(rows)))) {
		return
	}
	if limit == 0 || !definite(limit) {
		a.violation = math.Inf(1)
		return
	}
	low, high := rounding/2, limit
	for high > 4*low {
		if middle := math.Sqrt(low) * math.Sqrt(high); definite(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	for _, i := range rows {
		a.add(first+i, first+i, high*terms.At(i, i), terms.At(i, i))
	}
}

// settled reports whether the terms of the rows that a violates have stopped growing since an earlier x.
// A violation that is small only because x runs away shows nothing: the problem may be weakly infeasible, or have a duality gap.
func (r auditor) settled(a *audit, earlier []float64, tau float64) bool {
	if len(a.excesses) == 0 {
		return true
	}
	earlier = slices.Clone(earlier)
	for k, x := range a.point.X {
		if x == 0 {
			earlier[k] = 0
		}
	}
	now, before := r.rowTerms(a.point.X, tau), r.rowTerms(earlier, tau)
	return !slices.ContainsFunc(a.excesses, func(e excess) bool { return now[e.i] > settledGrowth*before[e.i] })
}

// within reports whether a's violations are at most size, for rows of unit norm.
func (r auditor) within(a *audit, size float64) bool {
	rows := slices.Concat(r.problem.Inequalities, r.problem.Equalities)
	return !slices.ContainsFunc(a.excesses, func(e excess) bool {
		if e.i < len(rows) {
			return e.size > size*rowNorm(rows[e.i])
		}
		return e.size > size
	})
}

// rowTerms returns the terms of each row; a block's are those of its diagonal, or else of its whole row.
func (r auditor) rowTerms(x []float64, tau float64) (sums []float64) {
	for _, row := range slices.Concat(r.problem.Inequalities, r.problem.Equalities) {
		sums = append(sums, row.terms(x, tau))
	}
	for _, b := range r.problem.Blocks {
		terms := b.terms(x, tau)
		for i := range b.Size {
			sum := terms.At(i, i)
			if sum == 0 {
				sum = slices.Max(terms.Row(i))
			}
			sums = append(sums, sum)
		}
	}
	return sums
}

// dual audits the multipliers, as a point or with a tau of 0 as a ray. They lie in their cone by
// construction, so its rows are the equations of the variables.
func (r auditor) dual(point Point, tau float64) *audit {
	p, rounding := r.problem, r.sums.rounding()
	m, sizes, first := len(p.Objective), point.multiplierSizes(), p.firstRows()
	terms, norms := make([]float64, m+1), make([]float64, m+1)
	for i, row := range slices.Concat(p.Inequalities, p.Equalities) {
		terms[m] += math.Abs(row.Constant) * sizes[i]
		for _, e := range row.Entries {
			terms[e.Variable] += math.Abs(e.Coef) * sizes[i]
			norms[e.Variable] = max(norms[e.Variable], math.Abs(e.Coef))
		}
	}
	for i, b := range p.Blocks {
		lengths, units := b.imageSizes(sizes[first[i]:first[i+1]]), b.imageSizes(slices.Repeat([]float64{1}, b.Size))
		for _, t := range b.Terms {
			terms[t.column(m)] += math.Abs(t.Coef) * lengths[t.U] * lengths[t.V]
			norms[t.column(m)] = max(norms[t.column(m)], math.Abs(t.Coef)*units[t.U]*units[t.V])
		}
	}
	a := &audit{point: point, multipliers: sizes, noise: rounding * terms[m]}
	var residuals []float64
	if a.objective, residuals = r.sums.dual(point, tau); a.objective == nil {
		a.violation = math.Inf(1)
	}
	for k, c := range p.Objective {
		terms[k] += math.Abs(tau * c)
		size := math.Abs(residuals[k]) + rounding*terms[k]/curvature
		a.add(k, k, size, terms[k]+r.floor*norms[k])
		a.blursCost = a.blursCost || c != 0 && size > dualViolation*math.Abs(c)
	}
	return a
}

// imageSizes bounds the length of u'F for each of the block's vectors, given the diagonal of FF'.
func (b Block) imageSizes(diagonal []float64) []float64 {
	lengths := mapSlice(diagonal, math.Sqrt)
	if b.Vectors == nil {
		return lengths
	}
	return mapSlice(b.Vectors, func(u []float64) float64 { return dense.Dot(mapSlice(u, math.Abs), lengths[:len(u)]) })
}

// multiplierSizes returns the size of each row's multiplier; a block's are the diagonal of its dual matrix.
func (p Point) multiplierSizes() []float64 {
	sizes := mapSlice(slices.Concat(p.Inequalities, p.Equalities), math.Abs)
	for _, factor := range p.Factors {
		for _, row := range factor {
			sizes = append(sizes, dense.Dot(row, row))
		}
	}
	return sizes
}
