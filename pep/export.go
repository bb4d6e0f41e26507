package pep

import (
	"github.com/gopep/gopep/pep/internal/solve"
	"github.com/gopep/gopep/sdp"
)

// ExportOptions control [Model.Export]. The zero value selects the defaults.
type ExportOptions struct {
	// GramEntries makes those the problem's variables, not the multipliers. Its optimal value is then minus the worst case.
	GramEntries bool
	// Reduce takes the vectors that enter only linearly out of the Gram matrix. Try it if a solver stalls.
	Reduce bool
	// MaxOrder is as in [Settings]. The problem may have 20 times as many constraints.
	MaxOrder int
}

// Export returns the whole SDP, presolved and scaled, for another solver. Its optimal value is the worst case.
func (m *Model) Export(options ExportOptions) (*sdp.Problem, error) {
	p, err := m.compile()
	if err != nil {
		return nil, err
	}
	as := solve.ExportForm{GramEntries: options.GramEntries, RemoveReceding: options.Reduce}
	return solve.Export(p, as, solve.Settings{MaxOrder: options.MaxOrder})
}
