package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/lyapunov"
	"github.com/gopep/gopep/pep/script"
)

func rateSweeper(settings lyapunov.Settings) sweeper[rateJSON] {
	nan := number(math.NaN())
	kind := grid.Kind[rateJSON]{
		Name:    "rate",
		Failed:  rateJSON{Status: statusFailed, Rate: nan, Lower: nan, Form: rateForm(settings.Sublinear)},
		Settled: func(r rateJSON) bool { return r.Status != pep.Inaccurate },
	}
	return sweeper[rateJSON]{
		Kind: kind,
		compute: func(ctx context.Context, g *gridTarget, plan grid.Plan) (*grid.Results[rateJSON], error) {
			return kind.Sweep(ctx, g.grid, func(ctx context.Context, number int, run *script.Run) (rateJSON, error) {
				r, err := findRate(ctx, g.at(number), run, settings)
				if err != nil {
					return rateJSON{}, err
				}
				return newRateJSON(r, settings.Sublinear), nil
			}, fmt.Sprintf("history %d sublinear %t", settings.History, settings.Sublinear), plan)
		},
		headings: []string{"rate", "status"},
		cells:    rateCells,
		point:    ratePoint,
		draw:     drawRates,
	}
}

// Validate checks a result that was read from a file.
func (r rateJSON) Validate() error {
	switch {
	case !slices.Contains([]pep.Status{pep.Optimal, pep.Inaccurate, lyapunov.None}, r.Status):
		return fmt.Errorf("%q is not the status of a rate", r.Status)
	case r.Status == pep.Optimal && !(0 <= r.Rate && r.Rate <= 1):
		return errors.New("it is optimal, but has no rate between 0 and 1")
	}
	return nil
}

func rateCells(r rateJSON) []string {
	cells := []string{"-", string(r.Status)}
	switch {
	case math.IsNaN(float64(r.Rate)):
	case r.Form == rateForm(true):
		cells[0] = "O(1/N)"
	default:
		cells[0] = rateText(float64(r.Rate))
	}
	if r.Status == pep.Inaccurate {
		cells[1] += ": " + r.Reason
	}
	return cells
}
