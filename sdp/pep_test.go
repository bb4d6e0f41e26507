package sdp_test

import (
	"math/big"

	"github.com/gopep/gopep/internal/conic"
)

// testBits is the precision of the tests' data.
const testBits = 1000

func num(x float64) *big.Float { return big.NewFloat(x).SetPrec(testBits + 64) }

func add(x, y *big.Float) *big.Float { return num(0).Add(x, y) }
func sub(x, y *big.Float) *big.Float { return num(0).Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return num(0).Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return num(0).Quo(x, y) }

func power(x *big.Float, n int) *big.Float {
	result := num(1)
	for range n {
		result = mul(result, x)
	}
	return result
}

type vector []*big.Float

// plus returns v + c·w.
func (v vector) plus(c *big.Float, w vector) vector {
	sum := make(vector, max(len(v), len(w)))
	for i := range sum {
		sum[i] = num(0)
		if i < len(v) {
			sum[i].Set(v[i])
		}
		if i < len(w) {
			sum[i] = add(sum[i], mul(c, w[i]))
		}
	}
	return sum
}

func (v vector) minus(w vector) vector { return v.plus(num(-1), w) }

// estimation builds a performance estimation problem whose variables are the multipliers.
type estimation struct {
	conic.Problem
	gram conic.Block
}

// sample is a point of a function. Its value is an equality's number, or -1 for the value 0 at the solution.
type sample struct {
	x, g  vector
	value int
}

func (e *estimation) basis() vector {
	v := make(vector, e.gram.Size+1)
	for i := range v {
		v[i] = num(0)
	}
	v[e.gram.Size] = num(1)
	e.gram.Size++
	return v
}

func (e *estimation) sample(x, g vector) sample {
	e.Equalities = append(e.Equalities, conic.Row{})
	return sample{x, g, len(e.Equalities) - 1}
}

// constraint starts constant + ... >= 0 and returns its multiplier.
func (e *estimation) constraint(constant *big.Float) int {
	k := len(e.Objective)
	e.Objective = append(e.Objective, constant)
	e.Inequalities = append(e.Inequalities, conic.Row{Entries: []conic.Entry{{Variable: k, Coef: num(1)}}})
	return k
}

// product adds c<u, v> to a constraint, or to the measure for conic.Constant.
func (e *estimation) product(k int, c *big.Float, u, v vector) {
	at := len(e.gram.Vectors)
	e.gram.Vectors = append(e.gram.Vectors, u, v)
	e.gram.Terms = append(e.gram.Terms, conic.Term{Variable: k, U: e.number(at), V: e.number(at + 1), Coef: num(0).Neg(c)})
}

// number returns the first vector that equals the given one.
func (e *estimation) number(at int) int {
	v := e.gram.Vectors[at]
search:
	for i, w := range e.gram.Vectors {
		if len(w) != len(v) {
			continue
		}
		for j := len(v) - 1; j >= 0; j-- {
			if v[j].Cmp(w[j]) != 0 {
				continue search
			}
		}
		return i
	}
	return at
}

// value adds c times a function value to a constraint, or to the measure.
func (e *estimation) value(k int, c float64, s sample) {
	switch {
	case s.value < 0:
	case k == conic.Constant:
		e.Equalities[s.value].Constant = num(-c)
	default:
		e.Equalities[s.value].Entries = append(e.Equalities[s.value].Entries, conic.Entry{Variable: k, Coef: num(-c)})
	}
}

// interpolate relates each sample to the first, which is the solution, and to its neighbours in time.
// The function is mu-strongly convex and 1-smooth, or just convex for a nil mu.
func (e *estimation) interpolate(mu *big.Float, samples []sample) {
	for i, p := range samples {
		for j, q := range samples {
			if i == j || min(i, j) > 0 && max(i-j, j-i) > 1 {
				continue
			}
			k := e.constraint(nil)
			e.value(k, 1, p)
			e.value(k, -1, q)
			sign, dx, dg := 1.0, p.x.minus(q.x), p.g.minus(q.g)
			if i < j {
				sign, dx, dg = -1, q.x.minus(p.x), q.g.minus(p.g)
			}
			e.product(k, num(-sign), q.g, dx)
			if mu != nil {
				e.product(k, num(-0.5), dg, dg)
			}
			if mu != nil && mu.Sign() > 0 {
				e.product(k, quo(mul(num(-0.5), mu), sub(num(1), mu)), dx.minus(dg), dx.minus(dg))
			}
		}
	}
}

// start returns a point at most 1 from the solution, which is the origin.
func (e *estimation) start() vector {
	x := e.basis()
	e.product(e.constraint(num(1)), num(-1), x, x)
	return x
}

func (e *estimation) problem() *conic.Problem {
	e.Blocks = []conic.Block{e.gram}
	return &e.Problem
}

// descent runs gradient descent and returns its samples, with one at the last point.
func (e *estimation) descent(n int, step *big.Float) []sample {
	samples, x := []sample{{value: -1}}, e.start()
	for range n + 1 {
		g := e.basis()
		samples, x = append(samples, e.sample(x, g)), x.plus(num(0).Neg(step), g)
	}
	return samples
}

// sublinear has the value 1/(4n+2).
func sublinear(n int) (*conic.Problem, *big.Float) {
	var e estimation
	samples := e.descent(n, num(1))
	e.interpolate(num(0), samples)
	e.value(conic.Constant, 1, samples[n+1])
	return e.problem(), quo(num(1), num(float64(4*n+2)))
}

// contraction has the value max(1 - step·mu, step - 1)^2n.
func contraction(n int, mu, step *big.Float) (*conic.Problem, *big.Float) {
	var e estimation
	samples := e.descent(n, step)
	e.interpolate(mu, samples[:n+1])
	e.Equalities, e.gram.Size = e.Equalities[:n], e.gram.Size-1
	e.product(conic.Constant, num(1), samples[n+1].x, samples[n+1].x)
	rate := sub(num(1), mul(step, mu))
	if other := sub(step, num(1)); other.Cmp(rate) > 0 {
		rate = other
	}
	return e.problem(), power(rate, 2*n)
}

// item is the information-theoretic exact method of Taylor and Drori, whose value is 1/(1 + mu·A[n]).
func item(n int, mu *big.Float) (*conic.Problem, *big.Float) {
	var e estimation
	one, z := num(1), e.start()
	samples, x, a, rest := []sample{{value: -1}}, z, num(0), sub(one, mu)
	for range n {
		root := num(0).Sqrt(mul(add(one, a), add(one, mul(mu, a))))
		next := quo(add(mul(add(one, mu), a), mul(num(2), add(one, root))), mul(rest, rest))
		beta := quo(a, mul(rest, next))
		delta := quo(sub(mul(mul(rest, rest), next), mul(add(one, mu), a)), mul(num(2), add(add(one, mu), mul(mu, a))))
		y, g := z.plus(beta, x.minus(z)), e.basis()
		samples = append(samples, e.sample(y, g))
		x, z, a = y.minus(g), z.plus(mul(mu, delta), y.minus(z)).plus(num(0).Neg(delta), g), next
	}
	e.interpolate(mu, samples)
	e.product(conic.Constant, one, z, z)
	return e.problem(), quo(one, add(one, mul(mu, a)))
}

// composite is the proximal gradient method, with a gradient at the solution that the constraints must cancel.
// Its value is (1 - mu)^2n.
func composite(n int, mu *big.Float) (*conic.Problem, *big.Float) {
	var e estimation
	x, slope := e.start(), e.basis()
	e.product(e.constraint(num(1)), num(-1), slope, slope)
	smooth, convex := []sample{{g: slope, value: -1}}, []sample{{g: vector{}.minus(slope), value: -1}}
	for range n {
		g, s := e.basis(), e.basis()
		smooth = append(smooth, e.sample(x, g))
		x = x.minus(g).minus(s)
		convex = append(convex, e.sample(x, s))
	}
	e.interpolate(mu, smooth)
	e.interpolate(nil, convex)
	e.product(conic.Constant, num(1), x, x)
	return e.problem(), power(sub(num(1), mu), 2*n)
}
