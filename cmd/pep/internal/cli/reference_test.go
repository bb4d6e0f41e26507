package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// referenceCase is a command with what its JSON must hold: under each key a number, a word, or one of a list of words.
type referenceCase struct {
	Why       string
	Command   []string
	Want      map[string]json.RawMessage
	Tolerance float64
}

func TestTheReferenceVerdicts(t *testing.T) {
	const testdata = "../../../../testdata"
	var cases []referenceCase
	decoder := json.NewDecoder(strings.NewReader(readPage(t, testdata+"/reference/verdicts.json")))
	decoder.DisallowUnknownFields()
	require.NoError(t, decoder.Decode(&cases))
	require.NotEmpty(t, cases)
	for _, c := range cases {
		t.Run(strings.Join(c.Command, " "), func(t *testing.T) {
			t.Parallel()
			var args []string
			for _, word := range c.Command {
				input := filepath.Join(testdata, "scripts", word)
				if _, err := os.Stat(input); err == nil {
					word = input
				}
				args = append(args, word)
			}
			var stdout, stderr bytes.Buffer
			run(t.Context(), append(args, "--json"), &stdout, &stderr)
			var answer map[string]json.RawMessage
			require.NoError(t, json.Unmarshal(stdout.Bytes(), &answer), stderr.String())
			require.NotEmpty(t, c.Want)
			for key := range c.Want {
				c.check(t, key, answer[key])
			}
		})
	}
}

func (c referenceCase) check(t *testing.T, key string, got json.RawMessage) {
	// The references are good to 1e-6 relative, as are the answers. A value of 0 has no relative error.
	const defaultTolerance, zeroTolerance = 2e-6, 1e-6
	var want, value number
	if json.Unmarshal(c.Want[key], &want) == nil {
		require.NoError(t, json.Unmarshal(got, &value), key)
		allowed := cmp.Or(c.Tolerance, defaultTolerance) * math.Abs(float64(want))
		if want == 0 {
			allowed = zeroTolerance
		}
		assert.InDelta(t, float64(want), float64(value), allowed, "%s: %s", key, c.Why)
		return
	}
	var word string
	require.NoError(t, json.Unmarshal(got, &word), key)
	words := make([]string, 1)
	if json.Unmarshal(c.Want[key], &words[0]) != nil {
		require.NoError(t, json.Unmarshal(c.Want[key], &words))
	}
	assert.Contains(t, words, word, "%s: %s", key, c.Why)
}
