package guess

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/internal/number"
	"github.com/gopep/gopep/internal/ratfit"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

const (
	// firstDigits serve most values. A longer fraction, such as 0.95^20, gets pep.MaxDigits.
	firstDigits = 40
	// leastDigits make an agreement by chance negligible.
	leastDigits = 20
	// maxCases is far more than a fit can use.
	maxCases = 400
)

// survey solves the cases of one problem.
type survey struct {
	cases     *grid.Cases
	settings  Settings
	variables []string
}

// point is a run of the script at the values x of the variables, and once solved its worst case.
type point struct {
	x      []*big.Rat
	run    *script.Run
	result *pep.Result
}

func (p *point) digits() string { return p.result.Digits(pep.MaxDigits) }

// value returns the worst case with the number of its significant digits.
func (p *point) value() (*big.Rat, int) {
	text := p.digits()
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return nil, 0
	} else if value.Sign() == 0 {
		return value, pep.MaxDigits
	}
	mantissa, _, _ := strings.Cut(text, "e")
	return value, len(strings.TrimLeft(strings.ReplaceAll(mantissa, ".", ""), "-0"))
}

// isGivenBy reports whether the formula agrees with the value in all but its last two digits.
func (p *point) isGivenBy(formula string) bool {
	rounded, err := p.run.Eval(formula)
	if err != nil {
		return false
	}
	exact := p.run.Exact(script.Claim{Formula: formula, Value: rounded})
	if !number.IsFinite(exact) {
		return false
	}
	value, digits := p.value()
	miss, _ := number.BigFloat(exact, 4*pep.MaxDigits).Rat(nil)
	miss.Mul(miss.Sub(miss, value), power(big.NewRat(10, 1), int64(digits-2)))
	return miss.Abs(miss).Cmp(value.Abs(value)) <= 0
}

// params writes x as the script takes it.
func (s survey) params(x []*big.Rat) map[string]string {
	params := map[string]string{}
	for i, name := range s.variables {
		params[name] = number.FromRat(x[i]).String()
	}
	return params
}

func (s survey) newPoint(ctx context.Context, options script.Options) (*point, error) {
	run, err := s.cases.Script.Run(ctx, options)
	if err != nil {
		return nil, err
	}
	p := &point{run: run}
	for _, name := range s.variables {
		at := slices.IndexFunc(run.Params, func(p script.Param) bool { return p.Name == name })
		if at < 0 {
			return nil, fmt.Errorf("the script has no parameter %s", name)
		}
		x, ok := new(big.Rat).SetString(run.Params[at].Value.String())
		if rounded, err := run.Eval(name); !ok || err != nil || !number.IsRational(run.Exact(script.Claim{Formula: name, Value: rounded})) {
			return nil, fmt.Errorf("a parameter that varies takes fractions and decimals, and %s=%s is neither", name, options.Params[name])
		}
		p.x = append(p.x, x)
	}
	return p, nil
}

// onGrid solves the distinct cases of the grid.
func (s survey) onGrid(ctx context.Context) (points []*point, err error) {
	if s.cases.Len() > maxCases {
		return nil, fmt.Errorf("the grid has %d cases, past the limit of %d; eight values of N and four of another parameter are enough as a rule", s.cases.Len(), maxCases)
	}
	for i := range s.cases.Len() {
		p, err := s.newPoint(ctx, s.cases.Options(i+1))
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", s.cases.Label(i+1), err)
		}
		if !slices.ContainsFunc(points, func(q *point) bool { return slices.EqualFunc(p.x, q.x, equal) }) {
			points = append(points, p)
		}
	}
	return points, s.solve(ctx, points, firstDigits)
}

// offGrid solves two points at which every variable has a new value.
func (s survey) offGrid(ctx context.Context, fitted []*point) (points []*point, err error) {
	var samples []ratfit.Sample
	for _, p := range fitted {
		samples = append(samples, ratfit.Sample{X: p.x})
	}
	var xs [2][]*big.Rat
	for i, name := range s.variables {
		values := slices.DeleteFunc(newValues(ratfit.Values(samples, i)), func(value *big.Rat) bool {
			x := slices.Clone(fitted[0].x)
			x[i] = value
			_, err := s.pointAt(ctx, x)
			return err != nil
		})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if len(values) == 0 {
			return nil, notFound("the script takes no value of %s near the grid, at which to check a formula", name)
		}
		xs[0], xs[1] = append(xs[0], values[0]), append(xs[1], values[min(1, len(values)-1)])
	}
	for _, x := range slices.CompactFunc(xs[:], func(x, y []*big.Rat) bool { return slices.EqualFunc(x, y, equal) }) {
		p, err := s.pointAt(ctx, x)
		if err != nil {
			return nil, fmt.Errorf("%w: off the grid, at %s: %w", ErrNotFound, s.label(&point{x: x}), err)
		}
		points = append(points, p)
	}
	return points, s.solve(ctx, points, firstDigits)
}

func (s survey) pointAt(ctx context.Context, x []*big.Rat) (*point, error) {
	options := s.cases.Options(1)
	options.Print = func(string) {}
	maps.Copy(options.Params, s.params(x))
	return s.newPoint(ctx, options)
}

// newValues proposes values inside the first and last gaps, where the branch is likely the grid's own.
// A count such as N refuses those, and takes the ones beyond the end.
func newValues(sorted []*big.Rat) []*big.Rat {
	n := len(sorted)
	if n < 2 {
		return nil
	}
	along := func(a, b *big.Rat, p, q int64) *big.Rat {
		x := new(big.Rat).Sub(b, a)
		return x.Add(a, x.Mul(x, big.NewRat(p, q)))
	}
	step := new(big.Rat).Sub(sorted[1], sorted[0])
	next := step.Add(step, sorted[n-1])
	return []*big.Rat{along(sorted[0], sorted[1], 3, 7), along(sorted[n-2], sorted[n-1], 8, 11), next, along(sorted[n-1], next, 2, 1)}
}

// solve finds the worst cases in parallel, and requires that each is a number of enough digits.
func (s survey) solve(ctx context.Context, points []*point, digits int) error {
	settings, numbers, errs := s.settings.Solve, make([]int, len(points)), make([]error, len(points))
	settings.Digits = digits
	for i := range numbers {
		numbers[i] = i
	}
	grid.Run(ctx, numbers, s.settings.Workers, func(ctx context.Context, i int) grid.Row[struct{}] {
		points[i].result, errs[i] = points[i].run.Model.Solve(ctx, settings)
		return grid.Row[struct{}]{}
	}, func(grid.Row[struct{}]) {})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for i, p := range points {
		if errs[i] != nil {
			return fmt.Errorf("at %s: %w", s.label(p), errs[i])
		}
		if _, known := p.value(); known < leastDigits {
			return notFound("at %s the worst case is %s: %s", s.label(p), p.result.Status, p.result.Reason)
		}
	}
	return nil
}

func equal(a, b *big.Rat) bool { return a.Cmp(b) == 0 }

// power returns x^n, for n >= 0.
func power(x *big.Rat, n int64) *big.Rat {
	raise := func(a *big.Int) *big.Int { return new(big.Int).Exp(a, big.NewInt(n), nil) }
	return new(big.Rat).SetFrac(raise(x.Num()), raise(x.Denom()))
}
