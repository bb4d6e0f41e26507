package theorem

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/gopep/gopep/pep/proof"
	"github.com/gopep/gopep/pep/script"
	"github.com/gopep/gopep/pep/theorem/internal/certificate"
	"github.com/gopep/gopep/pep/theorem/internal/symbolic"
)

// Options returns what the file says that it was asked. That is no part of the theorem.
func (t *Theorem) Options() Options {
	o := t.file.Origin
	return Options{o.ForAll, o.Params, o.Claim, o.Where}
}

// Against confirms that each case states the script's classes, method, assumptions and measure, and is within its
// hypotheses. It runs the script on symbols with the options. If they differ, the error matches [proof.ErrMismatch].
func (t *Theorem) Against(ctx context.Context, s *script.Script, options Options) error {
	for i, c := range t.file.Cases {
		if err := options.compare(ctx, s, c); err != nil {
			return errors.Join(fmt.Errorf("%w: case %d: %w", proof.ErrMismatch, i+1, err), ctx.Err())
		}
	}
	return nil
}

func (o Options) compare(ctx context.Context, s *script.Script, c *certificate.Case) error {
	branch, err := symbolic.Of(c, o.ForAll)
	if err != nil {
		return err
	}
	stated, err := symbolic.State(ctx, o.request(s), branch)
	if err != nil {
		return err
	}
	stated.DeclareSymbols(len(o.ForAll), branch.Whole)
	for _, symbol := range stated.Symbols {
		if !slices.ContainsFunc(c.Symbols, func(s certificate.Symbol) bool {
			return s.Name == symbol.Name && s.Square.String() == symbol.Square.String()
		}) {
			return fmt.Errorf("the proof does not have the script's symbol %s", symbol.Name)
		}
	}
	theirs := partsOf(stated)
	for i, part := range partsOf(c) {
		if part != theirs[i] {
			return fmt.Errorf("the script has another %s", part.name)
		}
	}
	return nil
}

// part is a piece of a statement, as it is written in a file.
type part struct{ name, text string }

func partsOf(c *certificate.Case) (parts []part) {
	var loop certificate.Loop
	if c.Loop != nil {
		loop = *c.Loop
		loop.First.Proofs, loop.Step.Proofs = nil, nil
	}
	add := func(name string, values ...any) {
		text, _ := json.Marshal(values) // formulas and names always encode
		parts = append(parts, part{name, string(text)})
	}
	add("set of parameters", certificate.Case{Fixed: c.Fixed})
	add("class", append([]certificate.Function{}, c.Functions...))
	add("setup", c.Setup)
	add("number of iterations", loop.Count, loop.Index)
	add("first iteration", loop.First)
	add("step", loop.Step, certificate.Stage{Samples: loop.Carried})
	add("measure", c.End, c.Measure)
	return parts
}
