package proof_test

import (
	"bytes"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/script"
)

// modelOf runs a command line such as "ogm N=3". A name that ends in .star is a script in testdata.
func modelOf(t testing.TB, command string) *pep.Model {
	t.Helper()
	words := strings.Fields(command)
	open := methods.Open
	if strings.HasSuffix(words[0], ".star") {
		open = func(name string) (*script.Script, error) { return script.Open("testdata/"+name, nil) }
	}
	s, err := open(words[0])
	require.NoError(t, err)
	params := map[string]string{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	run, err := s.Run(t.Context(), script.Options{Params: params})
	require.NoError(t, err)
	return run.Model
}

func prove(t testing.TB, command string) *proof.Proof {
	t.Helper()
	p, err := proof.Prove(t.Context(), modelOf(t, command), proof.Options{})
	require.NoError(t, err, command)
	return p
}

func fileOf(t testing.TB, p *proof.Proof) string {
	t.Helper()
	var file bytes.Buffer
	_, err := p.WriteTo(&file)
	require.NoError(t, err)
	return file.String()
}

func fraction(t testing.TB, text string) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(text)
	require.True(t, ok, text)
	return r
}

func stored(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("../../testdata/formats/" + name)
	require.NoError(t, err)
	return string(data)
}

// replace makes each change, given as old and new text, at the first place where it can.
func replace(t testing.TB, text string, changes ...string) string {
	t.Helper()
	for change := range slices.Chunk(changes, 2) {
		require.Contains(t, text, change[0])
		text = strings.Replace(text, change[0], change[1], 1)
	}
	return text
}
