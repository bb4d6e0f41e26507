package sdp_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/sdp"
)

// disguised returns a problem with a planted solution that need not be strictly complementary, and its value.
// The basis is ill conditioned, and the variables, rows and vectors have units, by up to so many orders.
func disguised(seed uint64, orders float64) (*conic.Problem, *big.Float) {
	r := rand.New(rand.NewPCG(seed, 1))
	normal := func() *big.Float { return num(r.NormFloat64()) }
	unit := func() *big.Float { return num(math.Pow(10, orders*(r.Float64()-0.5))) }
	random := func(n int) (v vector) {
		for range n {
			v = append(v, normal())
		}
		return v
	}
	n, m := 2+r.IntN(9), 1+r.IntN(12)
	rank := 1 + r.IntN(n-1) // Z is the identity on the first coordinates, and the slack on some of the others
	x, units := random(m), make(vector, m)
	for k := range units {
		units[k] = unit()
		x[k] = quo(x[k], units[k])
	}
	var basis []vector
	for range n {
		basis = append(basis, vector{}.plus(unit(), random(n)))
	}
	p := &conic.Problem{Objective: vector{}.plus(num(0), x), Blocks: []conic.Block{{Size: n}}}
	block := &p.Blocks[0]
	place := func(coordinates vector) int {
		var v vector
		for i, c := range coordinates {
			v = v.plus(c, basis[i])
		}
		block.Vectors = append(block.Vectors, v)
		return len(block.Vectors) - 1
	}
	for term := range 2 * m {
		k, u, v := term/2, random(n), random(n)
		t := conic.Term{Variable: k, U: place(u), V: place(v), Coef: units[k]}
		block.Terms = append(block.Terms, t, conic.Term{Variable: conic.Constant, U: t.U, V: t.V, Coef: mul(num(-1), mul(x[k], t.Coef))})
		p.Objective[k] = add(p.Objective[k], mul(t.Coef, u[:rank].dot(v)))
	}
	for i := rank + r.IntN(2); i < n; i++ {
		at := place(append(vector{}.plus(num(0), random(i)), num(1)))
		block.Terms = append(block.Terms, conic.Term{Variable: conic.Constant, U: at, V: at, Coef: num(1)})
	}
	for i := range r.IntN(6) {
		coefs, size := random(m), unit()
		for k := range coefs {
			coefs[k] = mul(mul(coefs[k], units[k]), size)
		}
		row := wideRow(sub(num(0), coefs.dot(x)), coefs...)
		if i%3 == 2 {
			row.Constant = add(row.Constant, mul(size, unit()))
		} else {
			p.Objective = vector(p.Objective).plus(quo(num(1), size), coefs)
		}
		if i%3 == 0 {
			p.Equalities = append(p.Equalities, row)
		} else {
			p.Inequalities = append(p.Inequalities, row)
		}
	}
	return p, vector(p.Objective).dot(x)
}

func TestLadderSeesThroughDisguises(t *testing.T) {
	for seed := range uint64(30) {
		orders := float64(seed % 3 * 10)
		p, want := disguised(seed, orders)
		s := load(t, p, testBits)
		s.Sealed(sealed.Key{}).DriveResiduals()
		// The error is of the first order, so it holds only once the residuals are small against the conditioning.
		stepUntil(t, s, func(p sdp.Progress) bool { return relativeError(1e-20)(p) && p.Residual < math.Pow(10, -20-3*orders) })
		primal, _ := s.Sealed(sealed.Key{}).Objectives()
		require.Less(t, size(sub(primal, want)), 4*s.Progress().Error, "seed %d", seed)
	}
}
