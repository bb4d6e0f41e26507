// Package scale gives each unknown a unit, and states a presolved system in those units for the cone solver.
// There are two formulations, and a way back from the iterate of either.
package scale

import (
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/system"
)

// Scaled is a reduced system in its units, on its essential coordinates, ready for the cone solver.
type Scaled struct {
	Reduced *presolve.Reduced
	Units   system.Units
	Blocks  []Block
	// Places locates each of the reduced system's vectors in its block; it is of length 1 there.
	Places    []Place
	Variables []int // the original numbers of those in use
	// The objective has no constant and is divided by ValueUnit; entry (i, j) of a constraint by RowUnits[i]·RowUnits[j].
	Objective   system.Expr
	ValueUnit   float64
	Constraints []system.Constraint
	RowUnits    [][]float64
}

// Block is a Gram block: the coordinates that it keeps, and the vectors in use on them.
type Block struct {
	Coordinates []int
	Vectors     [][]float64
}

// Place says that a vector is Norm times vector Index of a block. Index is -1 if it is not in use.
type Place struct {
	Block, Index int
	Norm         float64
}

// New scales a system whose invariances are fixed, so that the largest term of each constraint is 1.
func New(r *presolve.Reduced, u system.Units, order presolve.Order) *Scaled {
	s := &Scaled{Reduced: r, Units: u, Places: make([]Place, len(r.Vectors))}
	s.findBlocks(r.Kept)
	number := s.findVariables(order.Variables)
	convert := func(e system.Expr) system.Expr {
		out := system.Expr{Constant: e.Constant}
		for _, t := range e.Linear {
			out.Linear = append(out.Linear, system.Term{Variable: number[t.Variable], Coef: t.Coef * u.Variables[t.Variable]})
		}
		for _, p := range e.Products {
			if coef := p.Coef * s.locate(p.U).Norm * s.locate(p.V).Norm; coef != 0 {
				out.Products = append(out.Products, system.Product{U: p.U, V: p.V, Coef: coef})
			}
		}
		return out
	}
	s.Objective = convert(r.Objective)
	s.Objective.Constant = 0
	s.ValueUnit = system.OrOne(s.Objective.Largest())
	s.Objective.Divide(s.ValueUnit)
	for _, c := range r.Constraints {
		c.Entries = slices.Clone(c.Entries)
		for i, e := range c.Entries {
			c.Entries[i] = convert(e)
		}
		rowUnits := make([]float64, c.Size)
		for i := range rowUnits {
			rowUnits[i] = math.Sqrt(system.OrOne(c.Entries[system.Packed(i, i)].Largest()))
		}
		c.EachEntry(func(i, j int, _ float64, _ system.Expr) {
			c.Entries[system.Packed(i, j)].Divide(rowUnits[i] * rowUnits[j])
		})
		s.Constraints, s.RowUnits = append(s.Constraints, c), append(s.RowUnits, rowUnits)
	}
	return s
}

func (s *Scaled) findBlocks(essential []bool) {
	number := map[int]int{}
	for i, block := range s.Reduced.BlockOf {
		if _, ok := number[block]; !ok && essential[i] {
			number[block] = len(s.Blocks)
			s.Blocks = append(s.Blocks, Block{})
		}
		if essential[i] {
			s.Blocks[number[block]].Coordinates = append(s.Blocks[number[block]].Coordinates, i)
		}
	}
	for i := range s.Places {
		s.Places[i] = Place{Block: number[s.Reduced.Block(i)], Index: -1}
	}
}

func (s *Scaled) findVariables(order []int) (number []int) {
	used := make([]bool, s.Reduced.Variables)
	s.Reduced.EachExpr(func(e *system.Expr) {
		for _, t := range e.Linear {
			used[t.Variable] = true
		}
	})
	number = make([]int, len(used))
	for _, j := range slices.Concat(system.UpTo(len(used))[len(order):], order) {
		if used[j] {
			number[j] = len(s.Variables)
			s.Variables = append(s.Variables, j)
		}
	}
	return number
}

// locate puts a vector in its block when it is first used.
func (s *Scaled) locate(vector int) Place {
	at := &s.Places[vector]
	if at.Index >= 0 {
		return *at
	}
	block, coefs := &s.Blocks[at.Block], s.Reduced.Vectors[vector]
	var local []float64
	for _, i := range block.Coordinates {
		if i >= len(coefs) {
			break
		}
		local = append(local, coefs[i]*s.Units.Coordinates[i])
	}
	at.Index, at.Norm = len(block.Vectors), math.Sqrt(dense.Dot(local, local))
	dense.Scale(1/system.OrOne(at.Norm), local)
	block.Vectors = append(block.Vectors, local)
	return *at
}
