package interpolation

import (
	"fmt"

	"github.com/gopep/gopep/internal/form"
)

// bregman is the macro B(i, j) that every class may use.
const bregman = "fi - fj - dot(gj, xi - xj)"

// builder collects the conditions of a class. See [form.Scope] for the formulas.
type builder struct {
	class form.Class
	scope form.Scope
	err   error
}

func (b *builder) add(c form.Condition, err error) {
	b.class.Conditions = append(b.class.Conditions, c)
	if b.err == nil {
		b.err = err
	}
}

// require states a scalar condition.
func (b *builder) require(name string, over form.Range, formula string) {
	b.add(b.scope.Scalar(name, over, formula))
}

// semidefinite states a matrix inequality by the rows of its lower triangle.
func (b *builder) semidefinite(name string, over form.Range, auxiliary []string, rows ...string) {
	scope := b.scope
	scope.Auxiliary = auxiliary
	b.add(scope.Matrix(name, over, rows...))
}

// let defines a macro.
func (b *builder) let(name, formula string) { b.scope.Macros[name] = formula }

// own gives the function a vector of its own.
func (b *builder) own(name string) {
	b.scope.Own = append(b.scope.Own, name)
	b.class.Own = b.scope.Own
}

func (b *builder) value(name string) form.Number { return b.scope.Parameters[name] }

func (b *builder) finite(name string) bool {
	_, bound := b.scope.Parameters[name]
	return bound
}

func (b *builder) zero(name string) bool { return b.finite(name) && b.value(name).Sign() == 0 }

func (b *builder) fail(format string, values ...string) {
	if b.err != nil {
		return
	}
	shown := make([]any, len(values))
	for i, name := range values {
		shown[i] = name + " = " + show(b.value(name).Float)
	}
	b.err = fmt.Errorf(format, shown...)
}

// atMostL requires that a parameter is at most L, and reports whether they are equal.
func (b *builder) atMostL(low string) (equal bool) {
	const high = "L"
	if !b.finite(high) {
		return false
	}
	order := b.value(low).Cmp(b.value(high))
	if order > 0 {
		b.fail("%s exceeds %s, so the class is empty", low, high)
	}
	return order == 0
}
