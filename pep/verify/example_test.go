package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gopep/gopep/gram"
	"github.com/gopep/gopep/interpolation"
	"github.com/gopep/gopep/methods"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/verify"
)

// Three steps of gradient descent leave a gap of at most 1/14.
func ExampleCheck() {
	m := pep.NewModel(pep.Options{})
	f := m.Function("f", interpolation.SmoothConvex(1))
	xs, x := f.Minimizer(), m.Point("x0")
	m.Assume("start", gram.Sq(x.Sub(xs)).AtMost(gram.Const(1)))
	for range 3 {
		x = x.Sub(f.Grad(x))
	}
	m.Measure("gap", f.Value(x).Sub(f.Value(xs)))

	for _, bound := range []gram.Number{gram.Fraction(1, 14), gram.Fraction(1, 13)} {
		result, err := verify.Check(context.Background(), m, verify.Claim{Bound: bound}, verify.Settings{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(bound, result.Verdict, result.Evidence)
	}
	// Output:
	// 1/14 tight exact
	// 1/13 holds exact
}

func ExampleCheckGrid() {
	s, err := methods.Open("gradient-descent")
	if err != nil {
		log.Fatal(err)
	}
	problem := verify.Problem{Script: s, Grid: []string{"N=1..3"}, Claim: "L/(5*N)"}
	report, err := verify.CheckGrid(context.Background(), problem, verify.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range report.Cases {
		fmt.Println(c.Params["N"], c.Verdict, c.Counterexample != nil)
	}
	fmt.Println(report.Verdict)
	// Output:
	// 1 holds false
	// 2 tight false
	// 3 refuted true
	// refuted
}

func ExampleSweep() {
	s, err := methods.Open("gradient-descent")
	if err != nil {
		log.Fatal(err)
	}
	problem := verify.Problem{Script: s, Grid: []string{"N=2", "gamma=0.5,1"}}
	table, err := verify.Sweep(context.Background(), problem, verify.Settings{}, verify.Storage{})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table.Rows() {
		fmt.Printf("%s %s %.4f\n", row.Params["gamma"], row.Status, row.Value)
	}
	// Output:
	// 0.5 optimal 0.1667
	// 1 optimal 0.1000
}
