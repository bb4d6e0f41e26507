package witness

import (
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/round"
	"github.com/gopep/gopep/pep/internal/search"
	"github.com/gopep/gopep/pep/internal/system"
)

// penalty is a nonnegative quantity that the witness should keep small, with its weight.
type penalty struct {
	system.Expr
	weight float64
}

// When a method has many worst cases, the solver returns their centre, and that violates ever new
// pairs. A small penalty picks an extreme worst case instead, of low rank.

// LeastChange seeks the worst case whose gradients change least, as on a linear piece.
func LeastChange(ctx context.Context, s *search.Search) {
	if s.Proof != nil && s.CanAfford() {
		seek(ctx, s, gradientPenalties(s, true))
	}
}

// LeastGradients seeks the worst case whose gradients are least.
func LeastGradients(ctx context.Context, s *search.Search) {
	if s.Proof != nil && s.CanAfford() {
		seek(ctx, s, gradientPenalties(s, false))
	}
}

// penalised is a search for the objective less some penalties, on behalf of another.
type penalised struct {
	*search.Search
	parent    *search.Search
	penalties []penalty
	objective system.Expr // before the penalties
}

// seek tunes the weights and adds cuts, a round at a time, until the parent's bracket is tight or progress ends.
func seek(ctx context.Context, s *search.Search, penalties []penalty) {
	w := &penalised{parent: s, penalties: penalties}
	w.Search = search.New(s.With(w.penalise), s.Aside(phase))
	w.Pairs = s.First.Clone()
	w.Pairs.Add(cuts.In(s.Store.Program, s.Proof.System))
	previous := math.Inf(1)
	for number := 1; number <= penaltyRounds && s.Halt != round.Stopped; number++ {
		w.Forget()
		r := w.NewRound(number, w.System())
		if r == nil {
			return
		}
		s.Spent += r.Flops
		if halt, isTooHeavy := w.tryWeights(ctx, r); isTooHeavy {
			continue
		} else if halt == round.Stalled {
			return
		}
		violated := w.Play(ctx, r, roughAccuracy)
		if len(violated) > 0 && w.Halt == round.Reached {
			violated = w.Play(ctx, r, accuracy)
		}
		if w.Halt == round.Stopped {
			s.Halt = round.Stopped
		}
		if w.Witness == nil {
			return
		}
		value, loss := w.offer()
		switch shortfall := s.Upper - value; {
		case s.IsTight():
			return
		case shortfall > loss: // the penalties cost more than the violations
			w.scaleWeights(min(leastLightening, math.Sqrt(aimedShortfall*math.Abs(s.Upper)/shortfall)))
		case loss > previous/leastProgress:
			return
		default:
			previous = loss
			w.reweigh(w.shares(w.Witness), mostRaise)
			w.Pairs.Add(cuts.IDs(cuts.Worst(violated)))
		}
	}
}

func (w *penalised) penalise(sys *system.System) {
	w.objective = sys.Objective
	for _, p := range w.penalties {
		sys.Objective = sys.Objective.Plus(-p.weight, p.Expr)
	}
}

// tryWeights solves roughly, and lightens the penalties if they are far too heavy. At worst they leave no value at all.
func (w *penalised) tryWeights(ctx context.Context, r *round.Round) (halt round.Halt, isTooHeavy bool) {
	nothing := penaltyShare * math.Abs(w.parent.Upper) / r.Scaled.ValueUnit
	r.Floor = min(r.Floor, nothing)
	halt = r.Advance(ctx, trialAccuracy)
	if now := r.Solver.Progress(); max(math.Abs(now.Primal), now.Error) <= nothing {
		w.scaleWeights(penaltyShare)
		return halt, true
	}
	if r.Floor = 0; halt != round.Reached {
		return halt, false
	}
	shares := w.shares(r.Audit())
	if isTooHeavy = slices.Max(append(shares, 0)) > tooHeavy; isTooHeavy {
		w.reweigh(shares, 1)
	}
	return halt, isTooHeavy
}

// offer gives the witness to the parent. It returns its value without the penalties, and what its violations take from that.
func (w *penalised) offer() (value, loss float64) {
	witness := *w.Witness
	witness.Primal, _, _ = witness.Evaluate(w.objective)
	loss = w.Witness.Primal - w.Lower
	w.parent.Offer(witness.Primal-loss, &witness)
	return witness.Primal, loss
}

// shares returns each penalty at the audited point, over what it should amount to.
func (w *penalised) shares(a *evidence.Audit) (shares []float64) {
	for _, p := range w.penalties {
		value, _, _ := a.Evaluate(p.Expr)
		shares = append(shares, p.weight*value/(penaltyShare*math.Abs(w.parent.Upper)))
	}
	return shares
}

// reweigh brings each share to 1, raising no weight more than so many times.
func (w *penalised) reweigh(shares []float64, times float64) {
	for i, share := range shares {
		w.penalties[i].weight /= max(share, 1/times)
	}
}

func (w *penalised) scaleWeights(factor float64) {
	for i := range w.penalties {
		w.penalties[i].weight *= factor
	}
}

// gradientPenalties returns, for each function, a sum of the squared gradients or of their squared changes, and
// one of the eps of eps-subgradients. Each term counts relative to its size at the centre. The weights
// start heavy, because the terms there are often swollen many thousand times.
func gradientPenalties(s *search.Search, changes bool) (penalties []penalty) {
	for _, f := range s.Store.Program.Functions {
		if f.Class.Linearity != form.Nonlinear {
			continue
		}
		var gradients, epsilons []gram.Scalar
		samples := f.Samples
		if changes {
			samples = awayFromSolutions(f)
		}
		for i, sample := range samples {
			if changes {
				sample.G = sample.G.Sub(samples[max(0, i-1)].G)
			}
			gradients, epsilons = append(gradients, gram.Sq(sample.G)), append(epsilons, sample.Eps)
		}
		for _, terms := range [][]gram.Scalar{gradients, epsilons} {
			if sum := relativeSum(s, terms); !sum.IsConstant() {
				penalties = append(penalties, penalty{sum, firstShare * math.Abs(s.Upper) / float64(len(terms))})
			}
		}
	}
	return penalties
}

// relativeSum divides each term by its size at the centre, or by the median size if that is larger.
func relativeSum(s *search.Search, terms []gram.Scalar) system.Expr {
	sizes := make([]float64, len(terms))
	for i, term := range terms {
		sizes[i] = s.Proof.Point.Scalar(term)
	}
	var sum gram.Scalar
	for i, term := range terms {
		if size := max(sizes[i], slices.Sorted(slices.Values(sizes))[len(sizes)/2]); size > 0 {
			sum = sum.AddScaled(1/size, term)
		}
	}
	return s.Store.Expr(sum)
}

func awayFromSolutions(f *program.Function) []program.Sample {
	return slices.DeleteFunc(slices.Clone(f.Samples), func(s program.Sample) bool { return s.Solution })
}
