package chain

import (
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// model is the relaxation of a program to some of its pairs, with its invariances.
type model struct {
	*program.Program
	tape        *system.Tape
	ids         []program.Constraint
	constraints []system.Factored
	isEquality  []bool
	objective   system.Factored
	variables   int
	// units make each basis vector move by 1 the first point that it enters.
	units []float64
	// hubs are the basis vectors of the solutions and of the gradients there. Any step may use them.
	hubs []int
	// The coordinates of the gauges, and the fixed variables, are set to zero.
	gauges []evidence.Gauge
	fixed  []bool
}

func newModel(p *program.Program, pairs []program.Constraint) *model {
	m := &model{Program: p, tape: system.NewTape(p), objective: system.FactoredObjective(p), variables: p.Basis.NumVariables() + min(1, len(p.Measures)-1)}
	for _, id := range append(evidence.EagerConstraints(p), pairs...) {
		e, relation := system.Factor(p, id)
		if e.Linear = (system.Expr{Linear: e.Linear}).Tidy().Linear; len(e.Linear)+len(e.Products) > 0 {
			m.ids, m.constraints, m.isEquality = append(m.ids, id), append(m.constraints, e), append(m.isEquality, relation == gram.Zero)
		}
	}
	m.findUnits()
	m.findGauges(m.findHubs())
	m.findShifts()
	return m
}

func (m *model) findUnits() {
	m.units = make([]float64, m.Basis.NumVectors())
	for _, f := range m.Functions {
		seen := 0
		for _, s := range f.Samples {
			for coefs := s.X.Coefficients(); seen < len(coefs); seen++ {
				if m.units[seen] == 0 && coefs[seen] != 0 {
					m.units[seen] = system.PowerOfTwo(-math.Log2(math.Abs(coefs[seen])))
				}
			}
		}
	}
	// A gradient that moves no point is like the function's others.
	for _, f := range m.Functions {
		typical := 0.0
		for _, s := range slices.Concat(f.Samples, f.Samples) {
			if coefs := s.G.Coefficients(); len(coefs) > 0 {
				last := len(coefs) - 1
				if m.units[last] == 0 {
					m.units[last] = typical / math.Abs(coefs[last])
				}
				typical = m.units[last] * math.Abs(coefs[last])
			}
		}
	}
	for i, unit := range m.units {
		m.units[i] = system.OrOne(unit)
	}
}

// findHubs returns how many of them are of the solutions themselves. Those come first.
func (m *model) findHubs() (points int) {
	note := func(v gram.Vector) {
		for i, c := range v.Coefficients() {
			if c != 0 && len(m.hubs) < largestState && !slices.Contains(m.hubs, i) {
				m.hubs = append(m.hubs, i)
			}
		}
	}
	for _, s := range m.Solutions {
		note(s.Vector)
	}
	points = len(m.hubs)
	for _, f := range m.Functions {
		for _, s := range f.Samples {
			if s.Solution {
				note(s.G)
			}
		}
	}
	return points
}

// valueOf returns the variable that is a sample's value, or -1.
func valueOf(s program.Sample) int {
	if terms := s.F.Linear(); len(terms) == 1 {
		return terms[0].Variable
	}
	return -1
}

// findShifts fixes one value of each function to which a constant can be added, at a solution if there is one.
func (m *model) findShifts() {
	m.fixed = make([]bool, m.variables)
	owner, chosen := slices.Repeat([]int{-1}, m.variables), slices.Repeat([]int{-1}, len(m.Functions))
	for i, f := range m.Functions {
		for _, s := range f.Samples {
			if j := valueOf(s); j >= 0 {
				if owner[j] = i; chosen[i] < 0 || s.Solution {
					chosen[i] = j
				}
			}
		}
	}
	for _, e := range append(slices.Clip(m.constraints), m.objective) {
		var owned system.Expr
		for _, t := range e.Linear {
			if owner[t.Variable] >= 0 {
				owned.Linear = append(owned.Linear, system.Term{Variable: owner[t.Variable], Coef: t.Coef})
			}
		}
		for _, t := range owned.Tidy().Linear {
			chosen[t.Variable] = -1
		}
	}
	for _, j := range chosen {
		if j >= 0 {
			m.fixed[j] = true
		}
	}
}

// row returns what an expression has outside the blocks.
func (m *model) row(e system.Factored, isEquality bool) row {
	return row{e.Constant, slices.DeleteFunc(slices.Clone(e.Linear), func(t system.Term) bool { return m.fixed[t.Variable] }), isEquality}
}
