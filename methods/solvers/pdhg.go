package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Variant selects the step rule of PDHG.
type Variant int

const (
	// Basic keeps the steps fixed (Theorem 1, or 3 without F and with Type2).
	Basic Variant = iota
	// PrimalAccelerated uses Gamma, with θ = 1/sqrt(1 + Gamma τ) (Theorem 5).
	PrimalAccelerated
	// DualAccelerated uses Mu, with θ = 1/sqrt(1 + Mu σ) (Theorem 6).
	DualAccelerated
	// Linear uses both, with fixed steps and θ = 1/(1 + Gamma τ) (Theorem 7).
	Linear
)

// PDHG is the inexact primal-dual method of Rasch and Chambolle for the saddle
// point of L(x, y) = <Kx, y> + F(x) + G(x) - HConj(y).
// Bound is on L(Average.X, y*) - L(x*, Average.Y).
//
// With Notion Type0 it runs their scheme (51), in which the primal step comes
// first and y is extrapolated. That needs the Basic variant and no F.
type PDHG struct {
	K Operator
	// F may be nil.
	F        Gradient
	G, HConj InexactProximal
	Variant  Variant
	// Tau and Sigma are the first primal and dual steps.
	Tau, Sigma float64
	// Gamma and Mu are the strong convexity of G and HConj.
	Gamma, Mu float64
	// NormK and Lf, the Lipschitz constant of F', are needed only for the bound.
	NormK, Lf float64

	// The primal step is of this Notion, with gap <= τ Eps.
	// The dual step is of type 2, with gap <= σ Delta.
	Notion     Notion
	Eps, Delta Schedule
	// GradErr bounds the norm of the error in F's gradient.
	GradErr Schedule
	// Perturb, if set, fills e with an error to add to the gradient of step k.
	// The method checks it against GradErr.
	Perturb func(k int, e []float64)
	// ExactCentre makes the Type0 scheme ask for the exact proximal point in
	// Candidate.W and take it as the iterate, so that only the dual step sees the
	// error. Corollary 5 is proved for that form; without it there is no bound.
	ExactCentre bool
}

// Run looks for a saddle point from (x0, y0).
func (m PDHG) Run(ctx context.Context, x0, y0 []float64, s Settings) (Iterate, error) {
	l, err := newLoop(x0, y0, s, m.check()...)
	if err != nil {
		return Iterate{}, err
	}
	l.Average = Point{X: slices.Clone(x0), Y: slices.Clone(y0)}
	r := &pdhgRun{
		PDHG: m, loop: l, tau: m.Tau, sigma: m.Sigma, bound: newPDHGBound(m, l),
		primal: newProxStep(m.G, x0, m.Notion, s.Slack), dual: newProxStep(m.HConj, y0, Type2, s.Slack),
	}
	r.primal.allowed = func(*Candidate) float64 { return r.tau * r.errors.eps }
	r.dual.allowed = func(*Candidate) float64 { return r.sigma * r.errors.delta }
	step := r.dualFirst
	r.ahead, r.grad = slices.Clone(x0), like(x0)
	if m.Notion == Type0 {
		step, r.ahead = r.primalFirst, slices.Clone(y0)
		if m.ExactCentre {
			r.primal.W = like(x0)
		}
	}
	return l.run(ctx, func(k int) error {
		r.errors = stepErrors{eps: m.Eps.at(k), delta: m.Delta.at(k), grad: m.GradErr.at(k)}
		if err := r.errors.check(); err != nil {
			return err
		}
		return step(ctx, k)
	})
}

func (m PDHG) check() []error {
	return []error{
		needs("K, G and HConj", m.K != nil && m.G != nil && m.HConj != nil),
		needs("a known Variant", m.Variant >= Basic && m.Variant <= Linear),
		needs("a known Notion", m.Notion >= Type1 && m.Notion <= Type0),
		needs("the Basic variant and no gradient for Type0",
			m.Notion != Type0 || m.Variant == Basic && m.F == nil && m.Perturb == nil),
		positive("Tau", m.Tau), positive("Sigma", m.Sigma), nonNegative("Gamma", m.Gamma),
		nonNegative("Mu", m.Mu), nonNegative("NormK", m.NormK), nonNegative("Lf", m.Lf),
	}
}

type stepErrors struct{ eps, delta, grad float64 }

func (e stepErrors) check() error {
	return errors.Join(nonNegative("Eps", e.eps), nonNegative("Delta", e.delta), nonNegative("GradErr", e.grad))
}

type pdhgRun struct {
	PDHG
	loop         *loop
	primal, dual *proxStep
	tau, sigma   float64
	errors       stepErrors
	ahead        []float64 // The extrapolated x, or y for Type0.
	grad         []float64
	bound        pdhgBound
}

func (r *pdhgRun) dualFirst(ctx context.Context, k int) error {
	if err := r.dualStep(ctx, k, r.ahead); err != nil {
		return err
	}
	if err := r.primalStep(ctx, k, r.dual.X); err != nil {
		return err
	}
	theta := r.theta()
	toward(r.ahead, r.primal.X, r.loop.X, -theta)
	r.accept(r.primal.X, theta)
	switch r.Variant {
	case PrimalAccelerated:
		r.tau, r.sigma = r.tau*theta, r.sigma/theta
	case DualAccelerated:
		r.tau, r.sigma = r.tau/theta, r.sigma*theta
	}
	return nil
}

func (r *pdhgRun) primalFirst(ctx context.Context, k int) error {
	if err := r.primalStep(ctx, k, r.ahead); err != nil {
		return err
	}
	if err := r.dualStep(ctx, k, r.primal.X); err != nil {
		return err
	}
	toward(r.ahead, r.dual.X, r.loop.Y, -1)
	if r.ExactCentre {
		r.accept(r.primal.W, 1)
	} else {
		r.accept(r.primal.X, 1)
	}
	return nil
}

func (r *pdhgRun) dualStep(ctx context.Context, k int, x []float64) error {
	centre := r.dual.Centre
	r.K.Apply(centre, x)
	combine(centre, 1, r.loop.Y, r.sigma, centre)
	return r.dual.ask(ctx, k, r.sigma)
}

func (r *pdhgRun) primalStep(ctx context.Context, k int, y []float64) error {
	centre := r.primal.Centre
	r.K.Adjoint(centre, y)
	if r.F != nil {
		r.F.Grad(r.grad, r.loop.X)
		combine(centre, 1, centre, 1, r.grad)
	}
	if r.Perturb != nil {
		if err := r.perturb(k); err != nil {
			return err
		}
		combine(centre, 1, centre, 1, r.grad)
	}
	combine(centre, 1, r.loop.X, -r.tau, centre)
	return r.primal.ask(ctx, k, r.tau)
}

// perturb puts the caller's gradient error in r.grad.
func (r *pdhgRun) perturb(k int) error {
	clear(r.grad)
	r.Perturb(k, r.grad)
	var normSq float64
	for _, e := range r.grad {
		normSq += e * e
	}
	// The slack applies to the shift of the centre, τ e.
	if atMost(normSq, sq(r.errors.grad)+2*r.loop.Slack/sq(r.tau)) {
		return nil
	}
	return fmt.Errorf("%w: the gradient error has norm %g, above %g", ErrInadmissible, math.Sqrt(normSq), r.errors.grad)
}

// theta is the next extrapolation factor, and the ratio of this ergodic weight to the next.
func (r *pdhgRun) theta() float64 {
	switch r.Variant {
	case PrimalAccelerated:
		return 1 / math.Sqrt(1+r.Gamma*r.tau)
	case DualAccelerated:
		return 1 / math.Sqrt(1+r.Mu*r.sigma)
	case Linear:
		return 1 / (1 + r.Gamma*r.tau)
	}
	return 1
}

func (r *pdhgRun) accept(x []float64, theta float64) {
	l := r.loop
	copy(l.X, x)
	copy(l.Y, r.dual.X)
	l.Inner = r.primal.Inner + r.dual.Inner
	share, bound := r.bound.add(r.errors, r.tau, theta)
	toward(l.Average.X, l.Average.X, l.X, share)
	toward(l.Average.Y, l.Average.Y, l.Y, share)
	l.guarantee(r.bound.applies, bound)
}
