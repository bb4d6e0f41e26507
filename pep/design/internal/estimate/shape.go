package estimate

import (
	"slices"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
)

// sameShape reports whether two programs have the same unknowns and constraints, and differ in coefficients only.
func sameShape(p, q *program.Program) bool {
	if p.Basis.NumVectors() != q.Basis.NumVectors() || p.Basis.NumVariables() != q.Basis.NumVariables() || len(p.Measures) != len(q.Measures) {
		return false
	}
	for i := range p.Basis.NumVectors() {
		if p.Basis.Block(i) != q.Basis.Block(i) {
			return false
		}
	}
	sameAssumption := func(a, b program.Assumption) bool { return a.Size() == b.Size() && a.Relation() == b.Relation() }
	return slices.EqualFunc(p.Assumptions, q.Assumptions, sameAssumption) && slices.EqualFunc(p.Functions, q.Functions, sameSampling)
}

func sameSampling(f, g *program.Function) bool {
	sameCondition := func(a, b form.Condition) bool {
		return a.Name == b.Name && a.Range == b.Range && a.Relation == b.Relation && a.Auxiliary == b.Auxiliary && len(a.Lower) == len(b.Lower)
	}
	x, y := f.Index(), g.Index()
	return slices.Equal(x.Forward, y.Forward) && slices.Equal(x.Adjoint, y.Adjoint) && slices.Equal(x.Stationary, y.Stationary) &&
		slices.EqualFunc(f.Class.Conditions, g.Class.Conditions, sameCondition)
}
