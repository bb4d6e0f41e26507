package solve

import (
	"context"
	"slices"

	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// searchInDouble submits the bracket that double precision finds. Of any other status it can only give a hint, and the pairs that matter.
func (p *plan) searchInDouble(ctx context.Context, first *system.System) {
	s := search.New(p.NewProblem(), searchSettings("bound"))
	p.double, p.pairs = s, p.First.Chosen()
	if isCone := !slices.ContainsFunc(first.Constraints, system.Constraint.HasConstant); isCone {
		if p.First.IsPartial() {
			p.searchDirections(ctx)
		}
		return
	}
	s.Recession = round.Watch
	s.Run(ctx)
	if s.Halt == round.Ray || s.Halt == round.Stalled && s.Width() > narrow && !isTiny(s) {
		if p.searchDirections(ctx); p.seemsRay {
			return
		}
		// To the solver a huge finite value looks like a ray too.
		if s.Halt == round.Ray {
			s.Insist = true
			s.Run(ctx)
		}
	}
	if s.Halt != round.Conflict && (s.Halt != round.Vanishing || !p.isSmall()) {
		retry(ctx, s)
	}
	p.pairs = s.Pairs.Chosen()
	if s.Proof != nil {
		p.pairs = cuts.Union(p.First.Chosen(), cuts.In(p.Store.Program, s.Proof.System))
	}
	p.submitBracket(s)
}

func (p *plan) submitBracket(s *search.Search) {
	if s.Witness != nil {
		p.judge.SubmitWitness(s.Witness, s.Lower)
	}
	if s.Proof != nil {
		p.judge.SubmitProof(s.Proof)
	}
}

// searchDirections maximises the objective over the directions in which the feasible set is unbounded, with the trace at most 1.
func (p *plan) searchDirections(ctx context.Context) {
	s := search.New(p.NewProblem().With(func(sys *system.System) {
		sys.Homogenise()
		sys.BoundTrace(p.Guessed)
	}), searchSettings("ray"))
	s.Enough = func(r *search.Result) bool { return r.Halt == round.Ray || r.Lower > 0 && r.Width() < round.Resolved }
	s.Run(ctx)
	p.pairs, p.seemsRay = s.Pairs.Chosen(), s.Enough(&s.Result)
}
