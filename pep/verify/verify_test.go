package verify

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

// problemOf reads a target and its grid as the command line does. A file is one of testdata/scripts.
func problemOf(t *testing.T, command, claim string) Problem {
	t.Helper()
	words := strings.Fields(command)
	s, err := methods.Open(words[0])
	if strings.HasSuffix(words[0], ".star") {
		s, err = script.Open("../../testdata/scripts/"+words[0], nil)
	}
	require.NoError(t, err)
	return Problem{Script: s, Grid: words[1:], Claim: claim}
}

func checked(t *testing.T, command, claim string, settings Settings) *Report {
	t.Helper()
	report, err := CheckGrid(t.Context(), problemOf(t, command, claim), settings)
	require.NoError(t, err)
	return report
}

func TestVerdictsAndTheirEvidence(t *testing.T) {
	for _, c := range []struct {
		command, claim string
		requireProof   bool
		verdict        Verdict
		evidence       Evidence
	}{
		{"gradient-descent N=1..4", "", false, Tight, Exact},
		{"gradient-descent N=30", "", false, Tight, Numerical},
		{"gradient-descent N=1", "1/6 + 1e-7", false, Holds, Exact},
		{"gradient-descent N=1", "1/6 + 1e-25", false, Holds, Exact},
		{"gradient-descent N=1", "sqrt(2)/8", false, Holds, Exact},
		{"ogm N=2", "", false, Tight, Numerical},
		{"ogm N=2", "1/16", false, Holds, Numerical},
		{"ogm N=2", "1/16", true, Holds, Numerical},
	} {
		report := checked(t, c.command, c.claim, Settings{RequireProof: c.requireProof})
		assert.Equal(t, c.verdict, report.Verdict, c)
		assert.Equal(t, c.evidence, report.Evidence, c)
	}
}

func TestAFalseClaimNeverLooksProved(t *testing.T) {
	for command, claim := range map[string]string{"gradient-descent N=1": "1/6 - 1e-25", "moment-gap.star": "-0.9"} {
		report := checked(t, command, claim, Settings{})
		assert.True(t, report.Evidence != Exact || report.Verdict == Refuted, command)
	}
	report := checked(t, "proximal-gradient N=3 mu=0.999", "(1-mu)^(2*N)/1000", Settings{})
	assert.Contains(t, []Verdict{Refuted, Undecided}, report.Verdict)
}

func TestRoundingErrorsRefuteNoLemma(t *testing.T) {
	for _, c := range checked(t, "feg-potential.star k=7000,100000,1000000", "", Settings{}).Cases {
		assert.NotEqual(t, Refuted, c.Verdict, c.Params)
		assert.Nil(t, c.Counterexample, c.Params)
	}
}

func TestACheckSolvesItsModelOnce(t *testing.T) {
	starts := 0
	count := pep.Settings{Monitor: func(p pep.Progress) {
		if p.Phase == "bound" && p.Round == 1 && p.Iteration == 1 {
			starts++
		}
	}}
	assert.Equal(t, Exact, checked(t, "gradient-descent N=2", "", Settings{Solve: count}).Evidence)
	assert.Equal(t, 1, starts)
}

func TestBadInputIsAnError(t *testing.T) {
	good := problemOf(t, "gradient-descent N=1", "")
	_, err := CheckGrid(t.Context(), Problem{}, Settings{})
	assert.ErrorContains(t, err, "no script")
	_, err = CheckGrid(t.Context(), Problem{Script: good.Script, Options: script.Options{Params: map[string]string{"N": "2"}}}, Settings{})
	assert.ErrorContains(t, err, "give the parameter N in the grid")
	_, err = CheckGrid(t.Context(), good, Settings{Workers: -1})
	assert.ErrorContains(t, err, "workers")
	_, err = Sweep(t.Context(), good, Settings{}, Storage{Shards: 2})
	assert.ErrorContains(t, err, "no shard 0 of 2")
	run, err := good.Script.Run(t.Context(), script.Options{})
	require.NoError(t, err)
	_, err = Check(t.Context(), run.Model, Claim{Bound: gram.Fraction(0, 0)}, Settings{})
	assert.ErrorContains(t, err, "no bound")
}

func TestAnInterruptedGridIsUndecided(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := CheckGrid(ctx, problemOf(t, "gradient-descent N=1..9", ""), Settings{Workers: 1, Progress: func(done, _ int) {
		if done == 1 {
			cancel()
		}
	}})
	require.NoError(t, err)
	assert.Less(t, len(report.Cases), report.Total)
	assert.Equal(t, Tight, report.Cases[0].Verdict)
	assert.Equal(t, Undecided, report.Verdict)
	assert.Equal(t, None, report.Evidence)
}

func TestShardsMergeIntoTheWhole(t *testing.T) {
	problem, folder := problemOf(t, "inexact-ppa N=1,2 sigma=0.5,2", ""), t.TempDir()
	paths := []string{filepath.Join(folder, "1.csv"), filepath.Join(folder, "2")}
	for i, path := range paths {
		_, err := Sweep(t.Context(), problem, Settings{}, Storage{Path: path, Shard: i + 1, Shards: 2})
		require.NoError(t, err)
	}
	merged, err := Merge(paths...)
	require.NoError(t, err)
	whole, err := Sweep(t.Context(), problem, Settings{}, Storage{})
	require.NoError(t, err)
	var got, want strings.Builder
	require.NoError(t, merged.WriteJSON(&got))
	require.NoError(t, whole.WriteJSON(&want))
	assert.Equal(t, want.String(), got.String())
	assert.Equal(t, math.Inf(1), merged.Rows()[1].Lower, "an unbounded row, read from null")

	problem.Claim = "1"
	_, err = Sweep(t.Context(), problem, Settings{}, Storage{Path: paths[0], Shard: 1, Shards: 2})
	assert.ErrorIs(t, err, grid.ErrOccupied)
}

// The digest in the samples is that of the script beside them.
func TestStoredSweepsOfVersion1Resume(t *testing.T) {
	const samples = "../../testdata/formats/sweep-v1"
	source, err := os.ReadFile(samples + ".star")
	require.NoError(t, err)
	s, err := script.Parse("gradient-descent", source, script.Files{Library: methods.Library()})
	require.NoError(t, err)
	for _, extension := range []string{".csv", ".json"} {
		stored, err := os.ReadFile(samples + extension)
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), "sweep"+extension)
		require.NoError(t, os.WriteFile(path, stored, 0o600))
		var progress []int
		settings := Settings{Progress: func(done, _ int) { progress = append(progress, done) }}
		table, err := Sweep(t.Context(), Problem{Script: s, Grid: []string{"N=1,2", "gamma=0.5/L,[1.5,2]"}}, settings, Storage{Path: path})
		require.NoError(t, err)
		assert.Equal(t, []int{4}, progress, "nothing is solved again")
		assert.ErrorContains(t, table.Rows()[1].Err, "gamma has 2 entries")
		again, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, string(stored), string(again))
	}
}
