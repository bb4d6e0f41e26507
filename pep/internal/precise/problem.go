package precise

import (
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// Aim says what a problem asks of a model.
type Aim int

// The aims. A trace is that of the Gram matrix, with each basis vector in its unit.
const (
	// WorstCase is the model's own problem.
	WorstCase Aim = iota
	// Direction drops the constants and bounds the trace by 1. Its value is positive exactly if there is a ray.
	Direction
	// Confined bounds the trace by a huge radius. Its value keeps growing with that exactly if the worst case is unbounded.
	Confined
	// Feasibility asks for the point of least trace.
	Feasibility
	// Exceeding asks for any point whose objective is at least a level.
	Exceeding
)

// Added is the Function in the ID of a constraint that is not the model's.
const Added = -3

// Question selects a problem.
type Question struct {
	Aim Aim
	// Pairs are the lazy constraints to include.
	Pairs []program.Constraint
	// Guess holds nonnegative quantities to be taken as 0. With any, the multipliers prove nothing about the model.
	Guess []gram.Scalar
	// Radius is for Confined, and Level for Exceeding.
	Radius float64
	Level  *big.Float
}

// Problem is a question about a model, as a system.
type Problem struct {
	*System
	Question
	Model *Model
	// ValueUnit is the expected size of the model's objective.
	ValueUnit float64
	// Ceiling is the bound that was put on the objective, or +Inf.
	Ceiling float64
}

// Pose states a question and reduces it.
func (m *Model) Pose(q Question) *Reduced {
	p := &Problem{System: m.System(q.Pairs), Question: q, Model: m, Ceiling: math.Inf(1)}
	if p.ValueUnit = m.Units.Size(p.Objective, m.Units.Norms(p.Dictionary)); p.ValueUnit == 0 {
		p.ValueUnit = 1
	}
	for _, zero := range q.Guess {
		p.require(m.Expr(zero.Scale(-1)))
	}
	switch q.Aim {
	case Direction:
		p.EachExpr(func(e *Expr) { e.Constant = nil })
		p.capObjective(1)
	case Confined:
		p.capObjective(q.Radius)
	case Exceeding:
		p.require(m.plus(p.Objective, Neg(q.Level), Expr{Constant: one()}))
		fallthrough
	case Feasibility:
		// A constant keeps the value away from 0, where accuracy is hard to judge.
		p.Objective = Expr{Constant: Neg(one())}
	}
	r := p.reduce()
	// The trace comes last, so that it does not keep the coordinates that an invariance leaves free.
	switch q.Aim {
	case Direction:
		r.boundTrace(1)
	case Confined:
		r.boundTrace(q.Radius)
	case Feasibility:
		for _, s := range []*System{r.System, p.System} {
			s.Objective = s.plus(s.Objective, Neg(one()), r.trace(s))
		}
	}
	return r
}

func (s *System) require(e Expr) {
	s.Constraints = append(s.Constraints, Constraint{program.Constraint{Function: Added}, gram.Nonnegative, 1, []Expr{e}})
}

// capObjective bounds an objective that can grow through the variables, which no trace holds back.
func (p *Problem) capObjective(radius float64) {
	const headroom = 64 // above what the vectors usually give
	if len(p.Objective.Linear) > 0 {
		p.Ceiling = headroom * radius * p.ValueUnit
		ceiling := Expr{Constant: p.Add(FromFloat(p.Ceiling), p.Objective.Constant)}
		p.require(p.plus(ceiling, Neg(one()), p.Objective))
	}
}

// trace returns the sum of the squares of the essential coordinates, in the vectors of s.
func (r *Reduced) trace(s *System) (sum Expr) {
	for i, unit := range r.Problem.Model.Units.Coordinates {
		if r.Essential[i] {
			axis := append(make([]*big.Float, i), FromFloat(1/unit))
			sum.Products = append(sum.Products, s.product(one(), axis, axis))
		}
	}
	return sum
}

func (r *Reduced) boundTrace(radius float64) {
	r.Origins = append(r.Origins, Origin{Index: len(r.Problem.Constraints), Rows: []int{0}})
	for _, s := range []*System{r.System, r.Problem.System} {
		s.require(s.plus(Expr{Constant: FromFloat(radius)}, Neg(one()), r.trace(s)))
	}
}

// IsCone reports whether no constraint has a constant, so that the value is that at zero or unbounded.
func (m *Model) IsCone() bool {
	return !slices.ContainsFunc(m.eager, Constraint.HasConstant) && !m.hasLazyConstant(1) && !m.hasLazyConstant(-1)
}

// Norms returns each vector's length if the basis vectors are orthogonal and of their expected size.
func (u Units) Norms(d *Dictionary) []float64 {
	norms := make([]float64, len(d.Vectors))
	for k, v := range d.Rounded {
		for i, c := range v {
			if c != 0 {
				norms[k] = math.Hypot(norms[k], c*u.Coordinates[i])
			}
		}
	}
	return norms
}

// Size returns the sum of the expected sizes of e's terms, without its constant.
func (u Units) Size(e Expr, norms []float64) (size float64) {
	for _, t := range e.Linear {
		size += Abs(t.Coef) * u.Variables[t.Variable]
	}
	for _, p := range e.Products {
		size += Abs(p.Coef) * norms[p.U] * norms[p.V]
	}
	return size
}

// AtZero returns the objective at the point zero, and whether the constants alone satisfy every constraint.
func (m *Model) AtZero() (objective *big.Float, holds bool) {
	return m.objective.Constant, !m.hasLazyConstant(-1) && !slices.ContainsFunc(m.eager, func(c Constraint) bool {
		if c.Size == 1 {
			sign := Sign(c.Entries[0].Constant)
			return sign < 0 || sign > 0 && c.Relation == gram.Zero
		}
		constants := make([]*big.Float, len(c.Entries))
		for k, e := range c.Entries {
			constants[k] = e.Constant
		}
		rounding := math.Ldexp(Norm(constants), -m.Cancellation)
		_, ok := m.Factor(Symmetric(constants, c.Size), func(int) float64 { return rounding })
		return !ok
	})
}

// hasLazyConstant reports whether some pair has a constant of this sign. It is that of the pair's condition.
func (m *Model) hasLazyConstant(sign int) bool {
	return slices.ContainsFunc(m.Program.Functions, func(f *program.Function) bool {
		return len(f.Samples) > 1 && slices.ContainsFunc(f.Class.Conditions, func(c form.Condition) bool {
			return c.Lazy() && c.Lower[0][0].Constant.Sign() == sign
		})
	})
}
