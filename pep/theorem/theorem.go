// Package theorem proves a script's claim for every value of some parameters, and for every number of iterations.
//
// A [Theorem] is a list of cases that has passed a checker which uses no solver and tries no values.
// docs/for-all.md says which scripts can be followed, and what a proof consists of.
package theorem

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/theorem/internal/algebra"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
	"github.com/gopep/gopep/pep/theorem/internal/prose"
)

// Theorem is a checked bound for all values of some parameters. It is not safe for concurrent use.
type Theorem struct {
	file    *certificate.File
	encoded []byte
}

// IsFile reports whether the text says that it is a file which [Check] reads, as opposed to [proof.Check].
func IsFile(text []byte) bool {
	var header struct {
		Format  string
		Version int
	}
	return json.Unmarshal(text, &header) == nil && header.Format == certificate.Format && header.Version == certificate.Version
}

// Check reads a proof file of version 2 and verifies it. An error that does not
// match [proof.ErrInvalid] means that the file is damaged or too large.
func Check(r io.Reader) (*Theorem, error) {
	data, err := io.ReadAll(io.LimitReader(r, certificate.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	file, err := certificate.Decode(data)
	if err != nil {
		return nil, err
	}
	for i, c := range file.Cases {
		if err := c.Check(); err != nil {
			return nil, fmt.Errorf("%w: case %d: %w", proof.ErrInvalid, i+1, err)
		}
	}
	return &Theorem{file, data}, nil
}

// WriteTo writes the proof file, which [Check] reads.
func (t *Theorem) WriteTo(w io.Writer) (int64, error) { return bytes.NewReader(t.encoded).WriteTo(w) }

// Case is the bound on one region of the parameters. Its texts are formulas.
type Case struct {
	Where []string `json:"where"`
	Bound string   `json:"bound"`
	// With defines the roots and the sequences that the formulas use.
	With []string `json:"with,omitempty"`
}

// Cases returns the regions that the theorem is about, with their bounds.
func (t *Theorem) Cases() (cases []Case) {
	for _, c := range t.file.Cases {
		where, bound, with := prose.Summary(c)
		cases = append(cases, Case{where, bound, with})
	}
	return cases
}

// Statement returns the theorem: each case with its hypotheses, its method and its bound.
func (t *Theorem) Statement(format proof.Format) (string, error) { return t.render(format, false) }

// Derivation returns the theorem and its proof: the invariants, the weight of each inequality, and the squares.
func (t *Theorem) Derivation(format proof.Format) (string, error) { return t.render(format, true) }

func (t *Theorem) render(format proof.Format, withProof bool) (text string, err error) {
	write, ok := map[proof.Format]func([]*certificate.Case, bool) string{
		proof.Text: prose.Text, proof.LaTeX: prose.LaTeX, proof.Markdown: prose.Markdown, proof.SymPy: prose.SymPy,
	}[format]
	if !ok {
		return "", errors.New("a theorem for all values can be written as text, latex, markdown or sympy")
	}
	err = algebra.Catch[algebra.Failure](func() { text = write(t.file.Cases, withProof) })
	return text, err
}
