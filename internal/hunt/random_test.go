package hunt

import (
	"context"
	"fmt"
	"math"
	"slices"
)

func randomFamilies() []family {
	return []family{
		solved("random/run", func(d dice) problem { return randomModel(d).problem() }),
		varied("random/dropped", dropAssumption),
		varied("random/larger", enlargeMeasure),
		varied("random/redundant", addRedundancy),
		varied("random/rescaled", rescale),
		varied("random/shifted", shiftOrigin),
		varied("random/reordered", reorder),
	}
}

// A relation turns what is known of one script's value into what is known of another's.
type relation func(truth) truth

func same(t truth) truth    { return t }
func noLower(t truth) truth { return within(t.low, math.Inf(1)) }

type twin struct {
	script   string
	relation relation
}

// varied is the family that solves a random model before and after a change.
func varied(name string, change func(*model) relation) family {
	return family{name, func(ctx context.Context, d dice) []answer {
		m := randomModel(d)
		original := m.problem()
		relation := change(m)
		return compare(ctx, original, twin{m.script(), relation})
	}}
}

// compare holds the twin to the original's truth and result. If the two results disagree, either may be the wrong one.
func compare(ctx context.Context, original problem, other twin) []answer {
	first, result := original.solve(ctx)
	known := original.truth
	if first.fault == "" {
		said := stated(result)
		known = within(max(known.low, said.low), min(known.high, said.high))
	}
	second, _ := problem{other.script, other.relation(known)}.solve(ctx)
	second.expected += " by its twin"
	return []answer{first, second}
}

func dropAssumption(m *model) relation {
	i := m.IntN(len(m.assumptions))
	if m.oneIn(2) {
		m.assumptions = slices.Delete(m.assumptions, i, i+1)
	} else {
		m.assumptions[i].relation = "<="
		m.assumptions[i].bound = m.assumptions[i].bound.mul(m.magnitude(-8, 4).plus1())
	}
	return noLower
}

func enlargeMeasure(m *model) relation {
	if len(m.measures) > 1 && m.oneIn(2) {
		// A sample that only the dropped measure takes can restrict the model, so it may go too.
		m.measures = m.measures[:1]
		return noLower
	}
	square := pick(m.dice, m.iterates...).minus(pick(m.dice, m.xs, m.last())).sq()
	m.measures[0] = m.measures[0].plus(m.magnitude(-12, 1), square)
	return noLower
}

func addRedundancy(m *model) relation {
	a, b := pick(m.dice, m.assumptions...), pick(m.dice, m.assumptions...)
	factor, loose := m.magnitude(-8, 8), m.among("1e6 1e12 1e20")
	choices := []assumption{
		a,
		{fmt.Sprintf("%v * (%s)", factor, a.scalar), a.relation, a.bound.mul(factor)},
		{a.scalar, "<=", a.bound.mul(m.magnitude(-15, -1).plus1())},
		{a.scalar, "<=", a.bound.mul(loose)},
		{a.scalar + " + " + b.scalar, "<=", a.bound.add(b.bound)},
		{"-" + m.last().minus(m.xs).sq().text, "<=", pick(m.dice, whole(0), loose)},
		{`sq(point("unused"))`, "<=", loose},
	}
	if m.bounded {
		// The steps together multiply a distance by less than 1e8.
		far := whole(10).pow(m.between(20, 30))
		choices = append(choices, assumption{m.last().minus(m.xs).sq().text, "<=", far}, assumption{m.measures[0].text, "<=", far})
	}
	if !m.anchored {
		// A translation takes the solution to the origin.
		choices = append(choices, assumption{"sq(xs)", "<=", loose})
	}
	m.assumptions = append(m.assumptions, pick(m.dice, choices...))
	return same
}

func rescale(m *model) relation {
	m.L, m.R = m.magnitude(-6, 6), m.magnitude(-6, 6)
	factor := m.L.pow(m.power).mul(m.R.sq()).float()
	return func(t truth) truth {
		if t.high == finite {
			return within(t.low*factor, finite)
		}
		return within(t.low*factor, t.high*factor)
	}
}

// shiftOrigin writes the first point in other coordinates, or fixes where the solution lies.
func shiftOrigin(m *model) relation {
	starts := []string{
		`x0 = xs + point("offset")`,
		fmt.Sprintf(`x0 = xs + %v * point("offset")`, m.magnitude(-6, 6)),
		fmt.Sprintf(`x0 = point("a") + %v * point("b")`, m.hundredths(-200, 200)),
		fmt.Sprintf(`x0 = point("a") - %v * xs`, m.magnitude(-3, 3)),
	}
	if m.anchored || m.oneIn(2) {
		m.start[1] = pick(m.dice, starts...)
		return same
	}
	m.assumptions = append(m.assumptions, assumption{pick(m.dice, "sq(xs)", "sq(x0)"), "==", pick(m.dice, whole(0), m.magnitude(-2, 12))})
	return same
}

func reorder(m *model) relation {
	slices.Reverse(m.declarations)
	slices.Reverse(m.start)
	slices.Reverse(m.measures)
	m.Shuffle(len(m.assumptions), func(i, j int) { m.assumptions[i], m.assumptions[j] = m.assumptions[j], m.assumptions[i] })
	m.assumeFirst = false
	return same
}
