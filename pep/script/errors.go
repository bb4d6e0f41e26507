package script

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/gopep/gopep/internal/spell"
)

// placedError is an error at a place in a script.
type placedError struct {
	position syntax.Position
	message  string
	cause    error
}

func (e *placedError) Error() string { return e.position.String() + ": " + e.message }

func (e *placedError) Unwrap() error { return e.cause }

func errorAt(position syntax.Position, format string, args ...any) error {
	return &placedError{position: position, message: fmt.Sprintf(format, args...)}
}

// bareError is an error about the command line, which a place in the script would only obscure.
type bareError struct{ error }

// place gives a Starlark error the position of the script's innermost frame.
func place(err error) error {
	var placed *placedError
	var bare bareError
	var failure *starlark.EvalError
	switch {
	case errors.As(err, &bare):
		return bare.error
	case errors.As(err, &placed):
		return placed
	case !errors.As(err, &failure):
		return err
	}
	message := strings.TrimPrefix(failure.Msg, "Starlark computation cancelled: ")
	message = strings.ReplaceAll(message, exactFloatType, "float")
	message += runtimeHint(message)
	var positions []syntax.Position
	for _, frame := range failure.CallStack {
		if frame.Pos.Line > 0 {
			positions = append(positions, frame.Pos)
		}
	}
	if len(positions) == 0 {
		return errors.New(message)
	}
	if len(positions) > 1 {
		message += " (called from " + positions[0].String() + ")"
	}
	return &placedError{positions[len(positions)-1], message, failure.Unwrap()}
}

// runtimeHint says what to write for the slips that Starlark itself reports.
func runtimeHint(message string) string {
	for _, slip := range [][2]string{
		{"got vector in sequence assignment", "this step returns the point alone; then ask for f(x) or f.known_grad(x)"},
		{"got inexact step, want", "its point is step.x"},
		{"inexact step - ", "its point is step.x"},
		{"vector has no .", "write dot(u, v) or sq(v)"},
		{"unknown conversion %", "%s, %d, %g and %f take no width or precision; use round(x, 3)"},
		{"invalid call of non-function", "is a * missing?"},
	} {
		if strings.Contains(message, slip[0]) && !strings.Contains(message, slip[1]) {
			return " (" + slip[1] + ")"
		}
	}
	return ""
}

// explainResolve adds the nearest name to an undefined one.
func explainResolve(err error, names []string) error {
	var list resolve.ErrorList
	if !errors.As(err, &list) {
		return err
	}
	first := list[0]
	if name, ok := strings.CutPrefix(first.Msg, "undefined: "); ok {
		name, _, _ = strings.Cut(name, " ")
		return errorAt(first.Pos, "undefined: %s%s", name, hintFor(name, names))
	}
	return errorAt(first.Pos, "%s", first.Msg)
}

func hintFor(name string, names []string) string {
	switch name {
	case "norm":
		return " (a norm is not linear in the Gram matrix; use the squared norm, sq(v))"
	case "np", "numpy":
		return " (there is no NumPy; sqrt, exp, log, sum and dot are built in)"
	case "true", "false":
		return " (write True or False)"
	case "PEP", "problem":
		return " (a script has no problem object; docs/pepit.md has the words for PEPit's)"
	case "__name__":
		return " (a script runs from top to bottom; delete this test)"
	}
	if instead, ok := map[string]string{
		"proximal_step": "prox(f, x, step)", "inexact_proximal_step": "inexact_prox(f, x, step, notion, tol)",
		"inexact_gradient_step": "x - step * inexact_grad(f, x, ...)", "exact_linesearch_step": "line_search(f, x, directions)",
		"linear_optimization_step": "argmin(C, tilt = c)", "bregman_proximal_step": "bregman_prox(f, h, s, step)",
	}[name]; ok {
		return " (write " + instead + ")"
	}
	for _, suffix := range []string{"", "Function", "Operator"} {
		if hint := spell.Hint(strings.TrimSuffix(name, suffix), names); hint != "" {
			return hint
		}
	}
	return ""
}

// explainSyntax says what to write for the Python that Starlark lacks.
func explainSyntax(err error, source *source) error {
	var failure syntax.Error
	if !errors.As(err, &failure) {
		return err
	}
	message := failure.Msg
	line := source.line(failure.Pos)
	words := strings.FieldsFunc(line, func(c rune) bool { return !isNamePart(c) })
	has := func(word string) bool {
		for _, w := range words {
			if w == word {
				return true
			}
		}
		return false
	}
	switch {
	case strings.HasPrefix(message, "got for"):
		message = "a generator needs square brackets: write sum([... for ... in ...])"
	case strings.HasPrefix(message, "got '|'"):
		message = strings.Replace(message, "'|'", "a comparison", 1)
	case strings.HasPrefix(message, "got string literal") && (strings.Contains(line, `f"`) || strings.Contains(line, `f'`)):
		message = `there are no f-strings: write "x%d" % k`
	case strings.HasPrefix(message, "got lambda"):
		message = "lambda is a reserved word: call the variable lam"
	case strings.HasPrefix(message, "keyword argument must"):
		message += " (an equation is written ==)"
	case strings.HasPrefix(message, "got identifier") && regexp.MustCompile(`\b\d[\d.]*[a-df-zA-DF-Z_]`).MatchString(line):
		message += " (a product needs its *, and a number has no _)"
	case has("def") && (strings.Contains(message, "':'") || strings.Contains(line, "->")):
		message += " (there are no type annotations: write def step(x, gamma):)"
	case has("class") || has("try") || has("with") || has("global") || has("del") || has("yield"):
		message += " (a script has assignments, if, for, while and def, but no class, try, with, global, del or yield)"
	case has("is"):
		message += ` (write == for "is")`
	case has("assert") || has("raise"):
		message += ` (to stop with an error, write fail("why"))`
	case has("lambda") && strings.Contains(line, "="):
		message += " (lambda is a reserved word: call a variable lam)"
	}
	return errorAt(failure.Pos, "%s", message)
}
