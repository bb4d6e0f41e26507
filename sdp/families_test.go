package sdp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/sdp"
)

func entry(variable, i, j int, value float64) sdp.Term {
	if i != j {
		value *= 2
	}
	return sdp.Term{Variable: variable, U: i, V: j, Coef: value}
}

// filled returns the entries of the matrix whose entries are all the value.
func filled(variable, n int, value float64) (terms []sdp.Term) {
	for i := range n {
		for j := range i + 1 {
			terms = append(terms, entry(variable, i, j, value))
		}
	}
	return terms
}

// cut returns the relaxation of the largest cut of a cycle for a sign of 1, and minus that of the least for -1.
func cut(n int, sign float64) *sdp.Problem {
	p, b := &sdp.Problem{}, sdp.Block{Size: n}
	for i := range n {
		p.Objective = append(p.Objective, 1)
		b.Terms = append(b.Terms, entry(i, i, i, 1), entry(sdp.Constant, i, i, -sign/2), entry(sdp.Constant, i, (i+1)%n, sign/4))
	}
	p.Blocks = []sdp.Block{b}
	return p
}

// partition asks for halves of equal size, by an all-ones matrix that leaves the dual no interior.
func partition(n int) *sdp.Problem {
	p := cut(n, -1)
	p.Objective = append(p.Objective, 0)
	p.Blocks[0].Terms = append(filled(n, n, 1), p.Blocks[0].Terms...)
	return p
}

// theta has the Lovász number of a cycle as its value.
func theta(n int) *sdp.Problem {
	p, b := &sdp.Problem{Objective: make([]float64, n+1)}, sdp.Block{Size: n, Terms: filled(sdp.Constant, n, -1)}
	p.Objective[0] = 1
	for i := range n {
		b.Terms = append(b.Terms, entry(0, i, i, 1), entry(i+1, i, (i+1)%n, 1))
	}
	p.Blocks = []sdp.Block{b}
	return p
}

// lyapunov minimises the trace of P subject to -A'P - PA ⪰ I, whose solution makes that an equation.
// Each variable fills two rows of the block. The first variable is a dense one of full rank, held at 0.
func lyapunov(n int) (*sdp.Problem, float64) {
	random := rand.New(rand.NewPCG(5, 0))
	a, identity := mat.NewDense(n, n, normals(random, n*n)), mat.NewDense(n, n, nil)
	p, b := &sdp.Problem{Objective: make([]float64, 1+n*(n+1)/2), Equalities: []sdp.Row{row(0, 1)}}, sdp.Block{Size: n}
	for _, t := range filled(0, n, 1) {
		b.Terms = append(b.Terms, entry(0, t.U, t.V, random.NormFloat64()))
	}
	for i := range n {
		a.Set(i, i, a.At(i, i)-1.5*math.Sqrt(float64(n)))
		identity.Set(i, i, 1)
	}
	for i := range n {
		b.Terms = append(b.Terms, entry(sdp.Constant, i, i, -1))
		for j := range n {
			k := 1 + max(i, j)*(max(i, j)+1)/2 + min(i, j)
			p.Objective[k] = identity.At(i, j)
			for l := range n {
				b.Terms = append(b.Terms, sdp.Term{Variable: k, U: i, V: l, Coef: -2 * a.At(j, l)})
			}
		}
	}
	p.Blocks = []sdp.Block{b}
	var left, right mat.Dense
	var solution mat.VecDense
	left.Kronecker(a.T(), identity)
	right.Kronecker(identity, a.T())
	left.Add(&left, &right)
	ones := mat.NewVecDense(n*n, identity.RawMatrix().Data)
	if err := solution.SolveVec(&left, ones); err != nil {
		return p, math.NaN()
	}
	return p, -mat.Dot(&solution, ones)
}

func TestFamiliesWithKnownValues(t *testing.T) {
	control, trace := lyapunov(16)
	cos := func(turns float64) float64 { return math.Cos(math.Pi * turns) }
	for name, c := range map[string]struct {
		problem *sdp.Problem
		value   float64
	}{
		"largest cut":     {cut(201, 1), 201 * (1 + cos(1.0/201)) / 2},
		"equal partition": {partition(30), -30 * (1 - cos(2.0/30)) / 2},
		"Lovász number":   {theta(41), 41 * cos(1.0/41) / (1 + cos(1.0/41))},
		"control":         {control, trace},
	} {
		result := solve(t, c.problem)
		require.Equal(t, sdp.Optimal, result.Status, name)
		require.InEpsilon(t, c.value, result.Value, 1e-6, name)
		require.True(t, result.Lower <= c.value && c.value <= result.Upper, "%s: %v is outside [%v, %v]", name, c.value, result.Lower, result.Upper)
		require.Less(t, result.Iteration, 60, name)
	}
}
