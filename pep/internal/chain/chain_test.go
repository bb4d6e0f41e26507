package chain_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/internal/chain"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/solve"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
	"github.com/gopep/gopep/pep/script"
	"github.com/gopep/gopep/sdp"
)

func search(ctx context.Context, p *program.Program) *chain.Result {
	return chain.Search(ctx, p, chain.Settings{Share: math.Inf(1)})
}

// entry runs a catalogue entry, given as on the command line.
func entry(t *testing.T, line string) *script.Run {
	words, params := strings.Fields(line), map[string]string{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	s, err := methods.Open(words[0])
	require.NoError(t, err)
	run, err := s.Run(t.Context(), script.Options{Params: params})
	require.NoError(t, err)
	return run
}

func requireBracketMeets(t *testing.T, r *chain.Result, lower, upper float64) {
	outcome := r.Judge.Outcome()
	require.Equal(t, sdp.Optimal, outcome.Status)
	low, _ := outcome.Lower.Float64()
	high, _ := outcome.Upper.Float64()
	require.LessOrEqual(t, low, upper)
	require.GreaterOrEqual(t, high, lower)
}

func TestTheBracketHoldsTheTheoremsValue(t *testing.T) {
	for _, line := range []string{
		"gradient-descent N=500", "gradient-descent N=60 L=1e6", "gradient-descent N=61 gamma=0.001", "ogm N=300 L=1e-5",
		"proximal-point N=100 gamma=1000", "halpern N=200",
	} {
		t.Run(line, func(t *testing.T) {
			run := entry(t, line)
			require.True(t, run.Claim().Tight)
			requireBracketMeets(t, search(t.Context(), stagetest.Compile(t, run.Model)), run.Claim().Value, run.Claim().Value)
		})
	}
}

// These need a tilt, a full table of steps, several measures, a stitched witness and one of full rank.
func TestTheBracketMeetsThatOfTheOrdinarySearch(t *testing.T) {
	for _, name := range []string{"fista", "fixed-step", "gradient-descent-nonconvex", "krasnoselskii-mann", "inexact-ppa"} {
		t.Run(name, func(t *testing.T) {
			p := stagetest.Compile(t, entry(t, name+" N=20").Model)
			ordinary, err := solve.Solve(t.Context(), p, solve.Settings{})
			require.NoError(t, err)
			r := search(t.Context(), p)
			requireBracketMeets(t, r, ordinary.Lower, ordinary.Upper)
			assert.Less(t, stagetest.Violation(p, r.Witness), evidence.Tolerance*ordinary.Value)
		})
	}
}

// Many of these are no chains, and their neighbouring pairs give too large a value.
func TestRandomMethodsGetTheTrueValueOrNone(t *testing.T) {
	random, closed := rand.New(rand.NewPCG(1, 2)), 0
	const trials = 24
	for trial := range trials {
		m := pep.NewModel(pep.Options{})
		f := m.Function("f", interpolation.SmoothStronglyConvex(0.05*float64(random.IntN(2)), 1))
		x0 := m.Point("x0")
		x, previous, longest, momentum := x0, x0, 0.5+1.5*random.Float64(), 0.3*float64(random.IntN(3))
		for range 13 {
			y := x.AddScaled(momentum, x.Sub(previous))
			x, previous = y.AddScaled(-math.Ceil(8*longest*random.Float64())/8, f.Grad(y)), x
		}
		xs := f.Minimizer()
		m.Assume("start", gram.Sq(x0.Sub(xs)).AtMost(gram.Const(float64(1+trial))))
		m.Measure("gap", f.Value(x).Sub(f.Value(xs)))
		p := stagetest.Compile(t, m)
		if r := search(t.Context(), p); r.Witness != nil {
			full, err := solve.Solve(t.Context(), p, solve.Settings{AllPairs: true})
			require.NoError(t, err)
			requireBracketMeets(t, r, full.Lower, full.Upper)
			closed++
		}
	}
	assert.Greater(t, closed, trials/4)
	assert.Less(t, closed, trials)
}

func TestWhatIsNoChainGetsNoBounds(t *testing.T) {
	for line, isTried := range map[string]bool{
		"silver-steps N=31": true, "gradient-descent N=30 gamma=1.9": true, "conjugate-gradient N=30": false, "chambolle-pock N=10": false,
	} {
		r := search(t.Context(), stagetest.Compile(t, entry(t, line).Model))
		assert.Equal(t, isTried, r.Stats.Iterations > 0, line)
		assert.Nil(t, r.Witness, line)
		assert.True(t, r.Judge.Outcome().Upper.IsInf(), line)
	}
}

func TestTheAuditSeesAFaultInTheProof(t *testing.T) {
	p := stagetest.Compile(t, entry(t, "fista N=40").Model)
	r := search(t.Context(), p)
	value := r.Judge.Outcome().Value
	require.InEpsilon(t, value, evidence.AuditChain(p, r.Proof).Upper(), 1e-6)
	scaled := func(m dense.Matrix) dense.Matrix {
		m = m.Clone()
		dense.Scale(1.01, m.Data)
		return m
	}
	for name, spoil := range map[string]func(*evidence.ChainProof){
		"a lower bound":     func(c *evidence.ChainProof) { c.Weights[0] *= 0.999 },
		"a negative weight": func(c *evidence.ChainProof) { c.Weights[slices.Index(c.Weights, slices.Min(c.Weights))] *= -1 },
		"a larger weight":   func(c *evidence.ChainProof) { c.Weights[len(c.Weights)/2] += 0.01 },
		"another recursion": func(c *evidence.ChainProof) { c.Stages[20].Next = scaled(c.Stages[20].Next) },
		"no gauges":         func(c *evidence.ChainProof) { c.Gauges = nil },
	} {
		proof := *r.Proof
		proof.Weights, proof.Stages = slices.Clone(proof.Weights), slices.Clone(proof.Stages)
		spoil(&proof)
		assert.Greater(t, evidence.AuditChain(p, &proof).Upper(), value*(1+1e-5), name)
	}
}

// The points fold back, so each pair of neighbours holds and some far ones do not.
func TestTheAuditTestsEveryPair(t *testing.T) {
	const n = 40
	m := pep.NewModel(pep.Options{})
	f := m.Function("f", interpolation.Lipschitz(1))
	var outputs []gram.Vector
	for i := range n {
		outputs = append(outputs, f.Grad(m.Point(fmt.Sprint("x", i))))
	}
	m.Measure("spread", gram.Sq(outputs[n-1].Sub(outputs[0])))
	p := stagetest.Compile(t, m)
	audit := evidence.AuditChain(p, &evidence.ChainProof{Probe: &system.Point{Vectors: dense.New(2*n, 1)}})
	for _, fold := range []int{n, 3, 17, n - 2} {
		// From sample fold on the points turn back, and the outputs go on.
		point := &system.Point{Vectors: dense.New(2*n, 1)}
		for i := range n {
			point.Vectors.Set(2*i, 0, float64(min(i, 2*fold-i)))
			point.Vectors.Set(2*i+1, 0, float64(i))
		}
		if lower := audit.WithWitness(point).Lower(); fold == n {
			assert.InEpsilon(t, (n-1)*(n-1), lower, 1e-12)
		} else {
			assert.Less(t, lower, math.Pow(float64(2*fold-n+1), 2))
		}
	}
}
