package solve

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/dilation"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/presolve"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// setUp writes a program out, and returns its dilation if it has one that is worth the trouble.
// The conditions of the linear maps then need no linear system.
func setUp(p *program.Program, settings Settings) (setup *search.Setup, d *dilation.Dilation, err error) {
	if !settings.AllPairs && dilation.Rows(p) > fewLinearRows {
		d = dilation.New(p)
	}
	settings.AuditOnly = d != nil
	setup, err = search.NewSetup(p, settings)
	return setup, d, err
}

// searchBracket searches in double precision: on the dilation if there is one, and on the model itself if that is not enough.
func (p *plan) searchBracket(ctx context.Context, first *system.System, d *dilation.Dilation) {
	var lifted *search.Search
	if d != nil {
		lifted = p.searchDilation(ctx, d)
	}
	if lifted != nil {
		if p.double, p.pairs = lifted, lifted.Pairs.Chosen(); lifted.IsTight() || ctx.Err() != nil {
			return
		}
	}
	if p.searchInDouble(ctx, first); lifted == nil {
		return
	}
	s := p.double
	if s.Offer(lifted.Lower, lifted.Witness); lifted.Upper < s.Upper {
		s.Upper, s.Proof, s.ProofRound = lifted.Upper, lifted.Proof, lifted.ProofRound
	}
}

// searchDilation returns the bracket that a dilation gives, as audited on the model itself, or nil.
func (p *plan) searchDilation(ctx context.Context, d *dilation.Dilation) *search.Search {
	options := p.Options
	options.AuditOnly = false
	setup, err := search.NewSetup(d.Program, options)
	if err != nil {
		return nil
	}
	inner := &plan{Setup: setup, resolution: p.resolution, judge: p.judge}
	inner.searchInDouble(ctx, setup.First.System())
	found := inner.double
	if p.Stats = inner.Stats; found.Witness == nil || found.Proof == nil {
		return nil
	}
	s := search.New(p.NewProblem(), search.Settings{})
	s.Pairs.Add(inner.pairs)
	sys := s.System()
	reduced := presolve.Reduce(sys, s.Units.Coordinates)
	if reduced.Conflict != nil {
		return nil
	}
	if s.Proof = d.Proof(found.Proof, sys, reduced.UnitPoint(len(reduced.Zeros))); s.Proof == nil {
		return nil
	}
	s.Halt, s.ValueUnit = found.Halt, found.ValueUnit
	s.Upper, s.ProofRound = s.Proof.Upper(), round.Unplayed(sys, reduced, s.Units, found.ValueUnit)

	witness, lossInMaps := d.Witness(found.Witness, s.Proof)
	lower := witness.Lower() - evidence.Caution*s.Pairs.Separate(witness).Loss
	// The other constraints have the values that they had in the dilation, where rounding in receding vectors was discounted.
	if found.Lower-lower <= samePoint*math.Abs(found.Lower) {
		lower = max(lower, found.Lower-evidence.Caution*lossInMaps)
	}
	if s.Offer(lower, witness); s.IsTight() {
		p.dilated = found
	}
	return s
}
