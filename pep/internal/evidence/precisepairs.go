package evidence

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/wide"
	"github.com/gopep/gopep/pep/internal/precise"
)

// Violation is a pair of samples whose inequality was left out, and does not hold.
type Violation struct {
	ID program.Constraint
	// Loss is what it may add to the objective, and Miss its size beside its terms.
	Loss, Miss float64
}

// scanPairs tests the point against every pair that the problem leaves out. It keeps each sample's worst in each role.
func (a *PreciseAudit) scanPairs() {
	p := a.problem.Model.Program
	included := map[program.Constraint]bool{}
	for _, id := range a.problem.Pairs {
		included[id] = true
	}
	for number, f := range p.Functions {
		var samples *sampleProducts
		for n, condition := range f.Class.Conditions {
			if !condition.Lazy() {
				continue
			}
			var family *pairFamily
			worst := [2][]Violation{make([]Violation, len(f.Samples)), make([]Violation, len(f.Samples))}
			for tuple := range condition.Range.Tuples(f.Index()) {
				id := program.Constraint{Function: number, Number: n, Tuple: tuple}
				if included[id] || p.LeftOut(id) {
					continue
				}
				if samples == nil {
					samples = a.newSampleProducts(f)
				}
				if family == nil {
					family = a.newPairFamily(samples, id, condition.Lower[0][0])
				}
				v := family.examine(id)
				a.pairMiss = max(a.pairMiss, v.Miss)
				for role := range worst {
					if old := &worst[role][tuple[role]]; v.Loss > old.Loss {
						*old = v
					}
				}
			}
			// A proof sends at most about the largest multiplier through one sample.
			for _, v := range worst[form.I] {
				a.PairLoss += v.Loss
			}
			a.Violated = slices.Concat(a.Violated, worst[form.I], worst[form.J])
		}
	}
	a.Violated = slices.DeleteFunc(a.Violated, func(v Violation) bool { return v.Loss == 0 })
	slices.SortStableFunc(a.Violated, func(u, v Violation) int { return cmp.Compare(v.Loss, u.Loss) })
}

// sampleProducts holds the inner products of one function's points, gradients and own vectors, and its values.
type sampleProducts struct {
	function *program.Function
	columns  map[int][2]int
	kernels  *wide.Arith
	real     wide.Matrix
	lengths  []float64
	byPart   map[int]wide.Matrix
	scalars  wide.Vector
}

func (a *PreciseAudit) newSampleProducts(f *program.Function) *sampleProducts {
	m := a.problem.Model
	s := &sampleProducts{function: f, columns: a.Point.Columns, kernels: wide.NewArith(int(m.Bits)), byPart: map[int]wide.Matrix{}}
	var vectors [][]*big.Float
	var scalars []*big.Float
	for _, sample := range f.Samples {
		vectors = append(vectors, m.Coefficients(sample.X), m.Coefficients(sample.G))
		// A sample's value and eps are variables or constants, so they need no vectors.
		value, _ := a.at.Value(m.Expr(sample.F))
		eps, _ := a.at.Value(m.Expr(sample.Eps))
		scalars = append(scalars, value, eps)
	}
	for _, own := range f.Own {
		vectors = append(vectors, m.Coefficients(own))
	}
	s.real, s.lengths = m.Realise(a.Point, vectors)
	s.scalars = make(wide.Vector, len(scalars)).SetBig(scalars)
	return s
}

// index returns the place of a term's vector or scalar.
func (s *sampleProducts) index(t form.Term, tuple form.Tuple) int {
	if t.Role == form.Own {
		return 2*len(s.function.Samples) + t.Field
	}
	return 2*tuple[t.Role] + t.Field
}

// in returns the inner products within one part of the space, or the whole.
func (s *sampleProducts) in(part int) wide.Matrix {
	products, ok := s.byPart[part]
	if !ok {
		vectors := s.real
		if part != form.Whole {
			span := s.columns[s.function.Domain.Blocks()[part]]
			vectors = vectors.Slice(0, vectors.Rows, span[0], span[1])
		}
		if products = wide.New(vectors.Rows, vectors.Rows); vectors.Cols > 0 {
			s.kernels.Gram(products, vectors)
		}
		s.byPart[part] = products
	}
	return products
}

// monomial is a multiple of the inner product of two fields, or of the one scalar field u.
type monomial struct {
	coef *wide.Float
	u, v form.Term
	part int
}

// pairFamily evaluates one condition on pairs. It charges a violation at the largest multiplier of the
// family's included pairs, or at their largest contribution for its relative size if that is less.
type pairFamily struct {
	*sampleProducts
	audit    *PreciseAudit
	constant *wide.Float
	linear   []monomial
	// products are expanded; factors hold the squared norms of the two sides of each product as it is written.
	products []monomial
	factors  [][2][]monomial
	coefs    []float64

	multiplier, contribution, unit float64
}

func (a *PreciseAudit) newPairFamily(samples *sampleProducts, id program.Constraint, condition form.Form) *pairFamily {
	m := a.problem.Model
	exact := func(factors ...form.Number) *wide.Float {
		product := big.NewFloat(1)
		for _, n := range factors {
			product = m.Mul(product, m.Number(n.Value))
		}
		return new(wide.Float).SetBig(product)
	}
	expand := func(u, v []form.Term, part int, coef ...form.Number) (sum []monomial) {
		for _, s := range u {
			for _, t := range v {
				sum = append(sum, monomial{exact(append([]form.Number{s.Coef, t.Coef}, coef...)...), s, t, part})
			}
		}
		return sum
	}
	f := &pairFamily{sampleProducts: samples, audit: a, constant: exact(condition.Constant), contribution: precise.Abs(a.Primal)}
	if a.problem.Aim == precise.Direction {
		f.constant.SetZero()
	}
	for _, t := range condition.Linear {
		f.linear = append(f.linear, monomial{coef: exact(t.Coef), u: t})
	}
	for _, p := range condition.Products {
		f.products, f.coefs = append(f.products, expand(p.U, p.V, p.Part, p.Coef)...), append(f.coefs, math.Abs(p.Coef.Float))
		f.factors = append(f.factors, [2][]monomial{expand(p.U, p.U, p.Part), expand(p.V, p.V, p.Part)})
	}
	largest := 0.0
	for k, c := range a.problem.Constraints {
		if c.ID.Function == id.Function && c.ID.Number == id.Number {
			multiplier, size := precise.Abs(a.Multipliers[k][0]), a.sizes[k][0]
			f.multiplier, f.contribution = max(f.multiplier, multiplier), max(f.contribution, multiplier*size)
			f.unit, largest = max(f.unit, a.unit(c.Entries[0])), max(largest, size)
		}
	}
	// Constraints that the proof does not use may still rule the point out.
	if f.multiplier = max(f.multiplier, f.contribution/largest); math.IsNaN(f.multiplier) {
		f.multiplier = math.Inf(1)
	}
	return f
}

// addProducts adds the monomials to the running sum, and returns the sum of their sizes.
func (f *pairFamily) addProducts(monomials []monomial, tuple form.Tuple) (spread float64) {
	for _, m := range monomials {
		u, v := f.index(m.u, tuple), f.index(m.v, tuple)
		f.kernels.AddProduct(m.coef, f.byPart[m.part].At(u, v))
		spread += math.Abs(m.coef.Float64()) * f.lengths[u] * f.lengths[v]
	}
	return spread
}

// examine returns the violation of a pair, which is zero if there is none beyond rounding errors.
func (f *pairFamily) examine(id program.Constraint) Violation {
	for _, m := range f.products {
		f.in(m.part)
	}
	f.kernels.Add(f.constant)
	size := math.Abs(f.constant.Float64())
	for _, m := range f.linear {
		scalar := &f.scalars[f.index(m.u, id.Tuple)]
		f.kernels.AddProduct(m.coef, scalar)
		size += math.Abs(m.coef.Float64() * scalar.Float64())
	}
	spread := size + f.addProducts(f.products, id.Tuple)
	violation := -f.kernels.Float64()
	if violation <= math.Ldexp(spread, -f.audit.problem.Cancellation) {
		return Violation{}
	}
	for k, sides := range f.factors {
		term := f.coefs[k]
		for _, square := range sides {
			f.addProducts(square, id.Tuple)
			term *= math.Sqrt(math.Abs(f.kernels.Float64()))
		}
		size += term
	}
	loss := violation * min(f.multiplier, f.contribution/size)
	if math.IsNaN(loss) {
		return Violation{id, math.Inf(1), 1}
	}
	return Violation{id, max(loss, math.SmallestNonzeroFloat64), violation / max(size, f.audit.level*f.unit)}
}
