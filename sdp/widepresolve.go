package sdp

import (
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/wide"
)

const (
	// A vector depends on others if it does so to all but dependenceSlack of the data's bits,
	// and its value contradicts theirs if it differs before the last contradictionSlack.
	dependenceSlack, contradictionSlack = 16, 24
	// screenBits is a cheap precision at which most sets are already seen to be independent.
	screenBits = 52
)

// wideWitness is a certificate that a dependent set contradicts itself, for the problem as it was given.
type wideWitness struct{ x, equalities wide.Vector }

// reduceWide is [reduce] for data known to so many bits.
func reduceWide(ctx context.Context, p *conic.Problem, rounded *Problem, bits int) (*reduction, wideWitness, error) {
	var w wideWitness
	r := &reduction{original: rounded, variables: upTo(len(p.Objective)), equalities: upTo(len(p.Equalities))}
	dropped, witness, err := equalitySet(p).dependent(ctx, bits)
	if err != nil {
		return nil, w, err
	}
	r.equalities = slices.DeleteFunc(r.equalities, func(i int) bool { return slices.Contains(dropped, i) })
	if witness != nil {
		r.rebuild()
		w.equalities, r.certificate = witness, &Point{Equalities: roundVector(witness)}
		return r, w, nil
	}
	// A variable with an inequality to itself is part of no dependence.
	free := &reduction{original: rounded, variables: unboundedVariables(p), equalities: r.equalities}
	if len(free.variables) > 0 {
		if dropped, witness, err = variableSet(p, free).dependent(ctx, bits); err != nil {
			return nil, w, err
		}
		for _, i := range slices.Backward(dropped) {
			r.variables = slices.Delete(r.variables, free.variables[i], free.variables[i]+1)
		}
	}
	if witness != nil {
		w.x = make(wide.Vector, len(p.Objective))
		for i, k := range free.variables {
			w.x[k].Set(&witness[i])
		}
		r.certificate = &Point{X: roundVector(w.x)}
	}
	r.rebuild()
	return r, w, nil
}

func unboundedVariables(p *conic.Problem) []int {
	bounded := make([]bool, len(p.Objective))
	for _, row := range p.Inequalities {
		if len(row.Entries) == 1 && roundNumber(row.Entries[0].Coef) != 0 {
			bounded[row.Entries[0].Variable] = true
		}
	}
	return slices.DeleteFunc(upTo(len(bounded)), func(k int) bool { return bounded[k] })
}

// vectorSet is a list of vectors, each with a value.
type vectorSet struct {
	// products sets the lower triangle of a zero matrix to their inner products.
	products func(context.Context, *wide.Arith, wide.Matrix) error
	sizes    []float64 // that they would have without cancellation
	values   wide.Vector
}

func equalitySet(p *conic.Problem) vectorSet {
	set := vectorSet{sizes: make([]float64, len(p.Equalities)), values: make(wide.Vector, len(p.Equalities))}
	columns, largest := make([][]coefficient, len(p.Objective)), make([]float64, len(p.Objective))
	for i, row := range p.Equalities {
		set.values[i].SetBig(row.Constant)
		for _, e := range row.Entries {
			magnitude := math.Abs(roundNumber(e.Coef))
			columns[e.Variable] = append(columns[e.Variable], coefficient{i, new(wide.Float).SetBig(e.Coef), magnitude})
			largest[e.Variable] = max(largest[e.Variable], magnitude)
		}
	}
	for k, column := range columns {
		for _, e := range column {
			set.sizes[e.index] += e.magnitude * inverseOrOne(largest[k])
		}
	}
	set.products = func(ctx context.Context, a *wide.Arith, m wide.Matrix) error {
		for k := 0; k < len(columns) && ctx.Err() == nil; k++ {
			addOuterProductOf(a, columns[k], new(wide.Float).SetFloat64(inverseOrOne(largest[k])), m)
		}
		return ctx.Err()
	}
	return set
}

func inverseOrOne(x float64) float64 {
	if math.IsInf(1/x, 0) {
		return 1
	}
	return 1 / x
}

func variableSet(p *conic.Problem, r *reduction) vectorSet {
	r.rebuild()
	c := newWideCone(p, r)
	var weights []float64
	for _, row := range slices.Concat(r.problem.Inequalities, r.problem.Equalities) {
		weights = append(weights, inverseOrOne(rowNorm(row)))
	}
	atoms := slices.Clone(weights)
	for _, b := range c.blocks {
		b.rows, b.inner = b.vectors, wide.New(b.rows.Rows, b.rows.Rows)
		for _, q := range b.pairs {
			atoms = append(atoms, slices.Max(b.magnitudes.Row(q.u))*slices.Max(b.magnitudes.Row(q.v)))
		}
	}
	return vectorSet{
		values: c.objective, sizes: c.magnitudes(atoms)[:len(c.objective)],
		products: func(ctx context.Context, a *wide.Arith, m wide.Matrix) error { return c.assemble(ctx, a, weights, m) },
	}
}

// factor drops the vectors that depend on earlier ones to so many bits.
func (s vectorSet) factor(ctx context.Context, bits int) (*wide.Arith, *wide.Factor, error) {
	// Inner products square the distances, and earlier small pivots magnify the errors.
	a, m := wide.NewArith(2*bits+64), wide.New(len(s.sizes), len(s.sizes))
	if err := s.products(ctx, a, m); err != nil {
		return nil, nil, err
	}
	floors := make([]int, m.Rows)
	for k, size := range s.sizes {
		floors[k] = 2 * (log2(size) - bits + dependenceSlack)
	}
	f, err := a.Cholesky(ctx, m, floors)
	return a, f, err
}

// dependent returns the vectors to drop. If the values do not depend on each other as the
// vectors do, it also returns a combination of the vectors that is zero and whose value is -1.
func (s vectorSet) dependent(ctx context.Context, bits int) (dropped []int, witness wide.Vector, err error) {
	a, f, err := s.factor(ctx, min(bits, screenBits))
	if err == nil && len(f.Dropped) > 0 {
		a, f, err = s.factor(ctx, bits)
	}
	if err != nil {
		return nil, nil, err
	}
	// Rounding in a combination is judged against the largest value for a vector of unit size.
	scale := wide.LogOfZero
	for k, size := range s.sizes {
		if size > 0 {
			scale = max(scale, s.values[k].Log2()-log2(size))
		}
	}
	for _, k := range f.Dropped {
		combination := make(wide.Vector, len(s.sizes)).Set(f.Row(k)[:k])
		a.SolveLowerTrans(f, combination[:k])
		combination[k].SetFloat64(-1)
		size := wide.LogOfZero
		for j := range combination {
			size = max(size, combination[j].Log2()+max(s.values[j].Log2(), scale+log2(s.sizes[j])))
		}
		if value := a.Dot(new(wide.Float), combination, s.values); value.Sign() != 0 && value.Log2() > size-bits+contradictionSlack {
			value.Negate()
			a.Scale(a.Inv(value, value), combination)
			return f.Dropped, combination, nil
		}
	}
	return f.Dropped, nil, nil
}

// log2 is [wide.Float.Log2] for a float64. What is not finite counts as just beyond the range.
func log2(x float64) int {
	switch {
	case x == 0:
		return wide.LogOfZero
	case !allFinite(x):
		return 1025
	}
	return math.Ilogb(x) + 1
}

func roundVector(v wide.Vector) []float64 {
	out := make([]float64, len(v))
	v.Round(out)
	return out
}
