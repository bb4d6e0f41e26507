package proof_test

import (
	"encoding/json"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
	"github.com/gopep/gopep/pep/script"
)

func checked(t *testing.T, file string) *proof.Proof {
	t.Helper()
	p, err := proof.Check(strings.NewReader(file))
	require.NoError(t, err)
	return p
}

func scripted(t *testing.T, source string) *pep.Model {
	t.Helper()
	s, err := script.Parse("test.star", []byte(source), script.Files{})
	require.NoError(t, err)
	run, err := s.Run(t.Context(), script.Options{})
	require.NoError(t, err)
	return run.Model
}

const oneStep = `
h = smooth_convex(1)
start = point()
best = h.minimizer()
assume(2 - 2*sq(best) >= 2*dot(start, start - 2*best))
measure(h(start - h.grad(start)) - h(best))
`

func TestAgainstComparesTheMathematics(t *testing.T) {
	p := checked(t, stored(t, "proof-v1.json"))
	m, err := p.Against(scripted(t, oneStep))
	require.NoError(t, err)
	assert.Equal(t, &proof.Match{}, m)

	m, err = p.Against(scripted(t, replace(t, oneStep, ">=", "==")+`assume(h(2*start) <= 3, name = "more")`))
	require.NoError(t, err)
	assert.Equal(t, &proof.Match{UnusedAssumptions: []string{"more"}, UnusedSamples: 1}, m)

	for _, change := range [][]string{
		{"smooth_convex(1)", "smooth_convex(1 + 1e-30)"},
		{"smooth_convex(1)", "smooth(1)"},
		{"- h.grad", "- 1.0000000001*h.grad"},
		{"- h.grad", "- (1 + 1e-9*sqrt(2))*h.grad", "2 - 2*sq", "2.0000001 - 2*sq"},
		{"h.minimizer()", "point()"},
		{"2 - 2*sq", "3 - 2*sq"},
		{">=", "<="},
		{"assume", "# "},
		{"- h(best)", "- h(start)"},
		{"- h(best)", "- h(best) + 1"},
		{"measure(", "measure(sq(start))\nmeasure("},
	} {
		_, err := p.Against(scripted(t, replace(t, oneStep, change...)))
		assert.ErrorIs(t, err, proof.ErrMismatch, change[1])
	}
}

func TestAFileCannotPassByAddingHypotheses(t *testing.T) {
	for what, changes := range map[string][]string{
		"an unused assumption": {`"assumptions":[`, `"assumptions":[{"name":"a","lower":[[{"linear":{"f(x0)":"1"}}]]},`},
		"a contradiction": {
			`"assumptions":[`, `"assumptions":[{"name":"a","lower":[[{"constant":"-1"}]]},`,
			`"multipliers":[`, `"multipliers":[{"of":"a","weight":"1"},`, `"bound":"1/6"`, `"bound":"0"`,
		},
		"an equality":     {`"lower":`, `"equality":true,"lower":`},
		"a sample":        {`"samples":[{`, `"samples":[{"name":"p","x":{"x0":"1"},"g":{},"f":{"f(x0)":"1"}},{`},
		"a sample, twice": {`"samples":[{`, `"samples":[{"name":"p","x":{"xs":"1"},"g":{},"f":{"f(xs)":"1"}},{`},
		"a function":      {`"functions":[`, `"functions":[{"name":"g","class":"convex","parameters":[],"domain":[0],"codomain":[0],"samples":[]},`},
	} {
		_, err := checked(t, edited(t, "proof-v1.json", changes...)).Against(modelOf(t, "gradient-descent N=1"))
		assert.ErrorIs(t, err, proof.ErrMismatch, what)
	}

	// Orthogonality is a hypothesis too, and so is a custom class's condition.
	const twoSpaces = "x = point()\ny = point(space = space('Y'))\nassume(sq(x) <= 1)\nassume(sq(y) <= 1)\nmeasure(sq(x) + sq(y))"
	p, err := proof.Prove(t.Context(), scripted(t, twoSpaces), proof.Options{})
	require.NoError(t, err)
	_, err = p.Against(scripted(t, replace(t, twoSpaces, "space = space('Y')", "")))
	require.ErrorIs(t, err, proof.ErrMismatch)

	model := modelOf(t, "weakly-convex.star")
	_, err = checked(t, stored(t, "proof-v1-custom.json")).Against(model)
	require.NoError(t, err)
	_, err = checked(t, edited(t, "proof-v1-custom.json", `"each":[`, `"each":[{"name":"a","lower":[[{"linear":{"fi":"1"}}]]},`)).Against(model)
	assert.ErrorIs(t, err, proof.ErrMismatch)
}

// scrambled shuffles every list of a file whose order means nothing, and permutes the names of its unknowns.
func scrambled(t *testing.T, file string, random *rand.Rand) string {
	f, err := certificate.Decode([]byte(file))
	require.NoError(t, err)
	names := f.Scalars
	for _, v := range f.Vectors {
		names = append(names, v.Name)
	}
	var swaps []string
	for i, j := range random.Perm(len(names)) {
		swaps = append(swaps, strconv.Quote(names[i]), strconv.Quote("u"+strconv.Itoa(j)))
	}
	shuffle(random, f.Vectors)
	shuffle(random, f.Functions)
	shuffle(random, f.Assumptions)
	shuffle(random, f.Measures)
	for _, function := range f.Functions {
		if function.Class != "linear" { // a matrix weight follows the order of the samples
			shuffle(random, function.Samples)
		}
	}
	text, err := json.Marshal(f)
	require.NoError(t, err)
	return strings.NewReplacer(swaps...).Replace(string(text))
}

func shuffle[T any](random *rand.Rand, items []T) {
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
}

func TestAgainstIgnoresNamesAndOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for command, other := range map[string]string{
		"gradient-descent N=8":  "gradient-descent N=9",
		"exact-line-search N=4": "exact-line-search N=4 mu=0.2",
		"chambolle-pock N=2":    "chambolle-pock N=1",
		"sgd n=8":               "sgd n=8 gamma=0.7",
		"subgradient N=3":       "subgradient N=4 gamma=0.5",
	} {
		p := checked(t, scrambled(t, fileOf(t, prove(t, command)), random))
		m, err := p.Against(modelOf(t, command))
		require.NoError(t, err, command)
		assert.Equal(t, &proof.Match{}, m, command)
		_, err = p.Against(modelOf(t, other))
		assert.ErrorContains(t, err, "about another problem: ", other)
	}
}

func TestARoundingIsNoExactMatch(t *testing.T) {
	for command, other := range map[string]string{"ogm N=3": "ogm N=3 L=1.0000001", "ori-ppa N=2": "ori-ppa N=2 sigma=0.5001"} {
		p := checked(t, replace(t, fileOf(t, prove(t, command)), `"rounded": true`, `"rounded": false`))
		m, err := p.Against(modelOf(t, command))
		require.NoError(t, err, command)
		assert.Positive(t, m.Rounding)
		assert.Less(t, m.Rounding, 1e-6)
		_, err = p.Against(modelOf(t, other))
		assert.ErrorIs(t, err, proof.ErrMismatch, other)
	}
	m, err := checked(t, stored(t, "proof-v1.json")).Against(modelOf(t, "gradient-descent N=1 gamma=1+1e-9*sqrt(2)"))
	require.NoError(t, err)
	assert.InEpsilon(t, 1.41e-9, m.Rounding, 0.01)
}
