package script

import (
	"errors"
	"math"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// order returns -1, 0 or 1 as x is below, equal to or above y. It is Starlark's
// order, which cannot by itself compare an exactFloat with an int, alone or in a list.
func order(op syntax.Token, x, y starlark.Value, depth int) (int, error) {
	if isFloat(x) || isFloat(y) {
		a, okA := asExact(x)
		b, okB := asExact(y)
		if okA && okB && !math.IsNaN(a.Float64()) && !math.IsNaN(b.Float64()) {
			return a.Cmp(b), nil
		}
		x, y = native(x), native(y)
	}
	if kind := x.Type(); kind == y.Type() && (kind == "list" || kind == "tuple") {
		return orderItems(op, x.(starlark.Indexable), y.(starlark.Indexable), depth)
	}
	holds, err := starlark.Compare(op, x, y)
	if err != nil {
		return 0, err
	}
	if equal, err := starlark.Equal(x, y); equal || err != nil {
		return 0, err
	}
	if holds == (op == syntax.LT || op == syntax.LE) {
		return -1, nil
	}
	return 1, nil
}

func orderItems(op syntax.Token, x, y starlark.Indexable, depth int) (int, error) {
	if depth >= starlark.CompareLimit {
		return 0, errors.New("comparison exceeded maximum recursion depth")
	}
	for i := range min(x.Len(), y.Len()) {
		equal, err := starlark.Equal(x.Index(i), y.Index(i))
		if err != nil {
			return 0, err
		}
		if !equal {
			if sign, err := order(op, x.Index(i), y.Index(i), depth+1); sign != 0 || err != nil {
				return sign, err
			}
		}
	}
	return max(-1, min(1, x.Len()-y.Len())), nil
}

// holds reports whether x op y.
func holds(op syntax.Token, x, y starlark.Value) (bool, error) {
	_, okX := asNumber(x)
	_, okY := asNumber(y)
	numbers, isEquality := okX && okY, op == syntax.EQL || op == syntax.NEQ
	if numbers && !isFloat(x) && !isFloat(y) || !numbers && isEquality {
		return starlark.Compare(op, x, y)
	}
	sign, err := order(op, x, y, 0)
	if err != nil {
		return false, err
	}
	return starlark.Compare(op, starlark.MakeInt(sign), starlark.MakeInt(0))
}

// sortKey makes Starlark's min, max and sorted use holds.
type sortKey struct{ starlark.Value }

func (k sortKey) CompareSameType(op syntax.Token, y starlark.Value, _ int) (bool, error) {
	return holds(op, k.Value, y.(sortKey).Value)
}

// ordered calls min, max or sorted with a key that wraps the script's own, if it gives one.
func (s *state) ordered(c arguments) (starlark.Value, error) {
	var given starlark.Value
	key := word("key", func(item arguments) (value starlark.Value, err error) {
		if value = item.args[0]; given != nil {
			value, err = starlark.Call(s.thread, given, starlark.Tuple{value}, nil)
		}
		return sortKey{value}, err
	})
	args, kwargs := c.args, []starlark.Tuple{{starlark.String("key"), key}}
	if c.name == "sorted" && len(args) > 1 {
		given, kwargs = args[1], nil
		args = append(starlark.Tuple{args[0], key}, args[2:]...)
	}
	for _, pair := range c.kwargs {
		if pair[0] == starlark.String("key") && given == nil {
			given = pair[1]
		} else {
			kwargs = append(kwargs, pair)
		}
	}
	return starlark.Call(s.thread, starlark.Universe[c.name], args, kwargs)
}
