package methods_test

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

// catalogCase is a row of testdata/reference/catalog.json: the value of one of PEPit's worked problems.
type catalogCase struct {
	Method string
	Params map[string]json.RawMessage
	Value  float64
	// Unattained says that the supremum appears not to be attained, so that the solver may fall short of it.
	Unattained bool
}

func catalogCases(t testing.TB) (cases []catalogCase) {
	data, err := os.ReadFile("../testdata/reference/catalog.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &cases))
	return cases
}

func (c catalogCase) params() map[string]string {
	params := map[string]string{}
	for name, value := range c.Params {
		params[name] = strings.ReplaceAll(strings.Trim(string(value), `"`), " ", "")
	}
	return params
}

// commandLine names a case as it would be typed.
func commandLine(method string, params map[string]string) string {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		method += " " + name + "=" + params[name]
	}
	return method
}

func solveEntry(t *testing.T, method string, params map[string]string) (*script.Run, *pep.Result) {
	t.Helper()
	s, err := methods.Open(method)
	require.NoError(t, err)
	run, err := s.Run(t.Context(), script.Options{Params: params})
	require.NoError(t, err)
	result, err := run.Model.Solve(t.Context(), pep.Settings{})
	require.NoError(t, err)
	return run, result
}

// margin is what separates an optimal value from the truth: it is relative, except at 0.
func margin(truth float64) float64 {
	if truth == 0 {
		return 1e-6
	}
	return 2e-6 * math.Abs(truth)
}

func TestCatalogReferenceValues(t *testing.T) {
	cases := catalogCases(t)
	require.Len(t, cases, 123)
	for _, c := range cases {
		t.Run(commandLine(c.Method, c.params()), func(t *testing.T) {
			t.Parallel()
			run, result := solveEntry(t, c.Method, c.params())
			if c.Unattained && result.Status == pep.Inaccurate {
				assert.InEpsilon(t, c.Value, result.Value, 1e-3)
				return
			}
			require.Equal(t, pep.Optimal, result.Status, result.Reason)
			assert.InDelta(t, c.Value, result.Value, margin(c.Value))
			assertClaim(t, run.Claim(), result)
		})
	}
}

// assertClaim checks that the bracket does not lie above the claim, nor below it if the claim is tight.
func assertClaim(t *testing.T, claim *script.Claim, result *pep.Result) {
	t.Helper()
	if claim == nil {
		return
	}
	assert.LessOrEqual(t, result.Lower, claim.Value+margin(claim.Value), "the claim is refuted")
	if claim.Tight {
		assert.GreaterOrEqual(t, result.Upper, claim.Value-margin(claim.Value), "the claim is not tight")
	}
}

func TestEveryEntryAtItsDefaults(t *testing.T) {
	for _, entry := range methods.List() {
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			run, result := solveEntry(t, entry.Name, nil)
			if entry.Name == "halpern-inconsistent" && result.Status == pep.Inaccurate { // not attained
				assert.InEpsilon(t, result.Upper, result.Lower, 1e-3)
			} else {
				require.Equal(t, pep.Optimal, result.Status, result.Reason)
			}
			assertClaim(t, run.Claim(), result)
			for _, p := range run.Params {
				assert.NotEmpty(t, p.Doc, "the meaning of %s", p.Name)
			}
		})
	}
}

func TestEntriesHaveOneNameAndASummary(t *testing.T) {
	seen := map[string]bool{}
	for _, entry := range methods.List() {
		assert.False(t, seen[entry.Name], "%s is in two families", entry.Name)
		seen[entry.Name] = true
		s, err := methods.Open(entry.Name)
		require.NoError(t, err)
		assert.Regexp(t, `^\S.*\.$`, s.Summary(), entry.Name)
	}
	_, err := methods.Open("halpren")
	assert.ErrorContains(t, err, "halpern")
}
