// Package chain solves a long method whose proof uses only neighbouring steps and the solution, in iterations of linear cost.
//
// With those pairs the problem splits into small blocks, joined by the Gram matrix of a small state. Its dual solution
// is a proof for the whole problem. A witness of few dimensions is guessed, or stitched from the blocks.
package chain

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/sdp"
)

// Result is what a search along the chain has found.
type Result struct {
	// Judge has been given the bracket of Proof and Witness, if one has closed. Otherwise it knows nothing, and they are nil.
	Judge   *evidence.Judge
	Proof   *evidence.ChainProof
	Witness *system.Point
	Stats   search.Stats
}

// Settings control a search.
type Settings struct {
	// Share is the most that an iteration may cost, as a share of one of an ordinary first round.
	Share   float64
	Monitor func(search.Progress)
}

// attempt is one search along a chain.
type attempt struct {
	*Result
	*model
	Settings
	solver   *solver
	stages   []evidence.Stage
	standard evidence.Standard
}

// Search solves the relaxation to neighbours and the solution, if that is a chain, and seeks a witness of its value.
func Search(ctx context.Context, p *program.Program, settings Settings) *Result {
	a := &attempt{Result: &Result{Judge: evidence.NewJudge(evidence.Standard{})}, Settings: settings}
	if !a.prepare(ctx, p) {
		return a.Result
	}
	accuracy := margin * min(evidence.Tolerance, a.standard.Accuracy)
	if width := a.bracket(ctx, accuracy, guesses(p)); a.Witness == nil && width < nearMiss {
		a.bracket(ctx, deeper*accuracy, nil)
	}
	return a.Result
}

// prepare reports whether the program is a chain that is worth a try.
func (a *attempt) prepare(ctx context.Context, p *program.Program) bool {
	if !evidence.FitsChainAudit(p) || len(p.Assumptions) > mostProducts/stageLength*p.Basis.NumVectors() {
		return false
	}
	pairs, ok := neighbours(p)
	if !ok {
		return false
	}
	a.model = newModel(p, pairs)
	var problem *banded
	if problem, a.stages = a.split(a.sweep(ctx)); len(a.stages) == 0 {
		return false
	}
	a.solver = newSolver(problem)
	if a.solver.unit == 0 || !a.isAffordable() {
		return false
	}
	// The store writes out only the eager constraints, and a chain has no large linear system to limit.
	store, err := system.NewStore(p, math.MaxInt32/system.RowsPerOrder)
	if err != nil {
		return false
	}
	resolution := a.survey(store, pairs, a.solver.variableUnits)
	a.standard = evidence.NewStandard(resolution, false)
	// Constraints that may be barely infeasible are left to the searches that can tell.
	return !resolution.MayConflict && !resolution.MayHaveGap
}

// isAffordable compares an iteration with one of an ordinary round on the same pairs, in flops of a matrix product.
func (a *attempt) isAffordable() bool {
	vectors, rows, products := float64(len(a.units)), float64(len(a.ids)), a.solver.newton.work()
	ordinary := rows*rows*rows/3 + blockCost*vectors*vectors*vectors
	return products <= mostWork*vectors && productCost*products+vectorCost*vectors <= a.Share*ordinary
}

// bracket solves to an accuracy and audits the proof, and then one witness after another until the judge is satisfied.
// It returns the least relative width that it has seen.
func (a *attempt) bracket(ctx context.Context, accuracy float64, guesses [][]shape) (width float64) {
	s, width := a.solver, math.Inf(1)
	for ctx.Err() == nil && s.advance(accuracy) {
		if a.Stats = (search.Stats{Rounds: 1, Iterations: s.iterations}); a.Monitor != nil {
			a.Monitor(search.Progress{
				Phase: "bound", Round: 1, Iteration: s.iterations, Constraints: len(a.ids), Step: s.length,
				Value: s.dualValue, Error: s.error() * math.Abs(s.dualValue), Residual: max(s.infeasibility[0], s.infeasibility[1]),
			})
		}
	}
	it := newIterate(a.model, s, a.stages)
	if it == nil || ctx.Err() != nil {
		return width
	}
	proof := it.proof()
	audit := evidence.AuditChain(a.Program, proof)
	least := audit.Upper() - evidence.Tolerance*math.Abs(s.dualValue)
	if !(least < s.dualValue) {
		return width
	}
	var witnesses []func() *system.Point
	for _, shapes := range guesses {
		witnesses = append(witnesses, func() *system.Point { return a.witness(shapes, least) })
	}
	for _, find := range append(witnesses, it.stitch, it.complete) {
		if ctx.Err() != nil {
			break
		}
		if point := find(); point != nil {
			both, judge := audit.WithWitness(point), evidence.NewJudge(a.standard)
			width = min(width, (both.Upper()-both.Lower())/math.Abs(s.dualValue))
			if judge.SubmitChain(both); judge.Outcome().Status == sdp.Optimal {
				a.Judge, a.Proof, a.Witness = judge, proof, point
				break
			}
		}
	}
	return width
}

// survey measures the program's data, with the first pairs of each condition.
func (m *model) survey(store *system.Store, pairs []program.Constraint, variables []float64) evidence.Resolution {
	var surveyed []program.Constraint
	counts := map[[2]int]int{}
	for _, id := range pairs {
		if kind := [2]int{id.Function, id.Number}; counts[kind] < surveyedPairs {
			surveyed, counts[kind] = append(surveyed, id), counts[kind]+1
		}
	}
	// A fixed value is in no row, and is like the function's others.
	for _, f := range m.Functions {
		for k, s := range f.Samples {
			if j := valueOf(s); j >= 0 && m.fixed[j] {
				variables[j] = variables[valueOf(f.Samples[(k+1)%len(f.Samples)])]
			}
		}
	}
	return evidence.Survey(m.Program, store.System(surveyed), system.Units{Coordinates: m.units, Variables: variables})
}
