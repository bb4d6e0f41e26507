package ladder

import (
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/pep/internal/precise"
)

// scaled hands a reduced problem to the cone solver, with the multipliers as its variables.
// Every unit is a power of two, given by its exponent, so scaling loses nothing.
type scaled struct {
	*precise.Reduced
	cone conic.Problem
	// blocks lists the essential coordinates of each Gram block that has any.
	blocks [][]int
	places []place
	// variables are those in use, one for each equality; equalityOf is the way back.
	variables, equalityOf []int
	// Entry (i, j) of a constraint is divided by the units of rows i and j.
	valueUnit int
	rowUnits  [][]int
}

// place locates a vector in its block, where it is divided by its unit.
type place struct{ block, index, unit int }

func log2(unit float64) int {
	_, exponent := math.Frexp(unit)
	return exponent - 1
}

func newScaled(r *precise.Reduced) *scaled {
	s := &scaled{Reduced: r}
	s.placeVectors()
	s.placeVariables()
	s.valueUnit = s.unitOf(precise.Expr{Linear: r.Objective.Linear, Products: r.Objective.Products})
	s.subtract(conic.Constant, -s.valueUnit, r.Objective)
	for _, c := range r.Constraints {
		s.addConstraint(c)
	}
	return s
}

func (s *scaled) units() precise.Units { return s.Problem.Model.Units }

func (s *scaled) placeVectors() {
	number := map[int]int{}
	for i, block := range s.BlockOf {
		if !s.Essential[i] {
			continue
		}
		if _, ok := number[block]; !ok {
			number[block], s.blocks = len(s.blocks), append(s.blocks, nil)
		}
		s.blocks[number[block]] = append(s.blocks[number[block]], i)
	}
	for _, coordinates := range s.blocks {
		s.cone.Blocks = append(s.cone.Blocks, conic.Block{Size: len(coordinates), Vectors: [][]*big.Float{}})
	}
	for k, coefs := range s.Vectors {
		at := place{block: number[s.Block(k)], unit: math.MinInt}
		var local []*big.Float
		for _, i := range s.blocks[at.block] {
			if i >= len(coefs) {
				break
			}
			if local = append(local, coefs[i]); precise.Sign(coefs[i]) != 0 {
				at.unit = max(at.unit, precise.Exponent(coefs[i])+log2(s.units().Coordinates[i]))
			}
		}
		for j, c := range local {
			local[j] = precise.Ldexp(c, log2(s.units().Coordinates[s.blocks[at.block][j]])-at.unit)
		}
		at.index = len(s.cone.Blocks[at.block].Vectors)
		s.cone.Blocks[at.block].Vectors, s.places = append(s.cone.Blocks[at.block].Vectors, local), append(s.places, at)
	}
}

// placeVariables keeps the preferred order: of equalities that depend on each other the solver drops the last.
func (s *scaled) placeVariables() {
	used := make([]bool, s.Variables)
	s.EachExpr(func(e *precise.Expr) {
		for _, t := range e.Linear {
			used[t.Variable] = true
		}
	})
	s.equalityOf = make([]int, s.Variables)
	for _, j := range s.units().VariableOrder {
		if used[j] {
			s.equalityOf[j], s.variables = len(s.variables), append(s.variables, j)
		}
	}
	s.cone.Equalities = make([]conic.Row, len(s.variables))
}

// unitOf returns the unit of an expression's largest term, or that of 1 if it has none.
func (s *scaled) unitOf(e precise.Expr) int {
	var units []int
	if precise.Sign(e.Constant) != 0 {
		units = append(units, precise.Exponent(e.Constant))
	}
	for _, t := range e.Linear {
		units = append(units, precise.Exponent(t.Coef)+log2(s.units().Variables[t.Variable]))
	}
	for _, p := range e.Products {
		units = append(units, precise.Exponent(p.Coef)+s.places[p.U].unit+s.places[p.V].unit)
	}
	if units == nil {
		return 0
	}
	return slices.Max(units)
}

// subtract takes 2^exponent·e, times one of the solver's variables, from the remainder of the proof.
func (s *scaled) subtract(variable, exponent int, e precise.Expr) {
	for _, p := range e.Products {
		u, v := s.places[p.U], s.places[p.V]
		coef := precise.Ldexp(precise.Neg(p.Coef), exponent+u.unit+v.unit)
		s.cone.Blocks[u.block].Terms = append(s.cone.Blocks[u.block].Terms, conic.Term{Variable: variable, U: u.index, V: v.index, Coef: coef})
	}
	for _, t := range e.Linear {
		row, coef := &s.cone.Equalities[s.equalityOf[t.Variable]], precise.Ldexp(precise.Neg(t.Coef), exponent+log2(s.units().Variables[t.Variable]))
		if variable == conic.Constant {
			row.Constant = coef
		} else {
			row.Entries = append(row.Entries, conic.Entry{Variable: variable, Coef: coef})
		}
	}
}

func (s *scaled) addConstraint(c precise.Constraint) {
	rows, matrix := make([]int, c.Size), conic.Block{Size: c.Size}
	for i := range rows {
		rows[i] = s.unitOf(c.Entries[precise.Packed(i, i)]) / 2
	}
	s.rowUnits = append(s.rowUnits, rows)
	c.EachEntry(func(i, j int, e precise.Expr) {
		// An entry off the diagonal counts twice.
		variable, twice := len(s.cone.Objective), min(1, i-j)
		s.cone.Objective = append(s.cone.Objective, precise.Ldexp(e.Constant, twice-rows[i]-rows[j]))
		s.subtract(variable, twice-rows[i]-rows[j], e)
		switch c.Relation {
		case gram.Nonnegative:
			s.cone.Inequalities = append(s.cone.Inequalities, conic.Row{Entries: []conic.Entry{{Variable: variable, Coef: big.NewFloat(1)}}})
		case gram.Semidefinite:
			matrix.Terms = append(matrix.Terms, conic.Term{Variable: variable, U: i, V: j, Coef: big.NewFloat(float64(1 + twice))})
		}
	})
	if c.Relation == gram.Semidefinite {
		s.cone.Blocks = append(s.cone.Blocks, matrix)
	}
}

// point maps an iterate back to the model's unknowns.
func (s *scaled) point(iterate conic.Point) *precise.Point {
	p, columnOf := s.NewPoint()
	for k, j := range s.variables {
		p.Variables[j] = precise.Ldexp(iterate.Equalities[k], log2(s.units().Variables[j]))
	}
	for b, coordinates := range s.blocks {
		for k, i := range coordinates {
			for column, x := range iterate.Factors[b][k] {
				p.Vectors[i][columnOf[coordinates[column]]] = precise.Ldexp(x, log2(s.units().Coordinates[i]))
			}
		}
	}
	s.ApplyZeros(p, s.Zeros)
	s.RestoreSlacks(p)
	return p
}

// multipliers maps an iterate back to a lower triangle for each constraint of the problem.
func (s *scaled) multipliers(iterate conic.Point) [][]*big.Float {
	var all [][]*big.Float
	for _, c := range s.Problem.Constraints {
		all = append(all, make([]*big.Float, len(c.Entries)))
	}
	rest := iterate.X
	for k, c := range s.Constraints {
		o, rows := s.Origins[k], s.rowUnits[k]
		c.EachEntry(func(i, j int, _ precise.Expr) {
			value := precise.Ldexp(rest[0], s.valueUnit-rows[i]-rows[j])
			if rest = rest[1:]; precise.Sign(value) < 0 && precise.Sign(o.Opposite.Factor) != 0 {
				all[o.Opposite.Index][0] = s.Mul(precise.Neg(value), o.Opposite.Factor)
			} else {
				all[o.Index][precise.Packed(o.Rows[i], o.Rows[j])] = value
			}
		})
	}
	return all
}
