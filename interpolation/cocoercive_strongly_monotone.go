package interpolation

import "github.com/gopep/gopep/internal/form"

// CocoerciveStronglyMonotone returns the mu-strongly monotone beta-cocoercive operators.
// From three samples on the conditions are only necessary (Ryu and others, 2020).
func CocoerciveStronglyMonotone(mu, beta float64) Class {
	return cocoerciveStronglyMonotone().New(mu, beta)
}

func cocoerciveStronglyMonotone() Kind {
	return Kind{
		Name:       "cocoercive_strongly_monotone",
		Summary:    "mu-strongly monotone beta-cocoercive operators",
		Parameters: []Parameter{{Name: "mu", domain: orZero}, {Name: "beta"}},
		traits:     form.Traits{Values: form.NoValues, SingleValued: true, RelaxedFrom: 3},
		state: func(b *builder) {
			if !stateCocoerciveLimit(b) {
				stateStrongMonotonicity(b)
				stateCocoercivity(b)
			}
		},
	}
}

// CocoerciveStronglyMonotoneLMI is like [CocoerciveStronglyMonotone], with the tighter
// matrix inequalities of Rubbens, Hendrickx and Taylor (2025).
func CocoerciveStronglyMonotoneLMI(mu, beta float64) Class {
	return cocoerciveStronglyMonotoneLMI().New(mu, beta)
}

func cocoerciveStronglyMonotoneLMI() Kind {
	return Kind{
		Name:       "cocoercive_strongly_monotone_lmi",
		Summary:    "the same, with tighter matrix inequalities",
		Parameters: []Parameter{{Name: "mu", domain: orZero}, {Name: "beta"}},
		traits:     form.Traits{Values: form.NoValues, SingleValued: true, RelaxedFrom: 3},
		state: func(b *builder) {
			if !stateCocoerciveLimit(b) {
				b.let("U", "mu*sq(xi - xj) - dot(gi - gj, xi - xj)")
				b.let("V", "beta*sq(gi - gj) - dot(gi - gj, xi - xj)")
				stateThreePoints(b, "-2*(1 - 2*beta*mu)")
			}
		},
	}
}

// stateCocoerciveLimit handles mu*beta >= 1, through the Lipschitz constant 1/beta.
func stateCocoerciveLimit(b *builder) bool {
	b.scope.Parameters["L"] = form.Ratio(1, 1).Quo(b.value("beta"))
	if b.value("mu").Cmp(b.value("L")) > 0 {
		b.fail("%s and %s have a product above 1, so the class is empty", "mu", "beta")
	}
	return stateMultipleOfIdentity(b)
}
