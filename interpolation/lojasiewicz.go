package interpolation

import "github.com/gopep/gopep/internal/form"

// Lojasiewicz returns necessary conditions for the L-smooth functions with
// f - f* <= |g|²/(2 mu). An alpha in (0, 2mu/(2L + mu)] adds the tighter
// inequality of Rubbens, Hendrickx and Taylor (2025); 0 leaves it out.
func Lojasiewicz(mu, L, alpha float64) Class { return lojasiewicz().New(mu, L, alpha) }

func lojasiewicz() Kind {
	return Kind{
		Name:       "lojasiewicz",
		Summary:    "L-smooth functions with f - f* <= |g|^2/(2 mu)",
		Parameters: []Parameter{{Name: "mu"}, {Name: "L"}, {Name: "alpha", Optional: true, domain: orZero}},
		traits:     form.Traits{SingleValued: true, Stationary: true, RelaxedFrom: 1},
		state: func(b *builder) {
			stateGradientDomination(b)
			b.require("smoothness", form.OrderedPairs, "A(i, j) <= 0")
			if !b.zero("alpha") {
				stateRefinedSmoothness(b)
			}
		},
	}
}

// LojasiewiczLMI is like [Lojasiewicz], with the tighter matrix inequalities of the same paper.
func LojasiewiczLMI(mu, L float64) Class { return lojasiewiczLMI().New(mu, L) }

func lojasiewiczLMI() Kind {
	return Kind{
		Name:       "lojasiewicz_lmi",
		Summary:    "the same, with tighter matrix inequalities",
		Parameters: []Parameter{{Name: "mu"}, {Name: "L"}},
		traits:     form.Traits{SingleValued: true, Stationary: true, RelaxedFrom: 1},
		state: func(b *builder) {
			stateGradientDomination(b)
			b.let("u", "-(2*L + mu)*A - 4*mu*p/(2*L + mu) - (P(i) - Q(j) - (L + 3*mu)*A)")
			b.let("w", "p - mu*q/(2*L + mu) - (L + mu)*A/2 + P(i)")
			// Two 2x2 matrices that share p and q, as one block-diagonal matrix.
			b.semidefinite("smoothness", form.OrderedPairs, []string{"p", "q"},
				"-(2*L + mu)*A",
				"p; q",
				"0; 0; u",
				"0; 0; w; q - P(i)")
		},
	}
}

func stateGradientDomination(b *builder) {
	b.atMostL("mu")
	b.require("descent", form.EachSample, "fi - fs >= sq(gi)/(2*L)")
	b.require("domination", form.EachSample, "fi - fs <= sq(gi)/(2*mu)")
	b.let("A", smoothLowerBound+" - (fi - fj)")
	b.let("P", "(L + mu)*(fi - fs - sq(gi)/(2*L))")
	b.let("Q", "(L - mu)*(fi - fs + sq(gi)/(2*L))")
}

func stateRefinedSmoothness(b *builder) {
	// alpha <= 2mu/(2L + mu), or within rounding of it: the bound is the usual choice.
	limit := b.value("mu").Quo(b.value("L").Add(b.value("mu").Mul(form.Ratio(1, 2))))
	if excess := b.value("alpha").Quo(limit); excess.Cmp(form.Ratio(1e9+1, 1e9)) > 0 {
		b.fail("%s exceeds 2*mu/(2*L + mu)", "alpha")
	} else if excess.Cmp(form.Ratio(1, 1)) > 0 {
		b.scope.Parameters["alpha"] = limit
	}
	b.let("c", "alpha/((1 - alpha)*(2*mu - (L + mu)*alpha))")
	b.require("refined", form.OrderedPairs, "A(i, j) + c*((1 - alpha)*(1 - alpha)*P(i) - Q(j)) <= 0")
}
