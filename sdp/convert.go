package sdp

import (
	"math/big"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/dense"
)

// mapSlice applies f to each element, and keeps nil.
func mapSlice[From, To any](from []From, f func(From) To) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = f(x)
	}
	return to
}

func roundNumber(x *big.Float) float64 {
	if x == nil {
		return 0
	}
	rounded, _ := x.Float64()
	return rounded
}

func roundNumbers(v []*big.Float) []float64 { return mapSlice(v, roundNumber) }

func widenNumbers(v []float64) []*big.Float { return mapSlice(v, big.NewFloat) }

// roundProblem returns p in double precision, and checks it. Unit vectors are written out, so
// that the solver keeps each block's vectors as they are given and the ladder can replace them.
func roundProblem(p *conic.Problem) (*Problem, error) {
	row := func(r conic.Row) Row {
		return Row{roundNumber(r.Constant), mapSlice(r.Entries, func(e conic.Entry) Entry { return Entry{e.Variable, roundNumber(e.Coef)} })}
	}
	block := func(b conic.Block) Block {
		return Block{b.Size, mapSlice(b.Vectors, roundNumbers), mapSlice(b.Terms, func(t conic.Term) Term { return Term{t.Variable, t.U, t.V, roundNumber(t.Coef)} })}
	}
	rounded := &Problem{roundNumbers(p.Objective), mapSlice(p.Blocks, block), mapSlice(p.Inequalities, row), mapSlice(p.Equalities, row)}
	if err := rounded.Validate(); err != nil {
		return nil, err
	}
	for i, b := range rounded.Blocks {
		if b.Vectors == nil {
			rounded.Blocks[i].Vectors = mapSlice(upTo(b.Size), dense.Identity(b.Size).Row)
		}
	}
	return rounded, nil
}

// widenProblem converts a valid problem exactly.
func widenProblem(p *Problem) *conic.Problem {
	row := func(r Row) conic.Row {
		entry := func(e Entry) conic.Entry { return conic.Entry{Variable: e.Variable, Coef: big.NewFloat(e.Coef)} }
		return conic.Row{Constant: big.NewFloat(r.Constant), Entries: mapSlice(r.Entries, entry)}
	}
	term := func(t Term) conic.Term {
		return conic.Term{Variable: t.Variable, U: t.U, V: t.V, Coef: big.NewFloat(t.Coef)}
	}
	block := func(b Block) conic.Block {
		return conic.Block{Size: b.Size, Vectors: mapSlice(b.Vectors, widenNumbers), Terms: mapSlice(b.Terms, term)}
	}
	return &conic.Problem{
		Objective: widenNumbers(p.Objective), Blocks: mapSlice(p.Blocks, block),
		Inequalities: mapSlice(p.Inequalities, row), Equalities: mapSlice(p.Equalities, row),
	}
}

func widenPoint(p Point) conic.Point {
	factor := func(rows [][]float64) [][]*big.Float { return mapSlice(rows, widenNumbers) }
	return conic.Point{
		X: widenNumbers(p.X), Factors: mapSlice(p.Factors, factor),
		Inequalities: widenNumbers(p.Inequalities), Equalities: widenNumbers(p.Equalities),
	}
}
