package precise

import (
	"math/big"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// uncertainBits is how many bits of a float64 of unknown meaning are believed.
const uncertainBits = 44

// Units are the expected sizes of the unknowns, as powers of two, and the order in which to keep them.
// They only steer choices that cannot change the value.
type Units struct {
	Coordinates, Variables         []float64
	CoordinateOrder, VariableOrder []int
}

// Model writes out a program's constraints from its exact numbers, each once.
type Model struct {
	Program *program.Program
	Units   Units
	*Dictionary
	// Uncertain says that the data rest on floats of unknown meaning, and so have some 13 digits.
	Uncertain bool

	evaluator *program.Evaluator
	variables int
	objective Expr
	eager     []Constraint
	lazy      map[program.Constraint]Constraint
}

// NewModel states p at the given precision. A quarter of the bits are guard bits.
func NewModel(p *program.Program, units Units, bits uint, uncertain bool) *Model {
	m := &Model{Program: p, Units: units, evaluator: program.NewEvaluator(bits), lazy: map[program.Constraint]Constraint{}}
	arithmetic := Arithmetic{Bits: bits, Cancellation: int(bits - bits/4)}
	if m.Uncertain = uncertain; uncertain {
		arithmetic.Cancellation = uncertainBits
	}
	blockOf := make([]int, p.Basis.NumVectors())
	for i := range blockOf {
		blockOf[i] = p.Basis.Block(i)
	}
	m.Dictionary, m.variables = newDictionary(arithmetic, blockOf), p.Basis.NumVariables()
	m.setObjective()
	for id := range p.Constraints(func(c form.Condition) bool { return !c.Lazy() }) {
		if c := m.write(id); c.Size > 1 || !c.Entries[0].IsZero() {
			m.eager = append(m.eager, c)
		}
	}
	return m
}

// Number returns x at the model's precision.
func (m *Model) Number(x gram.Number) *big.Float { return m.evaluator.Number(x) }

// Coefficients returns those of v.
func (m *Model) Coefficients(v gram.Vector) []*big.Float { return m.evaluator.Vector(v) }

// setObjective maximises the measure, or a variable that is below every measure.
func (m *Model) setObjective() {
	measures := m.Program.Measures
	if len(measures) == 1 {
		m.objective = m.Expr(measures[0].Value)
		return
	}
	m.objective = Expr{Linear: []Term{{m.variables, one()}}}
	m.variables++
	for i, measure := range measures {
		above := m.plus(m.Expr(measure.Value), Neg(one()), m.objective)
		m.eager = append(m.eager, Constraint{program.Constraint{Function: program.Measured, Number: i}, gram.Nonnegative, 1, []Expr{above}})
	}
}

func (m *Model) write(id program.Constraint) Constraint {
	instance := m.Program.Instance(id)
	c := Constraint{ID: id, Relation: instance.Relation, Size: len(instance.Lower)}
	if c.Size == 1 && c.Relation == gram.Semidefinite {
		c.Relation = gram.Nonnegative
	}
	for _, row := range instance.Lower {
		for _, e := range row {
			written := m.Expr(e.Scalar)
			for _, t := range e.Auxiliary {
				written.Linear = append(written.Linear, Term{m.variables + t.Variable, m.Number(t.Exact)})
			}
			c.Entries = append(c.Entries, m.tidy(written))
		}
	}
	m.variables += instance.Auxiliary
	return c
}

// Expr writes out a scalar of the program.
func (m *Model) Expr(s gram.Scalar) Expr {
	e := Expr{Constant: m.Number(s.ExactConstant())}
	for _, t := range s.Linear() {
		e.Linear = append(e.Linear, Term{t.Variable, m.Number(t.Exact)})
	}
	for _, p := range s.Products() {
		blocks, u, v := p.U.Space().Blocks(), m.Coefficients(p.U), m.Coefficients(p.V)
		if len(blocks) == 1 {
			e.Products = append(e.Products, m.product(m.Number(p.Exact), u, v))
			continue
		}
		for _, block := range blocks {
			e.Products = append(e.Products, m.product(m.Number(p.Exact), m.inBlock(u, block), m.inBlock(v, block)))
		}
	}
	return m.tidy(e)
}

func (d *Dictionary) inBlock(coefs []*big.Float, block int) []*big.Float {
	part := make([]*big.Float, len(coefs))
	for i, c := range coefs {
		if d.BlockOf[i] == block {
			part[i] = c
		}
	}
	return part
}

// System returns the eager constraints and the given lazy ones.
func (m *Model) System(pairs []program.Constraint) *System {
	s := &System{Dictionary: m.Dictionary, Variables: m.variables, Objective: m.objective, Constraints: m.eager}
	s = s.clone()
	for _, id := range pairs {
		if _, ok := m.lazy[id]; !ok {
			m.lazy[id] = m.write(id)
		}
		c := m.lazy[id]
		c.Entries = []Expr{c.Entries[0]}
		s.Constraints = append(s.Constraints, c)
	}
	return s
}

// Rows returns the number of entries in the eager constraints.
func (m *Model) Rows() (count int) {
	for _, c := range m.eager {
		count += len(c.Entries)
	}
	return count
}
