package stagetest

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/precise"
)

// Number reads an exact number.
func Number(t testing.TB, text string) gram.Number {
	t.Helper()
	x, err := gram.ParseNumber(text)
	require.NoError(t, err)
	return x
}

// Exact states a program from its exact numbers.
func Exact(t testing.TB, p *program.Program) *precise.Model {
	t.Helper()
	s := Setup(t, p)
	units := precise.Units{Coordinates: s.Guessed.Coordinates, Variables: s.Guessed.Variables, CoordinateOrder: s.Order.Coordinates, VariableOrder: s.Order.Variables}
	return precise.NewModel(p, units, 896, false)
}

// ExactPoint is [Point] for the exact model.
func ExactPoint(variables []float64, vectors ...[]float64) *precise.Point {
	p := &precise.Point{Variables: Exactly(variables...), Columns: map[int][2]int{0: {0, len(vectors[0])}}}
	for _, v := range vectors {
		p.Vectors = append(p.Vectors, Exactly(v...))
	}
	return p
}

// Exactly returns the numbers as they are.
func Exactly(numbers ...float64) (exact []*big.Float) {
	for _, x := range numbers {
		exact = append(exact, precise.FromFloat(x))
	}
	return exact
}
