package pep

import (
	"slices"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep/internal/solve"
)

// Sealed serves this module's other packages, and cannot be called from outside.
func (m *Model) Sealed(sealed.Key) sealedModel { return sealedModel{m} }

// Sealed serves this module's other packages, and cannot be called from outside.
func (r *Result) Sealed(sealed.Key) (*program.Program, *solve.Solution) {
	return r.program, r.solution
}

// Sealed serves this module's other packages, and cannot be called from outside.
func (s Settings) Sealed(sealed.Key) solve.Settings {
	inner := solve.Settings{AllPairs: s.AllPairs, MaxOrder: s.MaxOrder, Digits: s.Digits}
	if s.Monitor != nil {
		inner.Monitor = func(p solve.Progress) { s.Monitor(Progress(p)) }
	}
	return inner
}

// sealedModel is a model with the methods that users do not need.
type sealedModel struct{ *Model }

// Compile returns the model as data.
func (m sealedModel) Compile() (*program.Program, error) { return m.compile() }

// NumVectors returns the number of basis vectors so far.
func (m sealedModel) NumVectors() int { return m.basis.NumVectors() }

// CompileAttained is Compile, after sampling an exact subgradient wherever there is only an eps-subgradient.
// The value stays the same, and the worst case then extends to a function that is finite everywhere.
// The model forgets those samples again: they make the problem harder to solve without a penalty.
// It forgets their vectors when restore is called, which ends the use of the program.
func (m sealedModel) CompileAttained() (_ *program.Program, restore func(), _ error) {
	calls, basis, fault := len(m.record.Calls), *m.basis, m.err
	defer func() { m.record.Calls = slices.Clip(m.record.Calls[:calls]) }()
	for _, l := range m.leaves {
		count := len(l.Samples)
		defer func() { l.Samples, l.spare = l.Samples[:count], l.spare[:count] }()
		for i := range count {
			if s := l.Samples[i]; !l.isExact(i) && l.latest(s.X, l.isExact) < 0 {
				l.query(s.X)
			}
		}
	}
	p, err := m.compile()
	return p, func() { *m.basis, m.err = basis, fault }, err
}

// Marks returns the marks made under FreeState, and a last one for the end of the record.
func (m sealedModel) Marks() []program.Mark { return append(slices.Clone(m.marks), m.here()) }

// Member is [Model.Map] for a class given as data.
func (m sealedModel) Member(from, to *gram.Space, name string, class form.Class) *Function {
	return m.single(m.newLeaf(name, class, from, to))
}

// NoteSolution says that x is a solution, so that the solver measures from it. It assumes nothing.
func (m sealedModel) NoteSolution(name string, x gram.Vector) {
	m.record.Solutions = append(m.record.Solutions, program.Named{Name: name, Vector: x})
}
