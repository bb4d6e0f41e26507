package proof_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep/proof"
)

func storedBounds() map[string]string {
	return map[string]string{
		"proof-v1.json": "1/6", "proof-v1-custom.json": "1/3", "proof-v1-matrix.json": "106761/156250", "proof-v1-spaces.json": "100/99",
	}
}

func TestFilesOfVersion1Open(t *testing.T) {
	for name, bound := range storedBounds() {
		p, err := proof.Check(strings.NewReader(stored(t, name)))
		require.NoError(t, err, name)
		assert.Equal(t, bound, p.Bound().String())
	}
}

// edited returns a stored file without its white space, and with some changes.
func edited(t *testing.T, name string, changes ...string) string {
	t.Helper()
	var compact bytes.Buffer
	require.NoError(t, json.Compact(&compact, []byte(stored(t, name))))
	return replace(t, compact.String(), changes...)
}

func TestTamperedProofsAreInvalid(t *testing.T) {
	const plain, custom, matrix, spaces = "proof-v1.json", "proof-v1-custom.json", "proof-v1-matrix.json", "proof-v1-spaces.json"
	for _, c := range []struct{ what, file, old, new, reason string }{
		{"bound", plain, `"bound":"1/6"`, `"bound":"1/7"`, "more than the bound"},
		{"decimal bound", plain, `"bound":"1/6"`, `"bound":"0.16666666666666666666"`, "more than the bound"},
		{"multiplier", plain, `"weight":"1/2"`, `"weight":"1/3"`, "do not cancel"},
		{"smaller multiplier", plain, `"weight":"1/6"`, `"weight":"1/7"`, "not a sum of squares"},
		{"negative multiplier", plain, `"weight":"1/6"`, `"weight":"-1/6"`, "is negative"},
		{"measure's weight", plain, `"weight":"1/1"`, `"weight":"1/2"`, "add up to 1"},
		{"step size", plain, `"name":"x1","x":{"f'(x0)":"-1/1","x0":"1/1"},"g"`, `"name":"x1","x":{"f'(x0)":"-9/10","x0":"1/1"},"g"`, "not a sum of squares"},
		{"radius", plain, `"constant":"1/1"`, `"constant":"2/1"`, "more than the bound"},
		{"smoothness", plain, `"parameters":["1/1"]`, `"parameters":["1000001/1000000"]`, "not a sum of squares"},
		{"infinite smoothness", plain, `"parameters":["1/1"]`, `"parameters":["inf"]`, "not a sum of squares"},
		{"negative smoothness", plain, `"parameters":["1/1"]`, `"parameters":["-1"]`, "must be positive"},
		{"no parameter", plain, `"parameters":["1/1"]`, `"parameters":[]`, "got 0 parameters"},
		{"class", plain, `"smooth_convex"`, `"smooth"`, "not among the hypotheses"},
		{"no minimizer", plain, `"g":{}`, `"g":{"x0":"1"}`, "not a sum of squares"},
		{"sample", plain, `["xs","x0"]`, `["xs","x9"]`, "does not apply"},
		{"one sample twice", plain, `["xs","x0"]`, `["xs","xs"]`, "all the same"},
		{"eps", plain, `"g":{}`, `"g":{},"eps":{"f(x0)":"1"}`, "takes no eps"},
		{"adjoint", plain, `"g":{}`, `"g":{},"adjoint":true`, "has no adjoint"},
		{"subspace", plain, `"subspace":0`, `"subspace":1`, "not in the function's space"},
		{"custom condition", custom, `"coef":"1/2"`, `"coef":"1/1"`, "not a sum of squares"},
		{"custom values", custom, `"fi":"1/1"`, `"fi":"2/1"`, "do not cancel"},
		{"one measure too many", custom, `"weight":"1/2"`, `"weight":"1/1"`, "add up to 1"},
		{"matrix weight", matrix, `"matrix":[["`, `"matrix":[["-`, "not positive semidefinite"},
		{"empty class", matrix, `["1/5","1/1"]`, `["2","1"]`, "the class is empty"},
		{"weaker class", matrix, `["1/5","1/1"]`, `["1/6","1/1"]`, "auxiliary scalars"},
		{"no stationary sample", matrix, `"g":{}`, `"g":{"x0":"1"}`, "whose gradient is 0"},
		{"norm of the map", spaces, `["1/1","0/1"]`, `["11/10","0/1"]`, "not a sum of squares"},
		{"map's space", spaces, `"codomain":[1]`, `"codomain":[0]`, "not in the function's space"},
	} {
		_, err := proof.Check(strings.NewReader(edited(t, c.file, c.old, c.new)))
		assert.ErrorIs(t, err, proof.ErrInvalid, c.what)
		assert.ErrorContains(t, err, c.reason, c.what)
	}
}

// theorem returns a file that bounds a measure by 0, for the vectors x and y and the number t.
func theorem(measure, rest string) string {
	return `{"format":"gopep-proof","version":1,"bound":"0","scalars":["t"],
		"vectors":[{"name":"x","subspace":0},{"name":"y","subspace":0}],"measures":[{"name":"m","value":` + measure + `}],` + rest + `}`
}

func TestFalseTheoremsAreInvalid(t *testing.T) {
	const (
		once     = `"multipliers":[{"of":"m","weight":"1"}`
		positive = `"assumptions":[{"name":"a","lower":[[{"linear":{"t":"1"}}]]}],`
		twoByTwo = `"assumptions":[{"name":"a","lower":[[{"constant":"0"}],[{"linear":{"t":"0"}},{"linear":{"t":"1"}}]]}],`
		theT     = `{"linear":{"t":"1"}}`
	)
	for what, file := range map[string]string{
		"a zero diagonal":       theorem(`{"products":[{"coef":"1","u":{"x":"1"},"v":{"y":"1"}}]}`, once+`]`),
		"no measure":            theorem(theT, `"multipliers":[]`),
		"a free scalar":         theorem(theT, once+`]`),
		"a reversed assumption": theorem(theT, positive+once+`,{"of":"a","weight":"-1"}]`),
		"a reversed matrix":     theorem(theT, twoByTwo+once+`,{"of":"a","matrix":[["1"],["0","-1"]]}]`),
		"a part of a matrix":    theorem(theT, twoByTwo+once+`,{"of":"a","weight":"1"}]`),
		"the measure assumed":   theorem(theT, once+`,{"of":"m","samples":["x"],"weight":"-1"}]`),
	} {
		_, err := proof.Check(strings.NewReader(file))
		assert.ErrorIs(t, err, proof.ErrInvalid, what)
	}
	equality := replace(t, positive, `"lower"`, `"equality":true,"lower"`)
	_, err := proof.Check(strings.NewReader(theorem(theT, equality+once+`,{"of":"a","weight":"-1"}]`)))
	assert.NoError(t, err, "an equality takes a weight of either sign")
}

func TestALargerBoundIsStillProved(t *testing.T) {
	p, err := proof.Check(strings.NewReader(edited(t, "proof-v1.json", `"bound":"1/6"`, `"bound":"0.25"`)))
	require.NoError(t, err)
	assert.Equal(t, "1/4", p.Bound().String())
}

func TestDamagedFilesAreNotCalledInvalid(t *testing.T) {
	change := func(changes ...string) string { return edited(t, "proof-v1.json", changes...) }
	var manyVectors, longWeights strings.Builder
	for i := range 12 {
		fmt.Fprintf(&longWeights, `{"of":"sq(x0 - xs) <= 1","weight":"1/%s%d"},`, strings.Repeat("7", 19_000), i)
	}
	for i := range 1500 {
		fmt.Fprintf(&manyVectors, `{"name":"v%d","subspace":0},`, i)
	}
	for _, c := range []struct{ file, reason string }{
		{"", "not a proof file"},
		{"[]", "not a proof file"},
		{`{"bound":"1/6"}`, "not a proof file"},
		{change()[:500], "line 1"},
		{change() + "{}", "after top-level value"},
		{strings.Repeat("[", 20_000), "max depth"},
		{`{"format":"gopep-proof","version":1,"bound":"1"}`, "needs a bound, measures and multipliers"},
		{change(`"version":1`, `"version":2`), "version 2"},
		{change(`"bound":"1/6",`, ``), "needs a bound"},
		{change(`"bound":"1/6"`, `"bound":0.2`), `at "bound"`},
		{change(`"bound":"1/6"`, `"bound":"1/0"`), "not a fraction"},
		{change(`"bound":"1/6"`, `"bound":".-1"`), "not a fraction"},
		{change(`"bound":"1/6"`, `"bound":"1e999999999"`), "not a fraction"},
		{change(`"bound":"1/6"`, `"bound":"1/100","bound":"1/6"`), `"bound" appears twice`},
		{change(`"bound":"1/6"`, `"bound":"1/100","\u0062ound":"1/6"`), `"bound" appears twice`},
		{change(`"bound":"1/6"`, `"bound":"1/100","Bound":"1/6"`), `unknown field "Bound"`},
		{change(`"parameters":["1/1"]`, `"parameters":["9"],"parameterſ":["1"]`), "unknown field"},
		{change(`"x":{"xs":"1/1"}`, `"x":{"xs":"2","xs":"1"}`), `"xs" appears twice`},
		{change(`"x":{"xs":"1/1"}`, `"x":{"XS":"1"}`), `"XS" is not declared`},
		{change(`"note"`, `"inequalities"`), "unknown field"},
		{change(`"smooth_convex"`, `"magic"`), "unknown class"},
		{change(`"domain":[0]`, `"domain":[]`), "subspaces"},
		{change(`"scalars":[`, `"scalars":["xs",`), "both a vector and a scalar"},
		{change(`"scalars":[`, `"scalars":["∃1",`), "printable"},
		{change(`"scalars":[`, `"scalars":["a\nThen",`), "printable"},
		{change(`"name":"sq(x0 - xs) <= 1"`, `"name":"f(x1) - f(xs)"`), "both a measure and an assumption"},
		{change(`"weight":"1/6"`, `"weight":"1/6","matrix":[["1/6"]]`), "either a weight or"},
		{edited(t, "proof-v1-custom.json", `"operator":false`, `"operator":true`), "is not declared"},
		{change() + strings.Repeat(" ", proof.MaxBytes), "past the limit"},
		{change(`"bound":"1/6"`, `"bound":"`+strings.Repeat("7", 30_000)+`"`), "past the limit"},
		{change(`"domain":[0]`, `"domain":[`+strings.Repeat("0,", 1<<19)+`0]`), "past the limit"},
		{change(`"vectors":[`, `"vectors":[`+manyVectors.String()), "past the limit"},
		{change(`"multipliers":[`, `"multipliers":[`+longWeights.String()), "limit on the work"},
	} {
		_, err := proof.Check(strings.NewReader(c.file))
		assert.ErrorContains(t, err, c.reason)
		assert.NotErrorIs(t, err, proof.ErrInvalid, c.reason)
	}
}

// Whatever the file, there is no panic, and what is accepted can be printed.
func FuzzCheck(f *testing.F) {
	for name := range storedBounds() {
		f.Add(strings.Join(strings.Fields(stored(f, name)), " "))
	}
	model := modelOf(f, "gradient-descent N=1")
	f.Fuzz(func(t *testing.T, file string) {
		p, err := proof.Check(strings.NewReader(file))
		if err != nil {
			return
		}
		var outside struct{ Bound string }
		require.NoError(t, json.Unmarshal([]byte(file), &outside))
		if bound, ok := new(big.Rat).SetString(outside.Bound); ok && !strings.Contains("/"+strings.TrimLeft(outside.Bound, "+-"), "/0") {
			require.Zero(t, bound.Cmp(p.Bound()), "another reader sees the same bound")
		}
		for _, format := range []proof.Format{proof.Text, proof.LaTeX, proof.Markdown, proof.MathML} {
			_, err := p.Statement(format)
			require.NoError(t, err)
			_, err = p.Derivation(format)
			require.NoError(t, err)
		}
		_, err = p.Derivation(proof.SymPy)
		require.NoError(t, err)
		if m, err := p.Against(model); err == nil {
			require.Zero(t, m.Rounding)
			require.GreaterOrEqual(t, p.Bound().Cmp(big.NewRat(1, 6)), 0, "no proof about the model beats its worst case")
		}
	})
}
