package sdp

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/wide"
)

// wideCone is the constraints in high precision, as one sparse matrix from the variables, with the constant last,
// to atoms. The atoms are the inequalities, then the equalities, then each block's pairs of vectors.
type wideCone struct {
	objective          wide.Vector
	inequalities       int
	byAtom, byVariable [][]coefficient
	blocks             []*wideBlock
	size               int // of a cone vector
	atoms              wide.Vector
}

// coefficient is an entry of the sparse matrix, with its other index.
type coefficient struct {
	index     int
	value     *wide.Float
	magnitude float64
}

// newWideCone keeps of p the variables and equalities that r keeps.
func newWideCone(p *conic.Problem, r *reduction) *wideCone {
	m := len(r.variables)
	c := &wideCone{objective: make(wide.Vector, m), inequalities: len(p.Inequalities), size: len(p.Inequalities), byVariable: make([][]coefficient, m+1)}
	number := map[int]int{conic.Constant: m}
	for k, old := range r.variables {
		number[old] = k
		c.objective[k].SetBig(p.Objective[old])
	}
	rows := slices.Clone(p.Inequalities)
	for _, i := range r.equalities {
		rows = append(rows, p.Equalities[i])
	}
	c.byAtom = make([][]coefficient, len(rows))
	for i, row := range rows {
		c.add(i, m, row.Constant)
		for _, e := range row.Entries {
			if k, kept := number[e.Variable]; kept {
				c.add(i, k, e.Coef)
			}
		}
	}
	for i, b := range p.Blocks {
		c.addBlock(b, r.problem.Blocks[i], number)
	}
	c.atoms = make(wide.Vector, len(c.byAtom))
	return c
}

func (c *wideCone) add(atom, variable int, value *big.Float) {
	if x := new(wide.Float).SetBig(value); x.Sign() != 0 {
		magnitude := math.Abs(x.Float64())
		c.byAtom[atom] = append(c.byAtom[atom], coefficient{variable, x, magnitude})
		c.byVariable[variable] = append(c.byVariable[variable], coefficient{atom, x, magnitude})
	}
}

func (c *wideCone) addBlock(b conic.Block, rounded Block, number map[int]int) {
	position, left, used := orderVectors(rounded)
	w := newWideBlock(b, position, left, used)
	w.offset, w.firstAtom = c.size, len(c.byAtom)
	c.blocks, c.size = append(c.blocks, w), c.size+b.Size*b.Size

	var terms []conic.Term
	for _, t := range b.Terms {
		if k, kept := number[t.Variable]; kept {
			terms = append(terms, conic.Term{Variable: k, U: min(position[t.U], position[t.V]), V: max(position[t.U], position[t.V]), Coef: t.Coef})
		}
	}
	slices.SortStableFunc(terms, func(s, t conic.Term) int { return cmp.Or(cmp.Compare(s.Variable, t.Variable), cmp.Compare(s.U, t.U)) })
	numberOfPair := map[[2]int]int{}
	for _, t := range terms {
		q, seen := numberOfPair[[2]int{t.U, t.V}]
		if !seen {
			q = len(w.pairs)
			numberOfPair[[2]int{t.U, t.V}] = q
			w.pairs, w.pairsOf[t.U], c.byAtom = append(w.pairs, pair{t.U, t.V, t.Variable}), append(w.pairsOf[t.U], q), append(c.byAtom, nil)
		}
		c.add(w.firstAtom+q, t.Variable, t.Coef)
	}
}

// addSparseDot adds the product of the coefficients with x to the running sum.
func addSparseDot(a *wide.Arith, coefficients []coefficient, x wide.Vector) {
	for _, e := range coefficients {
		a.AddProduct(e.value, &x[e.index])
	}
}

// apply sets z to Σ x[k] Fk, scaled, and y, unless nil, to the equalities at x. The last entry of x multiplies the constants.
func (c *wideCone) apply(a *wide.Arith, weights []float64, x, y, z wide.Vector) {
	for i, coefficients := range c.byAtom {
		addSparseDot(a, coefficients, x)
		a.Store(&c.atoms[i])
	}
	var w wide.Float
	for i, weight := range weights {
		a.Mul(&z[i], &c.atoms[i], w.SetFloat64(weight))
	}
	y.Set(c.atoms[c.inequalities:][:len(y)])
	for _, b := range c.blocks {
		b.apply(a, c.atoms[b.firstAtom:], b.view(z))
	}
}

// adjoint sets out to F'z + E'y, with the constants last. A nil y is zero.
func (c *wideCone) adjoint(a *wide.Arith, weights []float64, y, z, out wide.Vector) {
	var w wide.Float
	for i, weight := range weights {
		a.Mul(&c.atoms[i], &z[i], w.SetFloat64(weight))
	}
	c.atoms[c.inequalities:].Zero()
	c.atoms[c.inequalities:].Set(y)
	for _, b := range c.blocks {
		b.adjoint(a, b.view(z), c.atoms[b.firstAtom:])
	}
	c.gather(a, out)
}

// gather sets out[k] to the sum of the atoms, weighted by the coefficients of variable k.
func (c *wideCone) gather(a *wide.Arith, out wide.Vector) {
	for k := range out {
		addSparseDot(a, c.byVariable[k], c.atoms)
		a.Store(&out[k])
	}
}
