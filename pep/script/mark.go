package script

import (
	"errors"
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"github.com/gopep/gopep/gram"
)

// markState is the word state. Each argument is a vector or a list of vectors, and comes back in the same shape.
func (s *state) markState(c arguments) (starlark.Value, error) {
	if len(c.args) == 0 || len(c.kwargs) > 0 {
		return nil, errors.New("state takes the vectors that one step hands to the next, as in x, previous = state(x, previous)")
	}
	var given []gram.Vector
	for _, arg := range c.args {
		for _, item := range itemsOrItself(arg) {
			v, ok := asVector(item)
			if !ok {
				return nil, fmt.Errorf("state: got %s, want a vector or a list of vectors", item.Type())
			}
			given = append(given, v)
		}
	}
	free, err := s.vectors(s.model.State(given...)...)
	if err != nil {
		return nil, err
	}
	rest, _ := free.(starlark.Tuple)
	results := make(starlark.Tuple, len(c.args))
	for i, arg := range c.args {
		switch list, isList := items(arg); {
		case !s.options.Model.FreeState:
			results[i] = arg
		case isList:
			results[i], rest = starlark.NewList(rest[:len(list):len(list)]), rest[len(list):]
		default:
			results[i], rest = rest[0], rest[1:]
		}
	}
	if s.marked = results; len(results) == 1 {
		return results[0], nil
	}
	return results, nil
}

func itemsOrItself(v starlark.Value) []starlark.Value {
	if list, ok := items(v); ok {
		return list
	}
	return []starlark.Value{v}
}

// nameOrMark is name, except that assigning the result of state makes no new iterate: the numbering stays as it is.
func (s *state) nameOrMark(args starlark.Tuple) (starlark.Value, error) {
	marked, names := s.marked, args[1:]
	if s.marked = nil; marked == nil || len(marked) != len(names) || !isResultOf(marked, args[0]) {
		return s.name(args)
	}
	for i := 0; i < len(marked) && s.options.Model.FreeState; i++ {
		name := strings.TrimSuffix(string(names[i].(starlark.String)), "#")
		list, _ := items(marked[i])
		for at, item := range list {
			s.label(item.(vector), fmt.Sprintf("%s_%d", name, at))
		}
		if v, ok := marked[i].(vector); ok {
			s.label(v, name)
		}
	}
	return args[0], nil
}

func isResultOf(marked starlark.Tuple, value starlark.Value) bool {
	if tuple, ok := value.(starlark.Tuple); ok {
		return len(tuple) > 0 && &tuple[0] == &marked[0]
	}
	return len(marked) == 1 && value.Type() == marked[0].Type() && value == marked[0]
}

// hint is the word invariant, which only a proof for every N reads.
func hint(c arguments) (starlark.Value, error) {
	if len(c.args) != 1 || len(c.kwargs) > 0 || c.args[0].Type() != "function" {
		return nil, errors.New("invariant takes a function without arguments, as in invariant(lambda: sq(x - xs) <= 1)")
	}
	return starlark.None, nil
}
