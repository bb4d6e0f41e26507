package sdp

import (
	"cmp"
	"context"
	"slices"

	"github.com/gopep/gopep/internal/wide"
)

// assemble sets the lower triangle of m to the Schur matrix of the blocks and of the inequalities with their weights.
func (c *wideCone) assemble(ctx context.Context, a *wide.Arith, weights []float64, m wide.Matrix) error {
	for _, b := range c.blocks {
		a.Gram(b.inner, b.rows)
	}
	var column schurColumn
	for k := range m.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		c.atoms.Zero()
		own := c.byVariable[k]
		for _, b := range c.blocks {
			first, _ := slices.BinarySearchFunc(own, b.firstAtom, func(e coefficient, atom int) int { return cmp.Compare(e.index, atom) })
			last := first
			for last < len(own) && own[last].index < b.firstAtom+len(b.pairs) {
				last++
			}
			column.pairWith(a, b, own[first:last], k, c.atoms[b.firstAtom:])
		}
		c.weighRows(a, k, weights)
		c.gather(a, m.Row(k)[:k+1])
	}
	return nil
}

// addEqualities adds Σ weight²·row·row' to the lower triangle of m.
func (c *wideCone) addEqualities(a *wide.Arith, weights []float64, m wide.Matrix) {
	var w wide.Float
	for i, weight := range weights {
		addOuterProductOf(a, c.byAtom[c.inequalities+i], w.SetFloat64(weight), m)
	}
}

// addOuterProductOf adds weight²·v·v' to the lower triangle of m. Entries of v beyond its order are left out.
func addOuterProductOf(a *wide.Arith, v []coefficient, weight *wide.Float, m wide.Matrix) {
	var factor wide.Float
	for _, e := range v {
		a.Mul(&factor, a.Mul(&factor, weight, weight), e.value)
		for _, f := range v {
			if f.index <= e.index && e.index < m.Rows {
				a.Add(m.At(e.index, f.index))
				a.AddProduct(&factor, f.value)
				a.Store(m.At(e.index, f.index))
			}
		}
	}
}

// weighRows adds to each inequality's atom its squared weight times its coefficient of variable k.
func (c *wideCone) weighRows(a *wide.Arith, k int, weights []float64) {
	var w wide.Float
	for _, e := range c.byVariable[k] {
		if e.index < len(weights) {
			a.Mul(&w, w.SetFloat64(weights[e.index]), &w)
			a.Add(&c.atoms[e.index])
			a.AddProduct(&w, e.value)
			a.Store(&c.atoms[e.index])
		}
	}
}

// schurColumn writes one variable's matrix in a block as Σ uw' + wu', with one w for each of its u.
type schurColumn struct {
	lefts  []int
	images []wide.Vector // the products of each w with all the vectors
	halves wide.Vector
}

// pairWith sets out[q] to <Fk, (uv' + vu')/2> for the pairs of the variables up to k. Fk's own terms are sorted by u.
func (s *schurColumn) pairWith(a *wide.Arith, b *wideBlock, own []coefficient, k int, out wide.Vector) {
	if len(own) == 0 {
		return
	}
	s.lefts = s.lefts[:0]
	pairOf := func(e coefficient) pair { return b.pairs[e.index-b.firstAtom] }
	half := new(wide.Float).SetFloat64(0.5)
	for len(own) > 0 {
		u, count := pairOf(own[0]).u, 0
		for ; count < len(own) && pairOf(own[count]).u == u; count++ {
			if count == len(s.halves) {
				s.halves = append(s.halves, wide.Float{})
			}
			a.Mul(&s.halves[count], own[count].value, half)
		}
		if len(s.lefts) == len(s.images) {
			s.images = append(s.images, nil)
		}
		image := &s.images[len(s.lefts)]
		if len(*image) < b.inner.Rows {
			*image = make(wide.Vector, b.inner.Rows)
		}
		for j := range b.inner.Rows {
			for i, e := range own[:count] {
				a.AddProduct(&s.halves[i], b.inner.At(pairOf(e).v, j))
			}
			a.Store(&(*image)[j])
		}
		s.lefts, own = append(s.lefts, u), own[count:]
	}
	for q, p := range b.pairs {
		if p.firstVariable > k {
			break
		}
		for g, u := range s.lefts {
			a.AddProduct(b.inner.At(u, p.u), &s.images[g][p.v])
			a.AddProduct(b.inner.At(u, p.v), &s.images[g][p.u])
		}
		a.Store(&out[q])
	}
}
