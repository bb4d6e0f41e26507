package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// Cut is a cutting plane: a violated constraint that was not in the round.
type Cut struct {
	ID program.Constraint
	// Loss is what it may add to the objective; Violation is relative to the size of its terms.
	Loss, Violation float64
	// isLesser says that each of its samples has a worse cut, at another distance.
	isLesser bool
}

// Separation is what a point violates among the pairs that its round left out.
type Separation struct {
	// Cuts are each sample's most violated pairs in each band of distances, the worst first.
	Cuts []Cut
	// Loss is what all the violations together may add to the objective.
	Loss float64
}

// OfRay returns the cuts that a ray violates by more than its own error.
func (s Separation) OfRay() []Cut {
	return slices.DeleteFunc(s.Cuts, func(c Cut) bool { return c.Violation < rayViolation })
}

// Worst returns, of the cuts, only each sample's worst.
func Worst(cuts []Cut) []Cut {
	return slices.DeleteFunc(slices.Clone(cuts), func(c Cut) bool { return c.isLesser })
}

// IDs returns the constraints of the cuts.
func IDs(cuts []Cut) (ids []program.Constraint) {
	for _, c := range cuts {
		ids = append(ids, c.ID)
	}
	return ids
}

// Separate tests a point against every pair of samples that the round left out.
func (p *Pool) Separate(a *evidence.Audit) Separation {
	if !p.IsPartial() {
		return Separation{}
	}
	inRound := map[program.Constraint]bool{}
	for _, c := range a.System.Constraints {
		inRound[c.ID] = true
	}
	s, all := p.store, p.separateAssumptions(a, inRound)
	for _, fam := range s.Families {
		f := s.Program.Functions[fam.Function]
		if len(f.Samples) < 2 {
			continue
		}
		sep := newSeparator(s.Program, fam, a.Point, a.System.IsHomogeneous)
		sep.weights = a.WeightsOf(func(c system.Constraint) bool { return c.ID.Function == fam.Function && c.ID.Number == fam.Condition })
		sep.skip = func(id program.Constraint) bool { return inRound[id] || s.Program.LeftOut(id) }
		found, total := sep.run()
		all = Separation{append(all.Cuts, found...), math.Hypot(all.Loss, total)}
	}
	slices.SortStableFunc(all.Cuts, func(x, y Cut) int { return cmp.Compare(y.Loss, x.Loss) })
	return all
}

// separator evaluates one condition on all pairs. Each vector and the linear part of the
// condition split into a share of sample i and a share of sample j, which are computed once.
type separator struct {
	family    system.Family
	index     form.Index
	condition form.Condition
	weights   evidence.Weights
	skip      func(program.Constraint) bool

	factors     [][2][2]dense.Matrix // by product, side (u, v) and share
	linear      [2][]float64
	linearSizes [2][]float64
}

func newSeparator(p *program.Program, fam system.Family, point *system.Point, homogeneous bool) *separator {
	f := p.Functions[fam.Function]
	s := &separator{family: fam, index: f.Index(), condition: f.Class.Conditions[fam.Condition]}
	expression, n := s.condition.Lower[0][0], len(f.Samples)
	var vectors [][]float64
	for _, sample := range f.Samples {
		vectors = append(vectors, sample.X.Coefficients(), sample.G.Coefficients())
	}
	for _, own := range f.Own {
		vectors = append(vectors, own.Coefficients())
	}
	real := point.Realise(vectors)

	for _, product := range expression.Products {
		var sides [2][2]dense.Matrix
		for side, terms := range [2][]form.Term{product.U, product.V} {
			sides[side] = s.shares(terms, real, n)
			if product.Part != form.Whole {
				columns := point.Columns[f.Domain.Blocks()[product.Part]]
				for share, m := range sides[side] {
					sides[side][share] = m.Slice(0, n, columns[0], columns[1])
				}
			}
		}
		s.factors = append(s.factors, sides)
	}
	for share := range s.linear {
		s.linear[share], s.linearSizes[share] = make([]float64, n), make([]float64, n)
	}
	for i := range n {
		if !homogeneous {
			s.linear[0][i], s.linearSizes[0][i] = expression.Constant.Float, math.Abs(expression.Constant.Float)
		}
		for _, t := range expression.Linear {
			value := t.Coef.Float * point.Scalar(f.ScalarField(t, s.index.Tuple(i, i, -1)))
			s.linear[shareOf(t)][i] += value
			s.linearSizes[shareOf(t)][i] += math.Abs(value)
		}
	}
	return s
}

// shareOf counts whatever is not of sample j with sample i.
func shareOf(t form.Term) int {
	if t.Role == form.J {
		return 1
	}
	return 0
}

// shares returns each sample's part of a combination as i, and as j. real holds the samples' points and gradients in turn.
func (s *separator) shares(terms []form.Term, real dense.Matrix, n int) [2]dense.Matrix {
	shares := [2]dense.Matrix{dense.New(n, real.Cols), dense.New(n, real.Cols)}
	for i := range n {
		for _, t := range terms {
			row := 2*n + t.Field
			if t.Role != form.Own {
				row = 2*s.index.Tuple(i, i, -1)[t.Role] + t.Field
			}
			dense.Axpy(t.Coef.Float, real.Row(row), shares[shareOf(t)].Row(i))
		}
	}
	return shares
}

func (s *separator) inner(product, first, second, i, j int) float64 {
	u, v := s.factors[product][first], s.factors[product][second]
	return dense.DotOfSums(u[0].Row(i), u[1].Row(j), v[0].Row(i), v[1].Row(j))
}

// examine returns the cut of the pair (i, j), with no loss if the pair holds.
func (s *separator) examine(i, j int) Cut {
	products := s.condition.Lower[0][0].Products
	value := s.linear[0][i] + s.linear[1][j]
	for k, p := range products {
		value += p.Coef.Float * s.inner(k, 0, 1, i, j)
	}
	if value >= 0 {
		return Cut{}
	}
	id := program.Constraint{Function: s.family.Function, Number: s.family.Condition, Tuple: s.index.Tuple(i, j, -1)}
	if s.skip(id) {
		return Cut{}
	}
	size := s.linearSizes[0][i] + s.linearSizes[1][j]
	for k, p := range products {
		size += math.Abs(p.Coef.Float) * math.Sqrt(s.inner(k, 0, 0, i, j)*s.inner(k, 1, 1, i, j))
	}
	if math.IsNaN(value) {
		return Cut{ID: id, Loss: math.Inf(1), Violation: 1}
	}
	return Cut{ID: id, Loss: s.weights.Loss(-value, size), Violation: -value / size}
}

// run keeps the worst cut of each sample in each role. A proof sends at most about the largest
// multiplier through one sample, so the worst cuts of the first role bound the loss of all.
func (s *separator) run() (cuts []Cut, loss float64) {
	n := len(s.linear[0])
	asFirst, asSecond := make([]Cut, n), make([]Cut, tasks*n)
	bands := newBands(n)
	flops := productCost * float64(n*n*len(s.factors))
	if len(s.factors) > 0 {
		flops *= float64(s.factors[0][0][0].Cols + productOverhead)
	}
	dense.Parallel(tasks, flops, func(task int) {
		for i := task; i < n; i += tasks {
			for j := range n {
				if i == j || i > j && s.condition.Range == form.UnorderedPairs {
					continue
				}
				if b := s.examine(i, j); b.Loss > 0 {
					asFirst[i], asSecond[task*n+j] = worse(asFirst[i], b), worse(asSecond[task*n+j], b)
					bands.offer(i, j, b)
				}
			}
		}
	})
	for i, b := range asFirst {
		if loss = math.Hypot(loss, b.Loss); b.Loss > 0 {
			cuts = append(cuts, b)
		}
		for task := 1; task < tasks; task++ {
			asSecond[i] = worse(asSecond[i], asSecond[task*n+i])
		}
		if b := asSecond[i]; b.Loss > 0 && asFirst[b.ID.Tuple[form.I]].ID != b.ID {
			cuts = append(cuts, b)
		}
	}
	return bands.appendLesser(cuts), loss
}

func worse(a, b Cut) Cut {
	if b.Loss > a.Loss {
		return b
	}
	return a
}
