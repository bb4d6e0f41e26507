package scale

import (
	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// ByMultipliers makes the multipliers the solver's variables. The constraints keep their
// factors, which makes it the more accurate form, and the cheaper one for few constraints.
type ByMultipliers struct{ *Scaled }

func (f ByMultipliers) Problem() *sdp.Problem {
	p := &sdp.Problem{Equalities: make([]sdp.Row, len(f.Variables))}
	for _, b := range f.Blocks {
		p.Blocks = append(p.Blocks, sdp.Block{Size: len(b.Coordinates), Vectors: b.Vectors})
	}
	subtract := func(variable int, weight float64, e system.Expr) {
		for _, t := range e.Products {
			u, v := f.Places[t.U], f.Places[t.V]
			p.Blocks[u.Block].Terms = append(p.Blocks[u.Block].Terms, sdp.Term{Variable: variable, U: u.Index, V: v.Index, Coef: -weight * t.Coef})
		}
		for _, t := range e.Linear {
			if row := &p.Equalities[t.Variable]; variable == sdp.Constant {
				row.Constant -= t.Coef
			} else {
				row.Entries = append(row.Entries, sdp.Entry{Variable: variable, Coef: -weight * t.Coef})
			}
		}
	}
	subtract(sdp.Constant, 1, f.Objective)
	for _, c := range f.Constraints {
		matrix := sdp.Block{Size: c.Size}
		c.EachEntry(func(i, j int, weight float64, e system.Expr) {
			variable := len(p.Objective)
			p.Objective = append(p.Objective, weight*e.Constant)
			subtract(variable, weight, e)
			switch c.Relation {
			case gram.Nonnegative:
				p.Inequalities = append(p.Inequalities, sdp.Row{Entries: []sdp.Entry{{Variable: variable, Coef: 1}}})
			case gram.Semidefinite:
				matrix.Terms = append(matrix.Terms, sdp.Term{Variable: variable, U: i, V: j, Coef: weight})
			}
		})
		if c.Relation == gram.Semidefinite {
			p.Blocks = append(p.Blocks, matrix)
		}
	}
	return p
}

func (f ByMultipliers) Iterate(p sdp.Point) Iterate {
	it := Iterate{Factors: p.Factors[:len(f.Blocks)], Variables: p.Equalities}
	rest := p.X
	for _, c := range f.Constraints {
		it.multipliers, rest = append(it.multipliers, rest[:len(c.Entries)]), rest[len(c.Entries):]
	}
	return it
}

func (ByMultipliers) Reading(p sdp.Progress) (value, ray, conflict float64) {
	return (p.Primal + p.Dual) / 2, p.Infeasibility, p.Unboundedness
}

func (f ByMultipliers) Cost() (order int, flops float64) {
	terms := 0.0
	for _, c := range f.Constraints {
		order += len(c.Entries)
		for _, e := range c.Entries {
			terms += float64(len(e.Products))
		}
	}
	for _, b := range f.Blocks {
		n, p := float64(len(b.Coordinates)), float64(len(b.Vectors))
		flops += p*p*n + vectorCost*p*n*n
	}
	return order, flops + termPairCost*terms*terms/float64(max(1, len(f.Blocks))) + f.commonCost(order, len(f.Variables))
}
