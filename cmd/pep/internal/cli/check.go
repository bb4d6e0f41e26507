package cli

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/internal/rational"
	"github.com/gopep/gopep/internal/textfile"
	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/script"
)

func (a *app) checkCommand() *cobra.Command {
	var format proofFormat
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Check a proof file, and print the theorem that it proves",
		Long: `Check a file written by "pep prove", with no solver and no floating point.

Exit status: 0 valid; 1 invalid; 2 damaged or too large.`,
		Example: `  pep check proof.json
  pep check proof.json --format latex > proof.tex`,
		Args: cobra.MatchAll(needs("a proof FILE"), cobra.MaximumNArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			if isScript(args[0]) {
				return fmt.Errorf("%s is a script; make its proof first, with: pep prove %[1]s -o proof.json", args[0])
			}
			text, err := textfile.Read(args[0], proof.MaxBytes)
			if err != nil {
				return err
			}
			p, err := proof.Check(strings.NewReader(text))
			if errors.Is(err, proof.ErrInvalid) {
				return a.printNoProof("invalid", err, exitRefuted)
			} else if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return a.printChecked(p, proof.Format(format))
		},
	}
	format.register(cmd)
	return cmd
}

func (a *app) printChecked(p *proof.Proof, format proof.Format) (err error) {
	out := newProofJSON("valid", p)
	if out.Statement, err = p.Statement(proof.Text); err != nil {
		return err
	}
	if a.json || format != "" {
		return a.printProof(out, p, format)
	}
	fmt.Fprintf(a.stdout, "%s\nThe proof is valid. The bound is %s\n", out.Statement, fractionAndDecimal(p.Bound()))
	return nil
}

// proofJSON is the result of prove and of check.
type proofJSON struct {
	Status      string                  `json:"status"`
	Bound       string                  `json:"bound"`
	Value       number                  `json:"value"`
	Rounded     bool                    `json:"rounded"`
	Params      map[string]script.Value `json:"params,omitempty"`
	Multipliers []exactMultiplierJSON   `json:"multipliers"`
	Statement   string                  `json:"statement,omitempty"`
	Derivation  string                  `json:"derivation,omitempty"`
}

type exactMultiplierJSON struct {
	Name   string       `json:"name"`
	Value  string       `json:"value"`
	Matrix [][]*big.Rat `json:"matrix,omitempty"`
}

func newProofJSON(status string, p *proof.Proof) proofJSON {
	out := proofJSON{Status: status, Bound: p.Bound().String(), Value: number(rational.Float(p.Bound())), Rounded: p.Rounded()}
	for _, m := range p.Multipliers() {
		out.Multipliers = append(out.Multipliers, exactMultiplierJSON{m.Name, m.Value.String(), m.Matrix})
	}
	return out
}

// printProof prints the JSON, with the derivation if there is a format, or else the derivation alone.
func (a *app) printProof(out proofJSON, p *proof.Proof, format proof.Format) (err error) {
	if format != "" {
		if out.Derivation, err = p.Derivation(format); err != nil {
			return err
		}
	}
	if a.json {
		return a.printJSON(out)
	}
	fmt.Fprint(a.stdout, out.Derivation)
	return nil
}

// printNoProof says why there is no bound, and returns the exit status.
func (a *app) printNoProof(status string, reason error, exit exitStatus) error {
	if !a.json {
		fmt.Fprintln(a.stdout, reason)
		return exit
	}
	err := a.printJSON(struct {
		Status string  `json:"status"`
		Bound  *string `json:"bound"`
		Reason string  `json:"reason"`
	}{Status: status, Reason: reason.Error()})
	if err != nil {
		return err
	}
	return exit
}
