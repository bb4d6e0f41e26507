package lyapunov_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
	"gonum.org/v1/gonum/mat"

	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/lyapunov"
)

var (
	randomCases = flag.Int("rates", 8, "how many random methods TestRandomMethods tries")
	firstCase   = flag.Int("first-rate", 0, "the seed of the first of them")
)

// trial is a scheme with its parameters.
type trial struct {
	scheme
	params string
	L, q   float64
}

func newTrial(s scheme, random *rand.Rand) trial {
	draw := func(low, high float64) float64 {
		x, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", low*math.Pow(high/low, random.Float64())), 64)
		return x
	}
	c := trial{scheme: s, L: 1, q: draw(1e-3, 0.6)}
	switch random.IntN(12) {
	case 0:
		c.q = 0
	case 1:
		c.q = draw(1e-9, 1e-3)
	}
	c.params = fmt.Sprintf("a, b, r, w = %v, %v, %v, %v\n", draw(0.05, 2), 0.95-draw(0.05, 0.9), draw(0.05, 0.7), draw(0.2, 5))
	return c
}

// definitions defines step(s) on the list of the state. The oracles are to follow.
func (c trial) definitions() string {
	return fmt.Sprintf("L = %v\nmu = %v * L\n%sdef step(s):\n    [%s] = s\n    %s\n    return [%[4]s]\n",
		c.L, c.q, c.params, c.state, strings.ReplaceAll(c.body, "; ", "\n    "))
}

func (c trial) script(form disguise) string {
	var points []string
	for _, name := range strings.Split(c.state, ", ") {
		if points = append(points, "point()"); name == "dual" {
			points[len(points)-1] = `point("y0", Y)`
		}
	}
	return c.definitions() + c.problem + symbolicOracles + fmt.Sprintf(`
def size(s):
    [%s] = s
    return %s
s = [%s]
assume(size(s) <= 1)
t = s + [%s]
for k in range(N):
    t = state(%s)
    t = %s
    s = step(%s)
    t = s + [%s]
measure(size(s))`, c.state, c.measure, strings.Join(points, ", "), form.start, form.encode, form.decode, form.use, form.extra)
}

// disguise is another way to write the state t, which changes no rate.
type disguise struct{ name, start, encode, decode, use, extra string }

func plain() disguise { return disguise{name: "plain", encode: "t", decode: "t", use: "t"} }

// newDisguise needs the first two vectors of the state to lie in one space.
func newDisguise(random *rand.Rand, vectors int) disguise {
	d, pick := plain(), func(from ...string) string { return from[random.IntN(len(from))] }
	switch random.IntN(5) {
	case 0:
		d.name = "rescaled"
	case 1:
		d.name, d.start, d.use = "duplicated", "s[0]", pick("t[:-1]", "[(t[0] + t[-1]) / 2] + t[1:-1]", "[3 * t[0] - 2 * t[-1]] + t[1:-1]")
		d.extra = "s[0]"
	case 2:
		d.name, d.start, d.use = "unused", "point()", "t[:-1]"
		d.extra = pick("0.999", "1", "-1.5", "0") + " * t[-1]" + pick("", " + s[0]")
	case 3:
		d.name, d.start, d.use, d.extra = "second-space", `point("u0", space("U"))`, "t[:-1]", pick("t[-1]", "t[-1] / 2")
	default:
		scale, shear := pick("1", "-3", "0.01", "70"), pick("1", "-1", "0.3", "-7")
		d.name, d.encode, d.decode = "mixed", "["+scale+" * t[0]] + t[1:]", "[t[0] / "+scale+"] + t[1:]"
		if vectors > 1 {
			i := random.IntN(2)
			d.encode = fmt.Sprintf("[%s * t[%d] + %s * t[%d], t[%[4]d]] + t[2:]", scale, i, shear, 1-i)
			pair := [2]string{"t[1]", "t[1]"}
			pair[i] = fmt.Sprintf("(t[0] - %s * t[1]) / %s", shear, scale)
			d.decode = fmt.Sprintf("[%s, %s] + t[2:]", pair[0], pair[1])
		}
	}
	return d
}

// onQuadratics returns the slowest contraction of sq(x - xs) among some problems in one dimension, run on plain numbers.
func (c trial) onQuadratics(t *testing.T) (rate float64) {
	n := strings.Count(c.state, ",") + 1
	source := c.definitions() + numericOracles + fmt.Sprintf(`
matrices = []
for c1, c2, ch, gain, sigma in [(c1, c2, ch, g, s) for c1 in (mu, L) for c2 in (mu, L) for ch in (0, L) for g in (1 - r, 1 + r) for s in (0, 1)]:
    matrices.append([x for j in range(%d) for x in step([float(i == j) for i in range(%[1]d)])])`, n)
	globals, err := starlark.ExecFileOptions(&syntax.FileOptions{TopLevelControl: true, GlobalReassign: true}, &starlark.Thread{}, "numbers", source, nil)
	require.NoError(t, err)
	for matrix := range starlark.Elements(globals["matrices"].(*starlark.List)) {
		var entries []float64
		for entry := range starlark.Elements(matrix.(*starlark.List)) {
			x, _ := starlark.AsFloat(entry)
			entries = append(entries, x)
		}
		var eigen mat.Eigen
		var modes mat.CDense
		require.True(t, eigen.Factorize(mat.NewDense(n, n, entries).T(), mat.EigenRight))
		eigen.VectorsTo(&modes)
		for j, value := range eigen.Values(nil) {
			if cmplx.Abs(modes.At(0, j)) > 1e-6 {
				rate = max(rate, square(cmplx.Abs(value)))
			}
		}
	}
	return rate
}

// contraction returns the most that one step leaves of the measure.
func contraction(t *testing.T, m lyapunov.Method) float64 {
	model, err := m(pep.Options{}, 1)
	require.NoError(t, err)
	r, err := model.Solve(t.Context(), pep.Settings{})
	require.NoError(t, err)
	if r.Status != pep.Optimal {
		return math.Inf(1)
	}
	return r.Upper
}

// Each method is held to oracles that share nothing with the search: a run on numbers, a measure that contracts,
// and the same method with its state written otherwise.
func TestRandomMethods(t *testing.T) {
	const eigenvalueError = 1e-7 // of a double eigenvalue
	settings, statuses := lyapunov.Settings{History: 1, Steps: 4}, map[pep.Status]int{}
	for seed := *firstCase; seed < *firstCase+*randomCases; seed++ {
		random := rand.New(rand.NewPCG(uint64(seed), 13))
		c := newTrial(schemes[2*seed%len(schemes)], random)
		form := newDisguise(random, strings.Count(strings.TrimSuffix(c.state, ", dual"), ",")+1)
		t.Run(fmt.Sprint(seed, "-", c.name, "-", form.name), func(t *testing.T) {
			base := parse(t, c.script(plain()))
			atLeast, atMost := c.onQuadratics(t), contraction(t, base)
			if form.name == "rescaled" {
				c.L = []float64{1e-5, 0.03, 700, 1e6}[random.IntN(4)]
			}
			source := c.script(form)
			results := []*lyapunov.Result{find(t, base, settings), find(t, parse(t, source), settings)}
			for i, r := range results {
				statuses[r.Status]++
				t.Logf("%s: %v to %v; oracles %v to %v", r.Status, r.Lower, r.Rate, atLeast, atMost)
				assert.False(t, r.Rate < atLeast-eigenvalueError, "faster than on a quadratic")
				assert.False(t, r.Lower > atMost, "the measure is ruled out")
				assert.False(t, atMost < 1 && !(r.Rate <= atMost+1e-6), "slower than the measure")
				assert.False(t, r.Lower > results[1-i].Rate, "the other form's V is ruled out")
				assert.False(t, r.Status == lyapunov.None && results[1-i].Rate < 1, "the other form has a V")
			}
			if t.Failed() || results[0].Status == pep.Inaccurate || results[1].Status == pep.Inaccurate {
				t.Log(source)
			}
		})
	}
	t.Log(statuses)
	assert.LessOrEqual(t, statuses[pep.Inaccurate], *randomCases/5, "a tenth of the results are inaccurate")
}
