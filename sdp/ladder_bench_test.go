package sdp_test

import (
	"math/big"
	"testing"

	"github.com/gopep/gopep/internal/conic"
)

func BenchmarkLadder(b *testing.B) {
	tenths := func(k float64) *big.Float { return quo(num(k), num(10)) }
	run := func(name string, tolerance float64) func(*conic.Problem, *big.Float) {
		return func(p *conic.Problem, _ *big.Float) {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					s := load(b, p, testBits)
					stepUntil(b, s, relativeError(tolerance))
					b.ReportMetric(float64(s.Progress().Iteration), "iterations")
				}
			})
		}
	}
	run("N=3/40 digits", 1e-40)(sublinear(3))
	run("N=10/60 digits", 1e-60)(sublinear(10))
	run("N=50/30 digits", 1e-30)(sublinear(50))
	run("N=50/1e-100", 1e-8)(contraction(50, tenths(9), num(1)))
	run("N=50/1e-200", 1e-8)(contraction(50, tenths(9.9), num(1)))
	run("N=50/1e100", 1e-8)(contraction(50, tenths(1), num(11)))
	run("N=50/momentum", 1e-8)(item(50, tenths(8)))
	run("N=25/composite", 1e-8)(composite(25, tenths(9)))
}
