package sdp

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/wide"
)

// The data carry enough bits for a bracket of cleanZero or of the digits asked for, with as many again for ill-posed problems.
const leastDataBits, dataBitsPerDigit = 448, 7

// newWideSearch starts the problem afresh on the ladder of precision.
func (p *plan) newWideSearch(ctx context.Context) (*search, error) {
	bits := max(leastDataBits, dataBitsPerDigit*p.Digits)
	exact := p.decimalProblem(uint(bits))
	solver, err := newLadderSolver(ctx, exact, bits, bits)
	if err != nil {
		return nil, err
	}
	solver.ladder.driven = true
	sums := &wideSums{problem: exact, arith: wide.NewArith(leastWideBits), dataBits: bits}
	point := func() Point {
		if rounded := solver.Point(); !rounded.finite() {
			return rounded
		}
		sums.arith.SetBits(solver.ladder.arith.Bits())
		return sums.load(solver.ladder.point())
	}
	sums.load(widenPoint(zeroPoint(p.problem)))
	return &search{plan: p, solver: solver, judge: newJudge(p.problem, sums, p.sizes), point: point}, nil
}

// decimalProblem returns the problem in the plan's units, with each given number read as its shortest decimal.
func (p *plan) decimalProblem(bits uint) *conic.Problem {
	number := func(given, scaled float64) *big.Float {
		text, power := strconv.FormatFloat(given, 'e', -1, 64), 0
		if given != 0 {
			power = math.Ilogb(scaled) - math.Ilogb(given)
		}
		x, _ := new(big.Float).SetPrec(bits).SetString(text)
		return x.SetMantExp(x, power)
	}
	exact := widenProblem(p.problem)
	for k, c := range p.given.Objective {
		exact.Objective[k] = number(c, p.problem.Objective[k])
	}
	given, scaled := slices.Concat(p.given.Inequalities, p.given.Equalities), slices.Concat(p.problem.Inequalities, p.problem.Equalities)
	rows := slices.Concat(exact.Inequalities, exact.Equalities)
	for i, row := range given {
		rows[i].Constant.SetPrec(0).Copy(number(row.Constant, scaled[i].Constant))
		for j, e := range row.Entries {
			rows[i].Entries[j].Coef = number(e.Coef, scaled[i].Entries[j].Coef)
		}
	}
	for i, b := range p.given.Blocks {
		for j, t := range b.Terms {
			// Off the diagonal the decimal may be that of the matrix entry, which is half of the coefficient.
			if half := t.Coef / 2; t.U != t.V && half*2 == t.Coef && significantDigits(half) < significantDigits(t.Coef) {
				t.Coef = half
			}
			exact.Blocks[i].Terms[j].Coef = number(t.Coef, p.problem.Blocks[i].Terms[j].Coef)
		}
		for j, v := range b.Vectors {
			exact.Blocks[i].Vectors[j] = mapSlice(v, func(x float64) *big.Float { return number(x, x) })
		}
	}
	return exact
}

// wideSums is the arithmetic of the ladder. It audits the iterate that it has loaded,
// with all its digits: the points that it is given only say which entries are dropped.
type wideSums struct {
	problem  *conic.Problem
	dataBits int
	arith    *wide.Arith
	iterate  conic.Point
}

// load returns the iterate rounded.
func (w *wideSums) load(iterate conic.Point) Point {
	w.iterate = iterate
	factor := func(rows [][]*big.Float) [][]float64 { return mapSlice(rows, roundNumbers) }
	return Point{roundNumbers(iterate.X), mapSlice(iterate.Factors, factor), roundNumbers(iterate.Inequalities), roundNumbers(iterate.Equalities)}
}

func (w *wideSums) rounding() float64 {
	const slackBits, mostBits = 8, 900 // the second keeps the errors within the range of a float64
	return math.Ldexp(1, slackBits-min(w.arith.Bits(), w.dataBits, mostBits))
}

// kept sets out to the entries of values that are not 0 in rounded, and returns it.
func kept(out wide.Vector, values []*big.Float, rounded []float64) wide.Vector {
	for i, r := range rounded {
		if r != 0 {
			out[i].SetBig(values[i])
		}
	}
	return out
}

// unknowns returns x, and last tau.
func (w *wideSums) unknowns(x []float64, tau float64) wide.Vector {
	unknowns := kept(make(wide.Vector, len(x)+1), w.iterate.X, x)
	unknowns[len(x)].SetFloat64(tau)
	return unknowns
}

func (w *wideSums) primal(x []float64, tau float64) (objective *big.Float, rows []float64) {
	a, m, unknowns := w.arith, len(x), w.unknowns(x, tau)
	var coef wide.Float
	for _, row := range slices.Concat(w.problem.Inequalities, w.problem.Equalities) {
		a.AddProduct(coef.SetBig(row.Constant), &unknowns[m])
		for _, e := range row.Entries {
			a.AddProduct(coef.SetBig(e.Coef), &unknowns[e.Variable])
		}
		rows = append(rows, a.Float64())
	}
	return a.Dot(&coef, make(wide.Vector, m).SetBig(w.problem.Objective), unknowns[:m]).Big(), rows
}

// addProduct adds x·y to z.
func (w *wideSums) addProduct(z, x, y *wide.Float) {
	w.arith.Add(z)
	w.arith.AddProduct(x, y)
	w.arith.Store(z)
}

func (w *wideSums) slack(block int, x []float64, tau float64) (dense.Matrix, func([]int, []float64) bool) {
	a, b, unknowns := w.arith, w.problem.Blocks[block], w.unknowns(x, tau)
	a.Scale(new(wide.Float).SetFloat64(0.5), unknowns)
	half, vectors, halves := wide.New(b.Size, b.Size), wide.FromBig(b.Vectors, b.Size), wide.New(len(b.Vectors), b.Size)
	var coef wide.Float
	for _, t := range b.Terms {
		weight := &unknowns[Term{Variable: t.Variable}.column(len(x))]
		if coef.SetBig(t.Coef); b.Vectors == nil {
			w.addProduct(half.At(t.U, t.V), &coef, weight)
		} else {
			a.Axpy(a.Mul(&coef, &coef, weight), vectors.Row(t.V), halves.Row(t.U))
		}
	}
	matrix, rounded := wide.New(b.Size, b.Size), dense.New(b.Size, b.Size)
	for i := range b.Size {
		for j := range i + 1 {
			a.Add(half.At(i, j))
			a.Add(half.At(j, i))
			for u := range b.Vectors {
				a.AddProduct(vectors.At(u, i), halves.At(u, j))
				a.AddProduct(vectors.At(u, j), halves.At(u, i))
			}
			rounded.Set(i, j, a.Store(matrix.At(i, j)).Float64())
		}
	}
	rounded.MirrorLower()
	return rounded, func(rows []int, shifts []float64) bool {
		part := wide.New(len(rows), len(rows))
		for i, from := range rows {
			for j, column := range rows[:i] {
				part.At(i, j).Set(matrix.At(from, column))
			}
			if !allFinite(shifts[i]) {
				return false
			}
			a.Add(matrix.At(from, from))
			a.Add(coef.SetFloat64(shifts[i]))
			a.Store(part.At(i, i))
		}
		factor, err := a.Cholesky(context.Background(), part, nil)
		return err == nil && len(factor.Dropped) == 0
	}
}

func (w *wideSums) dual(point Point, tau float64) (objective *big.Float, residuals []float64) {
	a, p, m := w.arith, w.problem, len(point.X)
	var coef wide.Float
	sums := make(wide.Vector, m+1).SetBig(p.Objective)
	a.Scale(coef.SetFloat64(-tau), sums)
	rows := slices.Concat(p.Inequalities, p.Equalities)
	multipliers := kept(make(wide.Vector, len(rows)), slices.Concat(w.iterate.Inequalities, w.iterate.Equalities), slices.Concat(point.Inequalities, point.Equalities))
	for i, row := range rows {
		w.addProduct(&sums[m], coef.SetBig(row.Constant), &multipliers[i])
		for _, e := range row.Entries {
			w.addProduct(&sums[e.Variable], coef.SetBig(e.Coef), &multipliers[i])
		}
	}
	for i, b := range p.Blocks {
		images := wide.New(b.Size, b.Size)
		for j, row := range point.Factors[i] {
			kept(images.Row(j), w.iterate.Factors[i][j], row)
		}
		if b.Vectors != nil {
			factor := images
			images = wide.New(len(b.Vectors), b.Size)
			a.Product(images, wide.FromBig(b.Vectors, b.Size), factor)
		}
		inner := wide.New(images.Rows, images.Rows)
		a.Gram(inner, images)
		for _, t := range b.Terms {
			w.addProduct(&sums[Term{Variable: t.Variable}.column(m)], coef.SetBig(t.Coef), inner.At(max(t.U, t.V), min(t.U, t.V)))
		}
	}
	sums[m].Negate()
	return sums[m].Big(), roundVector(sums[:m])
}
