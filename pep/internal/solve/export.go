package solve

import (
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/scale"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// ExportForm says how [Export] writes a problem.
type ExportForm struct {
	// GramEntries makes those the variables, not the multipliers. The optimal value is then minus the worst case.
	GramEntries bool
	// RemoveReceding takes the vectors that enter only linearly out of the Gram matrix.
	RemoveReceding bool
}

// Export returns the whole problem, presolved and scaled, for another solver.
func Export(p *program.Program, as ExportForm, settings Settings) (*sdp.Problem, error) {
	settings.AllPairs = true
	setup, err := search.NewSetup(p, settings)
	if err != nil {
		return nil, err
	}
	sys, units := setup.First.System(), setup.Guessed
	if constant := sys.Objective.Constant; constant != 0 {
		// A cone problem has no constant in its objective, so a variable stands for it.
		sys.Objective = sys.Objective.Plus(1, system.Expr{Constant: -constant, Linear: []system.Term{{Variable: sys.Variables, Coef: 1}}})
		sys.Constraints = append(sys.Constraints, system.Inequality(system.Expr{Constant: constant, Linear: []system.Term{{Variable: sys.Variables, Coef: -1}}}))
		sys.Variables++
		units.Variables = append(units.Variables, max(constant, -constant))
	}
	reduced := presolve.Reduce(sys, units.Coordinates)
	if reduced.FixInvariances(setup.Order); as.RemoveReceding {
		units = reduced.RemoveReceding(units)
	}
	sc := scale.New(reduced, units, setup.Order)
	sc.Objective.Divide(1 / sc.ValueUnit)
	var form scale.Formulation = scale.ByMultipliers{Scaled: sc}
	if as.GramEntries {
		form = scale.ByGramEntries{Scaled: sc}
	}
	return sdp.Reduce(form.Problem())
}
