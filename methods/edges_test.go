package methods_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep"
)

func TestATinyValueIsResolved(t *testing.T) {
	t.Parallel()
	_, result := solveEntry(t, "gradient-descent-contraction", map[string]string{"N": "20", "mu": "0.99"})
	require.Equal(t, pep.Optimal, result.Status)
	require.InEpsilon(t, 1e-80, result.Value, 1e-6)
}

func TestValuesAtExtremeScales(t *testing.T) {
	for line, want := range map[string]float64{
		"gradient-descent N=5 L=1e4 gamma=1e-4":                1e4 / 22,
		"gradient-descent N=5 L=1e-4 gamma=1e4":                1e-4 / 22,
		"gradient-descent N=6 gamma=3":                         2048,
		"gradient-descent N=2 gamma=[1.2,1.9]":                 0.0836776858,
		"ori-ppa N=1 lam=1e5 sigma=0.5":                        3.75e-6,
		"gradient-descent-contraction N=20 L=1 mu=0.5 gamma=1": math.Pow(0.25, 20),
		"gradient-descent-contraction N=14 mu=0.7":             math.Pow(0.09, 14),
		"krasnoselskii-mann N=5 gamma=1e-4":                    0.998002996,
		"a-hpe N=12 mu=2":                                      1.3956685e-9,
		"aifb N=5 mu=27 sigma=0.49984":                         5.1667244e-10,
		"ogm N=40":                                             0.0005349826014793874,
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			method, params := splitCommand(line)
			_, result := solveEntry(t, method, params)
			require.Equal(t, pep.Optimal, result.Status, result.Reason)
			require.InEpsilon(t, want, result.Value, 1e-6)
		})
	}
}
