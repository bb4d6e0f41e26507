package system

import (
	"fmt"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// Store turns a program's constraints into numbers, each once.
type Store struct {
	Program *program.Program
	*Dictionary
	Variables int
	Objective Expr
	// Eager constraints are in every round; lazy ones are written out on demand.
	Eager []Constraint
	lazy  map[program.Constraint]Constraint
	// Families are the conditions that hold for all pairs of samples; NumPairs counts their constraints.
	Families []Family
	NumPairs int
	// Deferred, if set, holds the lazy assumptions.
	Deferred *System
}

// Family is a condition of one function that holds for all pairs of its samples.
type Family struct{ Function, Condition int }

func isEager(c form.Condition) bool { return !c.Lazy() }

// NewStore writes out the objective and the eager constraints. It fails if they need a linear system above maxOrder.
func NewStore(p *program.Program, maxOrder int) (*Store, error) {
	return newStore(p, maxOrder, true)
}

// NewStoreToAudit is [NewStore] for constraints that need no linear system. Only their number is limited.
func NewStoreToAudit(p *program.Program, maxOrder int) (*Store, error) {
	return newStore(p, maxOrder, false)
}

func newStore(p *program.Program, maxOrder int, isSolved bool) (*Store, error) {
	blockOf := make([]int, p.Basis.NumVectors())
	for i := range blockOf {
		blockOf[i] = p.Basis.Block(i)
	}
	s := &Store{Program: p, Dictionary: NewDictionary(blockOf), Variables: p.Basis.NumVariables(), lazy: map[program.Constraint]Constraint{}}
	rows, auxiliary := s.count()
	order := 0
	if isSolved {
		order = min(rows, GramUnknowns(blockOf)+s.Variables+auxiliary)
	}
	if order > maxOrder || rows > RowsPerOrder*maxOrder {
		return nil, TooLarge(max(order, rows/RowsPerOrder), maxOrder)
	}
	s.setObjective()
	for id := range p.Constraints(isEager) {
		if c := s.Write(id); c.Size > 1 || !c.Entries[0].IsZero() {
			s.Eager = append(s.Eager, c)
		}
	}
	return s, nil
}

// WithEager returns a store of the same program and dictionary, with other constraints in every round.
func (s *Store) WithEager(eager []Constraint) *Store {
	other := *s
	other.Eager = eager
	return &other
}

// TooLarge is the error for a linear system past the limit.
func TooLarge(order, limit int) error {
	return fmt.Errorf("the model needs a linear system of order %d, past the limit of %d; raise it with --max-order (Settings.MaxOrder in Go)", order, limit)
}

// count finds the lazy families, and sizes the rest without writing it out.
func (s *Store) count() (rows, auxiliary int) {
	for _, a := range s.Program.Assumptions {
		rows += Packed(a.Size(), 0)
	}
	for i, f := range s.Program.Functions {
		index := f.Index()
		for number, c := range f.Class.Conditions {
			tuples, size := c.Range.Count(index), len(c.Lower)
			if c.Range.IsMatrix() {
				size = len(c.Range.MatrixSamples(index))
			}
			if c.Lazy() {
				s.Families = append(s.Families, Family{i, number})
				s.NumPairs += tuples
			} else {
				rows += tuples * Packed(size, 0)
				auxiliary += tuples * c.Auxiliary
			}
		}
	}
	return rows, auxiliary
}

// GramUnknowns returns the number of entries in the Gram blocks' lower triangles.
func GramUnknowns(blockOf []int) (count int) {
	sizes := map[int]int{}
	for _, block := range blockOf {
		sizes[block]++
		count += sizes[block]
	}
	return count
}

// setObjective maximises the measure, or a variable that is below every measure.
func (s *Store) setObjective() {
	measures := s.Program.Measures
	if len(measures) == 1 {
		s.Objective = s.Expr(measures[0].Value)
		return
	}
	s.Objective = Expr{Linear: []Term{{s.Variables, 1}}}
	s.Variables++
	for i, m := range measures {
		id := program.Constraint{Function: program.Measured, Number: i}
		s.Eager = append(s.Eager, Constraint{id, gram.Nonnegative, 1, []Expr{s.Expr(m.Value).Plus(-1, s.Objective)}})
	}
}

// Write writes out one constraint, with new variables for its auxiliary ones.
func (s *Store) Write(id program.Constraint) Constraint {
	instance := s.Program.Instance(id)
	c := Constraint{ID: id, Relation: instance.Relation, Size: len(instance.Lower)}
	if c.Size == 1 && c.Relation == gram.Semidefinite {
		c.Relation = gram.Nonnegative
	}
	for _, row := range instance.Lower {
		for _, e := range row {
			written := s.Expr(e.Scalar)
			for _, t := range e.Auxiliary {
				written.Linear = append(written.Linear, Term{s.Variables + t.Variable, t.Coef})
			}
			c.Entries = append(c.Entries, written.Tidy())
		}
	}
	s.Variables += instance.Auxiliary
	return c
}

// Expr writes out a scalar of the model.
func (s *Store) Expr(scalar gram.Scalar) Expr {
	e := Expr{Constant: scalar.Constant()}
	for _, t := range scalar.Linear() {
		e.Linear = append(e.Linear, Term{t.Variable, t.Coef})
	}
	for _, p := range scalar.Products() {
		blocks := p.U.Space().Blocks()
		for _, block := range blocks {
			u, v := p.U, p.V
			if len(blocks) > 1 {
				u, v = u.InBlock(block), v.InBlock(block)
			}
			e.Products = append(e.Products, s.Product(p.Coef, u.Coefficients(), v.Coefficients()))
		}
	}
	return e.Tidy()
}

// System returns the eager constraints and the chosen lazy ones.
func (s *Store) System(chosen []program.Constraint) *System {
	constraints := slices.Clone(s.Eager)
	for _, id := range chosen {
		c, ok := s.lazy[id]
		if !ok {
			c = s.Write(id)
			s.lazy[id] = c
		}
		constraints = append(constraints, c)
	}
	return (&System{Dictionary: s.Dictionary, Variables: s.Variables, Objective: s.Objective, Constraints: constraints}).Clone()
}

// AllPairs returns every lazy constraint.
func (s *Store) AllPairs() (ids []program.Constraint) {
	for id := range s.Program.Constraints(form.Condition.Lazy) {
		if id.Function >= 0 {
			ids = append(ids, id)
		}
	}
	return ids
}
