package pep_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/sdp"
)

func TestExportKeepsTheValueInEveryForm(t *testing.T) {
	m := pep.NewModel(pep.Options{})
	x, y := m.Point("x"), m.Point("y")
	m.Assume("", gram.Sq(x).AtMost(gram.Const(400)))
	m.Assume("", gram.Dot(x, y).AtMost(gram.Const(3)))
	m.Measure("", gram.Sq(x).Add(gram.Dot(x, y)).Add(gram.Const(7)))
	for options, want := range map[pep.ExportOptions]float64{
		{}: 410, {Reduce: true}: 410, {GramEntries: true}: -410, {GramEntries: true, Reduce: true}: -410,
	} {
		problem, err := m.Export(options)
		require.NoError(t, err)
		result, err := sdp.Solve(t.Context(), problem, sdp.Settings{})
		require.NoError(t, err)
		assert.InEpsilon(t, want, result.Primal, 1e-6, "%+v", options)
	}
	_, err := pep.NewModel(pep.Options{}).Export(pep.ExportOptions{})
	assert.ErrorContains(t, err, "nothing is measured")
}
