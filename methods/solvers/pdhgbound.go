package solvers

import "math"

// pdhgBound accumulates the theorems of Rasch and Chambolle, which all read
//
//	T gap <= (|x0 - x*| + sqrt(τ0/σ0) |y0 - y*| + 2A + sqrt(2B))² / (2 τ0)
//
// with T the sum of the ergodic weights. The sums are kept relative to the
// latest weight w, which grows geometrically in the Linear variant.
//
// Four points depart from the manuscript hal-02489330 (see docs/theorems.md):
//   - Theorem 7 needs τ Lf + τσθ |K|² <= 1, with θ and not θ².
//   - In Theorems 5 and 7 the factors sqrt(τN/σN) and θ^(N/2) of A belong inside
//     the sum, at each error's own step: an early error does not fade with N.
//   - The κ of Corollary 5 is στε |K|², as the error K s enters the dual step times σ.
//   - An ε-subgradient of a strongly convex term can cost more than ε. What the proofs then give is
//     (r + sqrt(2S))² in place of the square above, with r <- a + sqrt(r² + a² + 2b) for each step's
//     terms a and b of A and B, and S the part of B from those terms. The larger square is taken.
type pdhgBound struct {
	method       PDHG
	applies      bool
	distX, distY float64 // distY includes its factor sqrt(τ0/σ0).
	total        float64 // T/w
	scale        float64 // 1/sqrt(w)
	a, b         float64 // A/sqrt(w) and B/w
	radius, s    float64 // r/sqrt(w) and S/w
	gradErrors   bool
}

func newPDHGBound(m PDHG, l *loop) pdhgBound {
	coupling := m.Tau * m.Sigma * sq(m.NormK)
	applies := m.NormK > 0 && (m.F == nil || m.Lf > 0) && (m.Notion != Type0 || m.ExactCentre)
	switch m.Variant {
	case DualAccelerated:
		applies = applies && m.F == nil
	case Linear:
		coupling /= 1 + m.Gamma*m.Tau
		applies = applies && atMost(m.Gamma*m.Tau, m.Mu*m.Sigma)
	}
	distY := math.Sqrt(m.Tau/m.Sigma) * l.distY
	return pdhgBound{
		method: m, applies: applies && atMost(m.Tau*m.Lf+coupling, 1),
		distX: l.distX, distY: distY, radius: math.Hypot(l.distX, distY), scale: 1,
	}
}

// add records a step of length tau, and returns the share of the new iterate in
// the average and the bound on the gap. The next weight is w/theta.
func (p *pdhgBound) add(e stepErrors, tau, theta float64) (share, bound float64) {
	m := &p.method
	shift, primalLoss := e.grad, e.eps
	switch m.Notion {
	case Type1:
		shift += math.Sqrt(2 * e.eps / tau)
	case Type3:
		shift, primalLoss = shift+math.Sqrt(2*e.eps/tau), 0
	case Type0:
		shift, primalLoss = m.NormK*math.Sqrt(2*m.Sigma*e.eps), 0
	}
	loss := primalLoss + e.delta
	printedLoss, strongLoss := loss, 0.0
	switch m.Variant {
	case PrimalAccelerated:
		shift, printedLoss, strongLoss = shift*theta*p.scale, 2*loss, primalLoss
	case DualAccelerated:
		shift, printedLoss, strongLoss = shift/p.scale, 2*loss, e.delta
	case Linear:
		shift, strongLoss = shift*math.Sqrt(theta), loss
	}
	a := m.Tau * shift
	p.total, p.a, p.b = p.total+1, p.a+a, p.b+m.Tau*printedLoss
	p.radius, p.s = a+math.Sqrt(sq(p.radius)+sq(a)+2*m.Tau*loss), p.s+m.Tau*strongLoss
	p.gradErrors = p.gradErrors || e.grad > 0

	bound = sq(max(p.scale*(p.distX+p.distY)+2*p.a+math.Sqrt(2*p.b), p.radius+math.Sqrt(2*p.s)))
	if m.Variant == Basic && m.F == nil && m.Notion == Type2 && !p.gradErrors {
		bound = sq(p.distX) + sq(p.distY) + 2*p.b // Theorem 3.
	}
	share, bound = 1/p.total, bound/(2*m.Tau*p.total)
	root := math.Sqrt(theta)
	p.total, p.b, p.s = p.total*theta, p.b*theta, p.s*theta
	p.scale, p.a, p.radius = p.scale*root, p.a*root, p.radius*root
	return share, bound
}
