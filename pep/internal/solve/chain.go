package solve

import (
	"context"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/chain"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/search"
)

// solveAsChain returns the solution of a long method whose proof is a chain, or nil if the ordinary search must go on.
func solveAsChain(ctx context.Context, p *program.Program, settings Settings) *Solution {
	if settings.AllPairs || settings.Digits > 0 || p.Basis.NumVectors() < longMethod {
		return nil
	}
	found := chain.Search(ctx, p, chain.Settings{Share: chainShare, Monitor: settings.Monitor})
	if found.Witness == nil && ctx.Err() == nil {
		return nil
	}
	plan := &plan{Setup: &search.Setup{Options: settings, Stats: found.Stats}, judge: found.Judge, program: p, chain: found, double: new(search.Search)}
	return plan.solution(ctx)
}

// writeOut gives a chain's plan the setup that the ladder needs, and reports whether that is within the limits.
func (p *plan) writeOut() bool {
	if p.Store != nil {
		return true
	}
	setup, err := search.NewSetup(p.program, p.Options)
	if err != nil {
		return false
	}
	setup.Stats = p.Stats
	p.Setup, p.pairs = setup, setup.First.Chosen()
	p.resolution = evidence.Survey(p.program, setup.First.System(), setup.Guessed)
	return true
}
