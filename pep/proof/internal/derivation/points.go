package derivation

import (
	"cmp"
	"maps"
	"math/big"
	"slices"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// Limits on the effort spent on shorter formulas. Past them a vector is written in the unknowns.
const (
	maxPoints = 1000
	maxEffort = 20_000_000
)

// point is a name for a combination of the unknowns, of which first and last were declared first and last.
type point struct {
	certificate.Point
	first, last string
	used        bool
}

// collectPoints takes the names of the samples and of the file's points, unless they mean something else already.
func (w *writer) collectPoints() {
	var all []certificate.Point
	for _, f := range w.Functions {
		for _, s := range f.Samples {
			all = append(all, certificate.Point{Name: s.Name, X: s.X})
		}
	}
	for _, p := range append(all, w.Points...) {
		if w.taken[p.Name] || len(p.X) < 2 || len(w.points) == maxPoints {
			continue
		}
		if !slices.ContainsFunc(w.points, func(other point) bool { return w.afford(other.X) && equal(other.X, p.X) }) {
			unknowns := slices.SortedFunc(maps.Keys(p.X), func(a, b string) int { return w.order[a] - w.order[b] })
			w.points, w.taken[p.Name] = append(w.points, point{Point: p, first: unknowns[0], last: unknowns[len(unknowns)-1]}), true
		}
	}
	// Points that end with the same unknown come in the order in which the method made them.
	age := map[string]int{}
	for i, p := range w.Points {
		age[p.Name] = len(w.Points) - i
	}
	slices.SortStableFunc(w.points, func(a, b point) int { return cmp.Or(w.order[a.last]-w.order[b.last], age[b.Name]-age[a.Name]) })
}

// afford charges for a pass over c.
func (w *writer) afford(c certificate.Combination) bool {
	for _, coef := range c {
		if w.effort > maxEffort {
			return false
		}
		size := (coef.Rat().Num().BitLen() + coef.Rat().Denom().BitLen()) / 64
		w.effort += 10 + size*size/4
	}
	return true
}

// difference writes v as one point less another, as the classes' conditions have it, or returns nil.
func (w *writer) difference(v certificate.Combination) []summand {
	for i := 0; i < len(w.points) && len(v) > 0 && w.afford(v) && w.afford(w.points[i].X); i++ {
		for _, sign := range []*big.Rat{big.NewRat(1, 1), big.NewRat(-1, 1)} {
			if other := w.nameOf(subtract(w.points[i].X, sign, v)); other != "" {
				w.points[i].used = true
				return []summand{{sign, atom(w.points[i].Name)}, {new(big.Rat).Neg(sign), atom(other)}}
			}
		}
	}
	return nil
}

// nameOf returns the unknown or the point that v is, if any.
func (w *writer) nameOf(v certificate.Combination) string {
	if unknown := sole(v); unknown != "" {
		return unknown
	}
	w.effort += len(w.points)
	for i, p := range w.points {
		if len(p.X) == len(v) && w.afford(v) && equal(p.X, v) {
			w.points[i].used = true
			return p.Name
		}
	}
	return ""
}

// short writes v in few terms. A move is best shown as a difference of points, even if it is a single gradient.
func (w *writer) short(v certificate.Combination, isMove bool) []summand {
	for _, coef := range v {
		isMove = isMove || len(v) > 2 || coef.Rat().Num().CmpAbs(coef.Rat().Denom()) != 0
	}
	if isMove && (len(v) == 1 || w.nameOf(v) == "") {
		if summands := w.difference(v); summands != nil {
			return summands
		}
	}
	return w.abbreviate(v, len(w.points))
}

// abbreviate writes v with the first few points wherever that makes it shorter.
func (w *writer) abbreviate(v certificate.Combination, few int) (summands []summand) {
	for len(v) > 1 && w.effort <= maxEffort {
		w.effort += few
		var best *point
		var bestCoef *big.Rat
		shortest := v
		for i := few - 1; i >= 0 && len(shortest) > 0; i-- {
			p := &w.points[i]
			// A point removes at most its own number of terms.
			for _, at := range []string{p.last, p.first} {
				if _, shared := v[p.last]; !shared || len(v)-len(p.X) >= len(shortest) || p.X[at].Rat().Sign() == 0 || !w.afford(v) || !w.afford(p.X) {
					continue
				}
				coef := new(big.Rat).Quo(v[at].Rat(), p.X[at].Rat())
				if rest := subtract(v, coef, p.X); len(rest) < min(len(shortest), len(v)-1) {
					best, bestCoef, shortest = p, coef, rest
				}
			}
		}
		if best == nil {
			break
		}
		best.used, v, summands = true, shortest, append(summands, summand{bestCoef, atom(best.Name)})
	}
	return append(summands, w.terms(v)...)
}

func subtract(v certificate.Combination, coef *big.Rat, p certificate.Combination) certificate.Combination {
	rest := maps.Clone(v)
	for unknown, x := range p {
		difference := new(big.Rat).Mul(coef, x.Rat())
		if rest[unknown] = certificate.NewNumber(difference.Sub(v[unknown].Rat(), difference)); difference.Sign() == 0 {
			delete(rest, unknown)
		}
	}
	return rest
}

// definitions returns a line for each point that has been used, in terms of those before it.
func (w *writer) definitions() (lines Document) {
	for i := len(w.points) - 1; i >= 0; i-- {
		if p := w.points[i]; p.used {
			lines = append(lines, line{item, slices.Concat(atom(p.Name), sym("="), w.sum(w.abbreviate(p.X, i)))})
		}
	}
	slices.Reverse(lines)
	return lines
}
