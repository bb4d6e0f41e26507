package solvers

import (
	"context"
	"math"
	"slices"
)

// PartialPDHG is Algorithm 3 or 4 of Valkonen and Pock, for the saddle point of
// G1(x[:Split]) + G2(x[Split:]) + <Kx, y> - FConj(y), where only G1 is strongly
// convex. Bound is on |X[:Split] - x*[:Split]|² (their (4.12) with λ = 1).
//
// Algorithm 4 follows the derivation in section 4.4 of arXiv:1511.06566:
// ω~ = 1/sqrt(1 + a τ~²), and the dual step uses ω~.
type PartialPDHG struct {
	K Operator
	// G2 may be nil.
	G1, G2, FConj Proximal
	Split         int
	// Algorithm is 3 or 4.
	Algorithm int
	// Gamma is at most the strong convexity of G1; at most half of it for the
	// ergodic gap to converge.
	Gamma float64
	// Tau and TauPerp are the first steps on the two blocks. Delta is in (0, 1).
	Tau, TauPerp, Delta float64
	// Zeta, for Algorithm 3, defaults to 1/TauPerp². Q, for Algorithm 4, defaults to 1.
	Zeta, Q float64
	// NormKP is the norm of K on the first block, and defaults to NormK.
	NormK, NormKP float64
	// Dx and Dy are the theorem's limits on the distance of X[Split:] and Y from
	// the solution. Bound uses an iterate's true distance where that is larger.
	Dx, Dy float64
}

// Run looks for a saddle point from (x0, y0).
func (m PartialPDHG) Run(ctx context.Context, x0, y0 []float64, s Settings) (Iterate, error) {
	l, err := newLoop(x0, y0, s, m.check(len(x0))...)
	if err != nil {
		return Iterate{}, err
	}
	m.setDefaults()
	l.Average = Point{X: slices.Clone(x0), Y: slices.Clone(y0)}
	now := partialSteps{tau: m.Tau, perp: m.TauPerp, tilde: m.Tau}
	work, x, ascent, n := like(x0), like(x0), like(y0), m.Split
	var weightX, weightY, budget float64
	if s.Solution != nil {
		budget = m.initialEnergy(l, now)
	}
	return l.run(ctx, func(k int) error {
		next, omega, sigma := m.update(k, now)
		m.K.Adjoint(work, l.Y)
		combine(work[:n], 1, l.X[:n], -now.tau, work[:n])
		combine(work[n:], 1, l.X[n:], -now.perp, work[n:])
		m.G1.Prox(x[:n], work[:n], now.tau)
		proxOrCopy(m.G2, x[n:], work[n:], now.perp)
		toward(work, x, l.X, -omega)
		l.X, x = x, l.X
		m.K.Apply(ascent, work)
		combine(ascent, 1, l.Y, sigma, ascent)
		m.FConj.Prox(l.Y, ascent, sigma)

		weightX, weightY = weightX+1/now.tilde, weightY+1/next.tilde
		toward(l.Average.X, l.Average.X, l.X, 1/(now.tilde*weightX))
		toward(l.Average.Y, l.Average.Y, l.Y, 1/(next.tilde*weightY))
		if s.Solution != nil {
			budget += m.penalty(l, now, next)
		}
		l.guarantee(true, 2/m.Delta*next.tilde*next.tau*budget)
		now = next
		return nil
	})
}

func (m *PartialPDHG) check(size int) []error {
	return []error{
		needs("K, G1 and FConj", m.K != nil && m.G1 != nil && m.FConj != nil),
		needs("Algorithm 3 or 4", m.Algorithm == 3 || m.Algorithm == 4),
		needs("a Split within x0", m.Split >= 0 && m.Split <= size),
		nonNegative("Gamma", m.Gamma), positive("Tau", m.Tau), positive("TauPerp", m.TauPerp),
		positive("Delta", m.Delta), fraction("Delta", m.Delta), nonNegative("Zeta", m.Zeta), nonNegative("Q", m.Q),
		positive("NormK", m.NormK), nonNegative("NormKP", m.NormKP), nonNegative("Dx", m.Dx), nonNegative("Dy", m.Dy),
	}
}

func (m *PartialPDHG) setDefaults() {
	if m.Zeta == 0 {
		m.Zeta = 1 / sq(m.TauPerp)
	}
	if m.Q == 0 {
		m.Q = 1
	}
	if m.NormKP == 0 {
		m.NormKP = m.NormK
	}
}

// partialSteps are the paper's τ, τ⊥ and τ~.
type partialSteps struct{ tau, perp, tilde float64 }

// update returns the steps after step k, with that step's ω~ and σ.
func (m *PartialPDHG) update(k int, now partialSteps) (next partialSteps, omega, sigma float64) {
	if m.Algorithm == 3 {
		omega = 1 / math.Sqrt(1+2*m.Gamma*now.tau)
		c := 1 / (m.Zeta * sq(now.perp))
		next.perp = now.perp * ((1-c)*omega + math.Sqrt(sq((1-c)*omega)+4*c)) / 2
	} else {
		a := (math.Pow(float64(k+1), m.Q) - math.Pow(float64(k), m.Q)) / sq(m.Tau)
		omega = 1 / math.Sqrt(1+a*sq(now.tilde))
		next.perp = now.perp / omega
	}
	next.tau, next.tilde = now.tau/(omega*(1+2*m.Gamma*now.tau)), now.tilde*omega
	sigma = (1 - m.Delta) / (omega * m.coupling(now))
	return next, omega, sigma
}

// initialEnergy is C0 of (2.13).
func (m *PartialPDHG) initialEnergy(l *loop, first partialSteps) float64 {
	next, _, sigma := m.update(0, first)
	x, y, n := l.Solution.X, l.Solution.Y, m.Split
	dx, image := like(x), like(y)
	combine(dx, 1, l.X, -1, x)
	m.K.Apply(image, dx)
	primal := distSq(l.X[:n], x[:n])/first.tau + distSq(l.X[n:], x[n:])/first.perp
	for i, v := range image {
		primal -= 2 * v * (l.Y[i] - y[i])
	}
	return (primal/first.tilde + sq(l.distY)/(next.tilde*sigma)) / 2
}

// coupling bounds the norm of K T K', as in (4.7).
func (m *PartialPDHG) coupling(s partialSteps) float64 {
	return max(0, s.tau-s.perp)*sq(m.NormKP) + s.perp*sq(m.NormK)
}

// penalty is D of (4.13), the price of the missing strong convexity in one step.
// Proposition 4.1 needs (4.9c) whole. In Algorithm 4 its η is negative
// while τ exceeds τ⊥ and Gamma τ is small, and must then be paid for too.
func (m *PartialPDHG) penalty(l *loop, now, next partialSteps) float64 {
	growth := next.perp/next.tilde - now.perp/now.tilde
	dual := max(growth*sq(m.NormK), m.coupling(next)/next.tilde-m.coupling(now)/now.tilde)
	price := dual * max(sq(m.Dy), distSq(l.Y, l.Solution.Y)) / (1 - m.Delta)
	if m.Algorithm == 3 {
		price += growth * m.Zeta * max(sq(m.Dx), distSq(l.X[m.Split:], l.Solution.X[m.Split:]))
	}
	return price / 2
}
