package methods_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

const paperTolerance = 2e-6

// runPaper runs an entry given as on the command line: "aifb N=3 xi=0.1".
func runPaper(t *testing.T, command string) (*script.Run, error) {
	t.Helper()
	words := strings.Fields(command)
	entry, err := methods.Open(words[0])
	require.NoError(t, err)
	params := map[string]string{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	return entry.Run(t.Context(), script.Options{Params: params})
}

func solvePaper(t *testing.T, command string) (*script.Run, float64) {
	t.Helper()
	run, err := runPaper(t, command)
	require.NoError(t, err)
	result, err := run.Model.Solve(t.Context(), pep.Settings{})
	require.NoError(t, err)
	require.Equal(t, pep.Optimal, result.Status, "%s: %s", command, result.Reason)
	return run, result.Value
}

func eachPaper(t *testing.T, commands []string, check func(t *testing.T, command string)) {
	for _, command := range commands {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			check(t, command)
		})
	}
}

// The values in papers.json were computed independently of this module.
func TestPapersMatchTheReference(t *testing.T) {
	data, err := os.ReadFile("../testdata/reference/papers.json")
	require.NoError(t, err)
	var cases []struct {
		Method  string
		Params  map[string]json.RawMessage
		Value   float64
		Printed float64 `json:"printed_bound"`
	}
	require.NoError(t, json.Unmarshal(data, &cases))
	outside := 0
	for _, c := range cases {
		command := c.Method
		for name, value := range c.Params {
			command += fmt.Sprintf(" %s=%s", name, value)
		}
		run, value := solvePaper(t, command)
		require.InEpsilon(t, c.Value, value, paperTolerance, command)

		claim := run.Claim()
		if c.Printed < c.Value*(1-paperTolerance) {
			require.Nil(t, claim, command)
			outside++
			continue
		}
		require.NotNil(t, claim, command)
		require.LessOrEqual(t, value, claim.Value*(1+paperTolerance), command)
		bound := claim.Value
		if claim.Source == "Theorem 3" { // The reference prints the weaker Theorem 1.
			bound, err = run.Eval("stated")
			require.NoError(t, err)
		}
		require.InEpsilon(t, c.Printed, bound, 1e-8, command)
	}
	require.Less(t, outside, len(cases)/4)
}

func TestPaperVariantsRunInsideTheirHypotheses(t *testing.T) {
	commands := []string{
		"inexact-ppa", "ori-ppa", "a-hpe", "a-hpe mu=1 lam=1/k", "aifb", "aifb mu=1 zeta=0.5 xi=0.1*0.9^k sigma=[0,0.5,0.9]",
		"aifb backtracking=true lam=3", "inexact-drs", "chambolle-pock", "chambolle-pock L=3 tau=0.1", "chambolle-pock-accelerated L=2",
		"nested-pd", "nested-pd L=3 norm=2 mu=1 smin=1", "inexact-pdhg type=0", "inexact-pdhg type=0 eps=0.1/k^2 delta=0.01 L=2",
		"inexact-pdhg measure=any-gap eps=0.1", "inexact-pdhg variant=dual measure=any-gap eps=0.1",
	}
	for _, variant := range []string{"basic", "primal", "dual", "linear"} {
		for _, rest := range []string{"", "measure=distance L=2", "N=3 type=1 eps=0.1/k^2 delta=0.01", "N=3 type=3 eps=0.1*0.9^k"} {
			commands = append(commands, "inexact-pdhg variant="+variant+" "+rest)
		}
		if variant != "dual" {
			commands = append(commands, "inexact-pdhg N=3 Lf=2 err=0.1/k variant="+variant)
		}
	}
	for _, rest := range []string{"algorithm=3", "algorithm=4", "algorithm=3 measure=gap L=2", "algorithm=4 measure=gap"} {
		commands = append(commands, "partial-pdhg "+rest)
	}
	eachPaper(t, commands, func(t *testing.T, command string) {
		run, value := solvePaper(t, command)
		require.NotNil(t, run.Claim())
		require.LessOrEqual(t, value, run.Claim().Value*(1+paperTolerance))
	})
}

func TestPaperBoundsThatAreAttained(t *testing.T) {
	commands := []string{
		"ori-ppa", "ori-ppa form=momentum", "a-hpe", "a-hpe-potential", "aifb-potential", "aifb-potential A=0 mu=0 xi=0",
		"inexact-drs", "inexact-drs sigma=[0.1,0.6] lam=5", "nested-pd", "inexact-ppa N=1 sigma=0.9",
	}
	for _, notion := range pep.Notions() {
		if notion != pep.Criterion6 {
			commands = append(commands, "inexact-ppa N=3 sigma=0 lam=k criterion="+string(notion))
		}
	}
	eachPaper(t, commands, func(t *testing.T, command string) {
		run, value := solvePaper(t, command)
		require.NotNil(t, run.Claim())
		require.InEpsilon(t, run.Claim().Value, value, paperTolerance)
	})
}

// A paper is named as the source of its own bounds only.
func TestPaperClaimsNameTheirSource(t *testing.T) {
	for command, source := range map[string]string{
		"inexact-pdhg measure=distance":                        "(24) in the proof of Theorem 1",
		"inexact-pdhg variant=linear":                          "Theorem 7",
		"inexact-pdhg variant=linear eps=100":                  "adapted from Theorem 7",
		"inexact-pdhg variant=dual delta=100":                  "adapted from Theorem 6",
		"inexact-pdhg variant=dual mu=0 box=true printed=true": "Theorem 6",
		"inexact-pdhg type=0 tau=0.01 eps=1":                   "Corollary 5, with kappa = sigma tau eps L^2",
		"partial-pdhg algorithm=4 gamma=0.01":                  "Proposition 4.1",
		"partial-pdhg algorithm=4 gamma=0.01 printed=true":     "Theorem 4.2, for the steps of its derivation",
	} {
		run, err := runPaper(t, command)
		require.NoError(t, err)
		require.NotNil(t, run.Claim(), command)
		require.Equal(t, source, run.Claim().Source, command)
	}
}

// These are the cases that docs/theorems.md leaves to evaluation; it argues the rest from the sum at N = 6.
func TestCorollary49FollowsFromCorollary47(t *testing.T) {
	sum := 0.0
	for n := 1.0; n <= 6; n++ {
		run, err := runPaper(t, fmt.Sprintf("aifb N=%g sigma=0 xi=1/k^3", n))
		require.NoError(t, err)
		weight, err := run.Eval("A")
		require.NoError(t, err)
		sum += weight / (n * n * n)
		require.Equal(t, n >= 2, run.Claim().Value <= 1/(2*weight)+2*math.Log(n)/(n*n), "N = %g", n)
	}
	require.Less(t, sum, math.Log(6))
}

// Without the hypothesis that each case drops, the bound would be false.
func TestPaperHypothesesAreNeeded(t *testing.T) {
	eachPaper(t, []string{
		"nested-pd start=cold", "aifb-potential backtracking=false", "aifb lam=3", "a-hpe-potential sigma=1.1",
		"chambolle-pock theta=0", "chambolle-pock-accelerated sigma=4",
		"inexact-pdhg variant=linear N=2 gamma=0.8 mu=0.8 tau=5",
		"inexact-pdhg variant=dual measure=any-gap N=8 box=true printed=true",
		"inexact-pdhg type=0 N=4 tau=0.01 eps=1 printed=true",
		"inexact-pdhg type=0 N=2 tau=0.01 sigma=1 eps=[1000,0] box=true",
	}, func(t *testing.T, command string) {
		run, value := solvePaper(t, command)
		require.Nil(t, run.Claim())
		require.Greater(t, value, 1.01*run.Claims[0].Value)
	})
}

func TestPaperMethodsThatCoincide(t *testing.T) {
	for _, pair := range [][2]string{
		{"chambolle-pock N=3", "inexact-pdhg N=3"},
		{"inexact-pdhg N=3 type=1", "inexact-pdhg N=3 type=3"},
		{"inexact-pdhg N=3 variant=primal gamma=0 tau=0.9 sigma=0.9", "inexact-pdhg N=3"},
		{"inexact-ppa criterion=pd1 lam=2", "inexact-ppa criterion=primal lam=2"},
		{"inexact-ppa criterion=pd2 lam=2", "inexact-ppa criterion=type2 lam=2"},
		{"nested-pd N=1 start=cold alpha=2.2", "nested-pd N=1 alpha=2.2"},
	} {
		_, first := solvePaper(t, pair[0])
		_, second := solvePaper(t, pair[1])
		require.InEpsilon(t, first, second, paperTolerance, pair)
	}
}

func TestPaperType0RefusesWhatItsSchemeLacks(t *testing.T) {
	for _, rest := range []string{"variant=primal", "Lf=1", "err=0.1"} {
		_, err := runPaper(t, "inexact-pdhg type=0 "+rest)
		require.ErrorContains(t, err, "type=0 needs variant=basic")
	}
}
