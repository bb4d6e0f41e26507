package precise

import (
	"slices"

	"github.com/gopep/gopep/gram"
)

// Slack is a variable that is only on the diagonals of constraints, with one sign, as the highest moment is in a
// moment matrix. It can satisfy those rows on its own, so no proof gives them weight. Left in, they
// leave the multipliers without an interior, and a solver settles on a wrong value long before it notices.
type Slack struct {
	Variable, Sign int
	// Constraints are the problem's constraints that it loosens.
	Constraints []int
}

// dropSlackRows removes the rows of each slack that is in a matrix inequality. That is facial reduction of the
// dual (Kojima, Kim and Waki, 2005). A class's lazy pairs may hold a variable back; the system is a relaxation all the same.
func (r *Reduced) dropSlackRows() {
	for {
		slack, ok := r.findSlack()
		if !ok {
			return
		}
		for index, c := range r.Constraints {
			kept := slices.DeleteFunc(upTo(c.Size), func(i int) bool { return c.hasSlack(i, []Slack{slack}) })
			if len(kept) < c.Size {
				slack.Constraints = append(slack.Constraints, r.Origins[index].Index)
				r.keepRows(index, kept)
			}
		}
		r.Slacks = append(r.Slacks, slack)
		r.removeEmpty()
	}
}

func (r *Reduced) findSlack() (Slack, bool) {
	signs, held, inMatrix := make([]int, r.Variables), make([]bool, r.Variables), make([]bool, r.Variables)
	for _, t := range r.Objective.Linear {
		held[t.Variable] = true
	}
	for index, c := range r.Constraints {
		c.EachEntry(func(i, j int, e Expr) {
			for _, t := range e.Linear {
				v := t.Variable
				held[v] = held[v] || i != j || c.Relation == gram.Zero || signs[v] == -Sign(t.Coef)
				signs[v], inMatrix[v] = Sign(t.Coef), inMatrix[v] || r.Problem.Constraints[r.Origins[index].Index].Size > 1
			}
		})
	}
	for v, sign := range signs {
		if inMatrix[v] && !held[v] {
			return Slack{Variable: v, Sign: sign}, true
		}
	}
	return Slack{}, false
}

// RestoreSlacks makes each slack large enough for its rows to hold, if the rest of their matrices is definite.
func (r *Reduced) RestoreSlacks(p *Point) {
	const mostTries, growth = 200, 4 // bits
	if len(r.Slacks) == 0 {
		return
	}
	at := r.Problem.At(p)
	for k, slack := range slices.Backward(r.Slacks) {
		holds := func(index int) bool {
			c := r.Problem.Constraints[index]
			values, _ := at.Values(c)
			// The rows of the slacks that were dropped earlier are mended later.
			c.EachEntry(func(i, j int, _ Expr) {
				if c.hasSlack(i, r.Slacks[:k]) || c.hasSlack(j, r.Slacks[:k]) {
					values[Packed(i, j)] = nil
				}
			})
			_, ok := r.Factor(Symmetric(values, c.Size), func(int) float64 { return 0 })
			return ok
		}
		value := FromFloat(float64(slack.Sign) * r.Problem.Model.Units.Variables[slack.Variable])
		for range mostTries {
			if p.Variables[slack.Variable] = value; !slices.ContainsFunc(slack.Constraints, func(index int) bool { return !holds(index) }) {
				break
			}
			value = Ldexp(value, growth)
		}
	}
}

// hasSlack reports whether one of the slacks is in diagonal entry i.
func (c Constraint) hasSlack(i int, slacks []Slack) bool {
	return slices.ContainsFunc(c.Entries[Packed(i, i)].Linear, func(t Term) bool {
		return slices.ContainsFunc(slacks, func(s Slack) bool { return s.Variable == t.Variable })
	})
}
