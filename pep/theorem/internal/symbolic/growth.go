package symbolic

import "github.com/gopep/gopep/pep/theorem/internal/algebra"

// growth is how a list grows in the loop, by the same number of items in each iteration.
type growth struct {
	loop   *loop
	before int
	// first holds its items after the first iteration, added those of the step, and later those after the loop.
	first, added, later []value
	closed              bool
	summaries           map[string]*cell
}

func (r *run) grow(l *list, item value) {
	switch r.onlyInMethod(); {
	case r.stage == &r.first && l.entry == nil:
		if l.growth == nil {
			l.growth = &growth{loop: r.loop, before: len(l.items), summaries: map[string]*cell{}}
			r.loop.grown = append(r.loop.grown, l)
		}
		l.items = append(l.items, item)
		l.growth.first = l.items
	case r.stage == &r.step && l.growth != nil:
		l.growth.added = append(l.growth.added, item)
	case r.stage == &r.end && l.growth != nil:
		l.growth.later = append(l.growth.later, item)
	default:
		refuse("this list cannot be appended to on symbols")
	}
}

func (g *growth) size() frac {
	if g.loop.index == "" {
		return algebra.Int(int64(len(g.first)))
	}
	size := algebra.Int(int64(len(g.first) - g.before)).Mul(g.loop.done).Add(algebra.Int(int64(g.before)))
	if g.closed {
		return size.Add(algebra.Int(int64(len(g.later))))
	}
	return size.Add(algebra.Int(int64(len(g.added))))
}

// open forgets the items of the list. Its last one can still be read.
func (g *growth) open(r *run, l *list) {
	l.items, l.entry = nil, func(i frac) value {
		if !i.Add(one()).Equal(g.size()) {
			refuse("of a list that grows in the loop, only the last entry, the sum, the least and the length can be read")
		}
		return r.summary(g, "last", func(_, b value) value { return b })
	}
}

func (g *growth) close() {
	if g.closed = true; len(g.added) != len(g.first)-g.before {
		refuse("a list does not grow alike in each iteration")
	}
}

// summary returns the fold of a growing list, which joins the state.
func (r *run) summary(g *growth, name string, combine func(a, b value) value) value {
	if r.stage == &r.first {
		return fold(g.first, combine)
	}
	c := g.summaries[name]
	if c == nil {
		region := r.region
		r.region = r.loop.base
		c = &cell{name: name, first: fold(g.first, combine)}
		r.region = region
		c.next = func() value { return fold(append([]value{r.read(c)}, g.added...), combine) }
		g.summaries[name] = c
	}
	if g.closed {
		return fold(append([]value{r.read(c)}, g.later...), combine)
	}
	return fold(append([]value{r.read(c)}, g.added...), combine)
}
