package precise

import (
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
)

// Reduced is a system after facial reduction, with the way back to the problem that it came from.
type Reduced struct {
	*System
	Problem *Problem
	// Origins ties each constraint to the problem's.
	Origins []Origin
	// Zeros are the vectors that the constraints force to zero, in the order found.
	Zeros []Pivot
	// Stages are the combinations of constraints that forced them.
	Stages []Stage
	// Conflict, if set, combines constraints into a contradiction, given the zeros.
	Conflict []Weight
	// Slacks are the variables that only ever loosen constraints, in the order in which their rows were dropped.
	Slacks []Slack
	// Essential marks the coordinates that are left in the Gram matrix.
	Essential []bool

	atUnits *Evaluation
}

// Origin ties a constraint to one of the problem's.
type Origin struct {
	Index int
	// Rows are those that are left of a matrix inequality.
	Rows []int
	// Opposite, if its factor is not 0, is an inequality that with this one makes an equality.
	Opposite Weight
}

// Weight is a multiple of one of the problem's constraints; for a matrix inequality, of a diagonal entry.
type Weight struct {
	Index, Row int
	Factor     *big.Float
}

// Stage is a combination of constraints that is minus a sum of squares, once the first few zeros are known.
type Stage struct {
	Known    int
	Exposing []Weight
}

// reduce removes what leaves a problem without a Slater point: vectors that one or two
// constraints force to zero, inequalities that are equalities, and constraints with nothing in them.
func (p *Problem) reduce() *Reduced {
	r := &Reduced{System: p.clone(), Problem: p}
	for i, c := range r.Constraints {
		r.Origins = append(r.Origins, Origin{Index: i, Rows: upTo(c.Size)})
	}
	r.dropSlackRows()
	for again := true; again && r.Conflict == nil; {
		known := len(r.Zeros)
		pass := reduction{Reduced: r, signs: newSignTest(r.Dictionary, p.Model.Units.Coordinates)}
		pass.run()
		fresh := r.Zeros[known:]
		if again = len(fresh) > 0; again {
			r.Stages = append(r.Stages, Stage{known, pass.exposing})
		}
		r.rewrite(func(coefs []*big.Float) []*big.Float {
			rest, _ := r.eliminate(coefs, fresh)
			return rest
		})
	}
	r.rewrite(unchanged)
	r.Essential = r.essential(p.Model.Units.CoordinateOrder)
	r.fixTilts()
	r.rewrite(r.restricted)
	r.rewrite(unchanged)
	return r
}

// unchanged lets a rewrite forget the vectors of terms that have cancelled.
func unchanged(coefs []*big.Float) []*big.Float { return coefs }

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// keepRows leaves a constraint with the given rows only. One with none is removed by removeEmpty.
func (r *Reduced) keepRows(index int, kept []int) {
	c, o := &r.Constraints[index], &r.Origins[index]
	var entries []Expr
	var rows []int
	for k, i := range kept {
		rows = append(rows, o.Rows[i])
		for _, j := range kept[:k+1] {
			entries = append(entries, c.Entries[Packed(i, j)])
		}
	}
	c.Size, c.Entries, o.Rows = len(kept), entries, rows
	if c.Size == 1 && c.Relation == gram.Semidefinite {
		c.Relation = gram.Nonnegative
	}
}

func (r *Reduced) removeEmpty() {
	r.Constraints = slices.DeleteFunc(r.Constraints, func(c Constraint) bool { return c.Size == 0 })
	r.Origins = slices.DeleteFunc(r.Origins, func(o Origin) bool { return len(o.Rows) == 0 })
}

// reduction is one pass over the constraints.
type reduction struct {
	*Reduced
	signs    signTest
	exposing []Weight
}

func (s *reduction) run() {
	if squares, ok := s.signs.negativeSquares(s.Objective.Products); ok && len(squares) == 0 {
		s.Objective.Products = nil
	}
	for i, c := range s.Constraints {
		if c.Size > 1 {
			s.examineMatrix(i)
		} else if e := c.Entries[0]; len(e.Linear) == 0 {
			holds := s.examine(e, s.weigh(i, 0, one()))
			if minus := Neg(one()); c.Relation == gram.Zero {
				holds = s.examine(s.plus(Expr{}, minus, e), s.weigh(i, 0, minus)) && holds
			}
			if holds {
				s.keepRows(i, nil)
			}
		}
	}
	s.examinePairs()
	s.removeEmpty()
}

// weigh expresses a multiple of a constraint by the problem's constraints.
func (s *reduction) weigh(i, row int, factor *big.Float) Weight {
	o := s.Origins[i]
	if Sign(factor) < 0 && Sign(o.Opposite.Factor) != 0 {
		return Weight{o.Opposite.Index, 0, s.Mul(Neg(factor), o.Opposite.Factor)}
	}
	return Weight{o.Index, o.Rows[row], factor}
}

// examine draws the consequences of e >= 0, which has no linear terms and follows from
// the weighted constraints. It reports whether e is a constant that satisfies this.
func (s *reduction) examine(e Expr, because ...Weight) bool {
	if Sign(e.Constant) > 0 {
		return len(e.Products) == 0
	}
	squares, ok := s.signs.negativeSquares(e.Products)
	if !ok {
		return false
	}
	if Sign(e.Constant) < 0 {
		s.Conflict = because
		return false
	}
	known := len(s.Zeros)
	for _, vector := range squares {
		rest, _ := s.eliminate(vector, s.Zeros)
		if zero, ok := s.newPivot(rest, s.signs.units); ok {
			s.Zeros = append(s.Zeros, zero)
		}
	}
	if len(s.Zeros) > known {
		s.exposing = append(s.exposing, because...)
	}
	return len(squares) == 0
}

// examineMatrix examines the diagonal, and removes the rows that are zero throughout.
func (s *reduction) examineMatrix(index int) {
	c := s.Constraints[index]
	kept := slices.DeleteFunc(upTo(c.Size), func(i int) bool {
		diagonal := c.Entries[Packed(i, i)]
		empty := len(diagonal.Linear) == 0 && s.examine(diagonal, s.weigh(index, i, one())) && Sign(diagonal.Constant) == 0
		for j := 0; j < c.Size && empty; j++ {
			empty = i == j || c.Entries[Packed(i, j)].IsZero()
		}
		return empty
	})
	if len(kept) < c.Size {
		s.keepRows(index, kept)
	}
}

// examinePairs examines the sums of two constraints whose linear terms cancel.
func (s *reduction) examinePairs() {
	const maxPartners = 8
	groups := map[[3]int][]int{}
	for i, c := range s.Constraints {
		if c.Size != 1 || len(c.Entries[0].Linear) == 0 {
			continue
		}
		linear := c.Entries[0].Linear
		key := [3]int{len(linear), linear[0].Variable, linear[len(linear)-1].Variable}
		for _, j := range groups[key] {
			if s.Constraints[i].Size == 1 && s.Constraints[j].Size == 1 {
				s.examinePair(j, i)
			}
		}
		if len(groups[key]) < maxPartners {
			groups[key] = append(groups[key], i)
		}
	}
}

func (s *reduction) examinePair(i, j int) {
	first, second := &s.Constraints[i], &s.Constraints[j]
	ratio := Neg(s.Quo(first.Entries[0].Linear[0].Coef, second.Entries[0].Linear[0].Coef))
	for _, sign := range []*big.Float{one(), Neg(one())} {
		factor := s.Mul(sign, ratio)
		if Sign(sign) < 0 && first.Relation != gram.Zero || Sign(factor) < 0 && second.Relation != gram.Zero {
			continue
		}
		sum := s.plus(s.plus(Expr{}, sign, first.Entries[0]), factor, second.Entries[0])
		if len(sum.Linear) > 0 {
			return
		}
		holds := s.examine(sum, s.weigh(i, 0, sign), s.weigh(j, 0, factor))
		if holds && Sign(sum.Constant) == 0 && first.Relation != gram.Zero && second.Relation != gram.Zero {
			first.Relation, s.Origins[i].Opposite = gram.Zero, s.weigh(j, 0, ratio)
			s.keepRows(j, nil)
			return
		}
	}
}

// Contradiction returns the constraints behind Conflict, with those that forced the zeros.
func (r *Reduced) Contradiction() (ids []program.Constraint) {
	for _, stage := range append(slices.Clip(r.Stages), Stage{Exposing: r.Conflict}) {
		for _, w := range stage.Exposing {
			ids = append(ids, r.Problem.Constraints[w.Index].ID)
		}
	}
	return ids
}
