// Package grid spans grids of parameters, runs their cases in parallel, and stores, resumes and merges the results.
// A [Kind] says what a case computes. docs/sweeps.md describes the syntax and the files.
package grid

import (
	"fmt"
	"slices"
	"strings"
)

// MaxCases is the size of the largest grid.
const MaxCases = 100_000

// Axis is a parameter with the texts that it takes, in order.
type Axis struct {
	Name   string
	Values []string
}

// Grid is the product of its axes. Cases are numbered from 1, and the last axis varies fastest.
type Grid struct {
	axes []Axis
	size int
}

// Parse reads arguments of the form name=values, where the names differ.
func Parse(args []string) (*Grid, error) {
	g := &Grid{size: 1}
	for _, arg := range args {
		name, text, ok := strings.Cut(arg, "=")
		if !ok || name == "" || slices.ContainsFunc(g.axes, func(a Axis) bool { return a.Name == name }) {
			return nil, fmt.Errorf("%q is not name=values with a new name", arg)
		}
		values, err := expand(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", arg, err)
		}
		if len(values) > MaxCases/g.size {
			return nil, fmt.Errorf("%s: %w", arg, errTooLarge())
		}
		g.axes, g.size = append(g.axes, Axis{name, values}), g.size*len(values)
	}
	return g, nil
}

func errTooLarge() error { return fmt.Errorf("the grid is past the limit of %d cases", MaxCases) }

// Len returns the number of cases.
func (g *Grid) Len() int { return g.size }

// Varying returns the axes that have more than one value.
func (g *Grid) Varying() []Axis {
	return slices.DeleteFunc(slices.Clone(g.axes), func(a Axis) bool { return len(a.Values) == 1 })
}

// Case returns each parameter's text in the case with this number.
func (g *Grid) Case(number int) map[string]string {
	texts, rest := map[string]string{}, number-1
	for _, a := range slices.Backward(g.axes) {
		texts[a.Name], rest = a.Values[rest%len(a.Values)], rest/len(a.Values)
	}
	return texts
}

// Equal reports whether two grids have the same cases under the same numbers.
func (g *Grid) Equal(h *Grid) bool {
	same := func(a, b Axis) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }
	return slices.EqualFunc(g.axes, h.axes, same)
}

// Label names a case by the parameters that vary; a long value is cut short.
func (g *Grid) Label(number int) string {
	const most = 40
	var words []string
	texts := g.Case(number)
	for _, axis := range g.Varying() {
		text := texts[axis.Name]
		if runes := []rune(text); len(runes) > most {
			text = string(runes[:most-3]) + "..."
		}
		words = append(words, axis.Name+"="+text)
	}
	return strings.Join(words, " ")
}
