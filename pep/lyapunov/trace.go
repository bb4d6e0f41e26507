package lyapunov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep"
)

// pattern is the one step that stands for all, with what lies before and after the loop.
// Its pieces are first steps of their runs, so they number their unknowns alike.
type pattern struct {
	step, ending piece
	// shared says that the ending begins with the step; it does not if the mark closes the loop's body.
	shared bool
	// fixedCalls and fixedAssumptions are what the step needs of the set-up, such as the solution.
	fixedCalls       []program.Call
	fixedAssumptions []program.Assumption
	// fixedVectors are the set-up's basis vectors in those, the step and the measure.
	fixedVectors []int
	// checked is the length of the longest run compared. averaged says that its measure is not the ending's.
	checked  int
	averaged bool
	// absolute names a condition of the steps that is left out because it has a constant.
	absolute string
}

func record(ctx context.Context, method Method, options pep.Options, n int) (*run, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	options.FreeState = true
	m, err := method(options, n)
	if err != nil {
		return nil, err
	}
	marks := m.Sealed(sealed.Key{}).Marks()
	p, err := m.Sealed(sealed.Key{}).Compile()
	if err != nil {
		return nil, err
	}
	return newRun(*p, marks), nil
}

// trace runs the method for several counts of iterations, and returns its step if that is the same in all.
func trace(ctx context.Context, method Method, settings Settings) (*pattern, error) {
	single, double, err := shortRuns(ctx, method, settings.Model)
	if err != nil {
		return nil, err
	}
	t := &pattern{step: double.step(0), ending: single.ending()}
	long, err := longRun(ctx, method, settings, t.step)
	if err != nil {
		return nil, err
	}
	t.checked, t.absolute = long.steps(), long.absolute
	for _, r := range []*run{long, double} {
		if err := t.checkSteps(r); err != nil {
			return nil, err
		}
	}
	if err := t.keepFixed(); err != nil {
		return nil, err
	}
	for _, r := range []*run{long, single} {
		if subject := t.setUpAccount(r).difference(t.setUpAccount(double)); subject != "" {
			return nil, fmt.Errorf("%w: %s depends on the number of iterations", ErrNotStationary, subject)
		}
	}
	head, fits := t.ending.head(t.step)
	t.shared = fits && describe(head).difference(describe(t.step)) == ""
	t.averaged = describe(long.ending()).withMeasure().difference(describe(t.ending).withMeasure()) != ""
	return t, nil
}

// shortRuns returns the runs in which the state is marked once and twice.
func shortRuns(ctx context.Context, method Method, options pep.Options) (single, double *run, err error) {
	for n := 1; n <= 3; n++ {
		r, err := record(ctx, method, options, n)
		switch {
		case err != nil:
			return nil, nil, err
		case single == nil && r.steps() == 0:
		case single == nil && r.steps() == 1:
			single = r
		case single != nil && r.steps() == 2:
			return single, r, nil
		default:
			return nil, nil, errMarks(n, r)
		}
	}
	return nil, nil, ErrNoState
}

func errMarks(n int, r *run) error {
	return fmt.Errorf("the state must be marked once in each iteration, but a run of %d has %d marks", n, r.steps())
}

// longRun takes fewer steps than the default if the model's limit, or the range of floating point, allows no more.
func longRun(ctx context.Context, method Method, settings Settings, step piece) (*run, error) {
	const least = 16
	room := cmp.Or(settings.Model.MaxVectors, pep.DefaultMaxVectors) / (2 * max(1, step.to.Vectors-step.from.Vectors))
	n := cmp.Or(settings.Steps, max(least, min(DefaultSteps, room)))
	r, err := record(ctx, method, settings.Model, n)
	if err != nil && settings.Steps == 0 && n > least {
		n = least
		r, err = record(ctx, method, settings.Model, n)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("in a run of %d iterations, to check that every step is the same: %w", n, err)
	case r.steps() > n || r.steps() < max(2, n-1):
		return nil, errMarks(n, r)
	}
	return r, nil
}

func (t *pattern) checkSteps(r *run) error {
	first := describe(r.step(0)).withResult()
	for k := 1; k < r.steps()-1; k++ {
		later := describe(r.step(k)).withResult()
		if name, _, _ := strings.Cut(later.carried, "#"); name != "" {
			return fmt.Errorf("%w: step %d uses %s of an earlier step; pass all that a step hands on through state(...), and assign the results",
				ErrNotStationary, k+1, name)
		}
		if subject := first.difference(later); subject != "" {
			return fmt.Errorf("%w: %s differs between steps 1 and %d, so a step size, a momentum or a tolerance changes",
				ErrNotStationary, subject, k+1)
		}
	}
	if subject := first.difference(describe(t.step).withResult()); subject != "" {
		return fmt.Errorf("%w: %s depends on the number of iterations", ErrNotStationary, subject)
	}
	return nil
}

// keepFixed finds the part of the set-up that the step or the measure reaches. The start, and what is assumed of it, is not in it.
func (t *pattern) keepFixed() error {
	for _, c := range t.ending.calls()[min(len(t.step.calls()), len(t.ending.calls())):] {
		if t.ending.sample(c).Solution {
			return errors.New("a solution is made after the loop; make it before, so that the state can be measured from it")
		}
	}
	setUp := t.step.setUp()
	used := describe(t.step).withResult()
	ending := describe(t.ending).withMeasure()
	maps.Copy(used.vectors, ending.vectors)
	maps.Copy(used.variables, ending.variables)
	calls := setUp.calls()
	kept := make([]bool, len(calls))
	for again := true; again; {
		again = false
		for i, c := range calls {
			if !kept[i] && used.reaches(c) {
				used.call(c)
				kept[i], again = true, true
			}
		}
	}
	for i, c := range calls {
		if kept[i] {
			t.fixedCalls = append(t.fixedCalls, c)
		}
	}
	t.fixedVectors = slices.Sorted(maps.Keys(used.vectors))
	for _, c := range setUp.assumptions() {
		own := newAccount(setUp)
		if own.assumption(c); within(own.vectors, used.vectors) && within(own.variables, used.variables) {
			t.fixedAssumptions = append(t.fixedAssumptions, c)
		}
	}
	return nil
}

// reaches reports whether a call of the set-up is at a solution or a point in use, or made something in use.
func (a *account) reaches(c program.Call) bool {
	s := a.sample(c)
	uses := func(v gram.Vector) bool {
		return !slices.ContainsFunc(support(v), func(i int) bool { return !a.vectors[i] })
	}
	isNew := c.Kind == program.Query || c.Kind == program.Prox
	return s.Solution || uses(s.X) || c.Kind == program.Prox && uses(c.Center) || isNew && uses(s.G) ||
		slices.ContainsFunc(s.F.Linear(), func(t gram.Term) bool { return a.variables[t.Variable] })
}

func within(part, whole map[int]bool) bool {
	for i := range part {
		if !whole[i] {
			return false
		}
	}
	return true
}

// support returns the basis vectors that v is made of.
func support(v gram.Vector) (indices []int) {
	for i, c := range v.Coefficients() {
		if c != 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// setUpAccount lists the classes and the calls of a run's set-up, and whether it makes each assumption that the pattern keeps.
func (t *pattern) setUpAccount(r *run) *account {
	setUp := r.setUp()
	a := newAccount(setUp)
	for _, f := range r.Functions {
		a.class(f)
	}
	a.about("what is made before the loop", float64(setUp.to.Vectors), float64(setUp.to.Variables))
	for _, c := range setUp.calls() {
		a.call(c)
	}
	for _, c := range setUp.assumptions() {
		if slices.ContainsFunc(t.fixedAssumptions, func(kept program.Assumption) bool { return kept.Name == c.Name }) {
			a.assumption(c)
		}
	}
	return a
}
