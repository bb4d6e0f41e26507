package guess_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep/guess"
	"github.com/gopep/gopep/pep/script"
)

// valued returns a tiny problem whose worst case is the expression.
func valued(t *testing.T, expression, grid string) guess.Problem {
	t.Helper()
	s, err := script.Parse("valued.star", []byte(`
N = param("N", 1, min = 0, max = 20)
a = param("a", 0.5)
for k in range(N):
    pass
x = point("x")
assume(sq(x) <= 1)
measure(sq(x) - 1 + (`+expression+`))
`), script.Files{})
	require.NoError(t, err)
	return guess.Problem{Script: s, Grid: strings.Fields(grid)}
}

func TestCatalogue(t *testing.T) {
	for command, want := range map[string]string{
		"gradient-descent N=1..4 gamma=0.5,1": "1/(4*N*gamma + 2)",
		"halpern N=1..5":                      "4/(N + 1)**2",
		"fast-gradient-simple N=1..5":         "2/(N**2 + 5*N + 6)",
	} {
		words := strings.Fields(command)
		s, err := methods.Open(words[0])
		require.NoError(t, err)
		c, err := guess.Formula(t.Context(), guess.Problem{Script: s, Grid: words[1:]}, guess.Settings{})
		require.NoError(t, err, command)
		assert.Equal(t, want, c.Formula)
		require.Len(t, c.Checked, 2)
		for _, fitted := range c.Fitted {
			assert.NotEqual(t, fitted.Params["N"], c.Checked[0].Params["N"])
		}
	}
}

func TestKindsOfFormula(t *testing.T) {
	for _, c := range []struct{ value, grid, want string }{
		{"3", "N=1..3", "3"},
		{"a/(1 + a)", "a=1..5", "a/(a + 1)"},
		{"1/(N + 1)", "N=16,2,4,8,2", "1/(N + 1)"},
		{"1/sqrt(N + 1)", "N=1..5", "sqrt(1/(N + 1))"},
		{"-sqrt(N)", "N=1..5", "-sqrt(N)"},
		{"1/(N*N + 1)**2", "N=1..5", "(1/(N**2 + 1))**2"},
		{"0.95**(2*N)", "N=6..10", "(19/20)**(2*N)"},
		{"2**N/(N + 1)", "N=1..7", "2**N/(N + 1)"},
		{"1/(3*2**N - 1)", "N=1..6", "(1/2)**N/(3 - (1/2)**N)"},
		{"((1 - a)/(1 + a))**(2*N)", "N=1..4 a=0.1,0.2,0.5", "((1 - a)/(a + 1))**(2*N)"},
	} {
		found, err := guess.Formula(t.Context(), valued(t, c.value, c.grid), guess.Settings{})
		if assert.NoError(t, err, c.value) {
			assert.Equal(t, c.want, found.Formula)
		}
	}
}

func TestNoFormulaRatherThanAWrongOne(t *testing.T) {
	for _, c := range []struct{ value, grid, want string }{
		{"1/(N + sqrt(2))", "N=1..5", "neither it nor its square is a fraction"},
		{"1/(N + 1)", "N=1..3", "no formula fits these 3 values"},
		{"max(1/(N + 1), 0.7**N)", "N=1..8", "no formula fits"},
		{"1/min(N, 5)", "N=1..5", "1/N fits the grid, but at N=6 the worst case is 0.2"},
		{"1/N + 1e-25*(N // 6)", "N=1..5", "1/N fits the grid, but at N=6"},
		// Two values of a fit any line.
		{"N*a**3", "N=1..4 a=1,2", "fits the grid, but"},
		{"1/N", "N=16..20", "takes no value of N"},
		{"sq(point())", "N=1..4", "at N=1 the worst case is unbounded"},
	} {
		_, err := guess.Formula(t.Context(), valued(t, c.value, c.grid), guess.Settings{})
		require.ErrorIs(t, err, guess.ErrNotFound, c.value)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestBadInput(t *testing.T) {
	for grid, want := range map[string]string{
		"N=3":              "one or two parameters",
		"N=19..21":         "at N=21",
		"a=1,sqrt(2)":      "a=sqrt(2) is neither",
		"N=1..20 a=1..100": "past the limit",
	} {
		_, err := guess.Formula(t.Context(), valued(t, "1", grid), guess.Settings{})
		require.NotErrorIs(t, err, guess.ErrNotFound)
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := guess.Formula(ctx, valued(t, "1", "N=1..4"), guess.Settings{})
	assert.ErrorIs(t, err, context.Canceled)
}
