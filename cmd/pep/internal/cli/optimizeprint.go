package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/gopep/gopep/cmd/pep/internal/report"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/design"
	"github.com/gopep/gopep/pep/script"
)

// optimized is a search's result, with the script run at the parameters found.
type optimized struct {
	*tunable
	*design.Result
	best *script.Run
}

// solvedAtJSON is a solve with its parameters.
type solvedAtJSON struct {
	boundJSON
	Params map[string]script.Value `json:"params"`
}

type optimizedJSON struct {
	solvedAtJSON
	Start      solvedAtJSON `json:"start"`
	Arguments  []string     `json:"arguments"`
	Runaway    []string     `json:"runaway,omitempty"`
	PassedOver bool         `json:"passed_over"`
	Stopped    bool         `json:"stopped"`
	Descents   int          `json:"descents"`
	Trials     int          `json:"trials"`
}

func (o optimized) json() optimizedJSON {
	return optimizedJSON{
		solvedAtJSON: solvedAtJSON{newBoundJSON(o.best, o.Best), paramValues(o.best.Params)},
		Start:        solvedAtJSON{newBoundJSON(o.start, o.Start), paramValues(o.start.Params)},
		Arguments:    o.arguments(o.X), Runaway: o.runawayNames(), PassedOver: o.PassedOver,
		Stopped: o.Stopped, Descents: o.Descents, Trials: o.Trials,
	}
}

func (o optimized) runawayNames() (names []string) {
	for _, position := range o.Runaway {
		names = append(names, o.owner(position))
	}
	return slices.Compact(names)
}

// followers returns the other parameters that have changed, because they are given in terms of the free ones.
func (o optimized) followers() (words []string) {
	for _, p := range o.best.Params {
		if value := p.Value.String(); !o.isFree(p.Name) && value != paramNamed(o.start, p.Name).Value.String() {
			words = append(words, p.Name+"="+shorten(value, 60))
		}
	}
	return words
}

func (a *app) printOptimized(o optimized) {
	a.printProblem(o.target, o.start)
	a.field("start", valueInBrief(o.Start))
	switch {
	case o.Best.Status != pep.Optimal && o.Stopped:
		a.field("best found", "none: the search was stopped before any worst case was established")
	case o.Best.Status != pep.Optimal:
		a.field("best found", "none: no point tried has a finite worst case that the solver could establish")
	case o.Best == o.Start:
		a.field("best found", valueInBrief(o.Best)+"  (the start)")
	case o.Start.Status == pep.Optimal && o.Start.Value > 0 && o.Best.Value > 0:
		a.field("best found", fmt.Sprintf("%s  (%.5g times the start)", valueInBrief(o.Best), o.Best.Value/o.Start.Value))
	default:
		a.field("best found", valueInBrief(o.Best))
	}
	if o.Best.Status == pep.Optimal {
		a.field("at", shellWords(o.arguments(o.X)))
	}
	if words := o.followers(); words != nil {
		a.field("and so", strings.Join(words, " "))
	}
	a.field("relaxation", o.Best.Relaxations...)
	if names := o.runawayNames(); names != nil {
		a.field("note", strings.Join(names, ", ")+" went as far as the search goes, so there may be no minimum; give it a range")
	}
	if o.PassedOver {
		a.field("note", "some points seemed better, but the solver could not establish their worst case")
	}
	effort := fmt.Sprintf("descents: %d, points tried: %d", o.Descents, o.Trials)
	if o.Stopped {
		effort += "; stopped early"
	}
	a.field("search", effort)
}

func valueInBrief(r *pep.Result) string {
	switch r.Status {
	case pep.Optimal:
		return trusted(r.Value, r.Lower, r.Upper)
	case pep.Inaccurate:
		return "inaccurate: " + bracket(r.Lower, r.Upper, r.Value)
	}
	return string(r.Status) + ": " + r.Reason
}

// shellWords joins words so that a POSIX shell splits them again.
func shellWords(words []string) string {
	special := func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("=+-_./,", c)
	}
	quoted := slices.Clone(words)
	for i, word := range words {
		if strings.ContainsFunc(word, special) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// chart shows each list, and each row of a table, beside its start.
func (o optimized) chart() report.LineChart {
	chart := report.LineChart{
		Title: o.script.Name() + ": best found " + valueInBrief(o.Best),
		X:     report.Axis{Label: "position in the list"}, Y: report.Axis{Label: "value"}, CompanionName: "start",
	}
	x := o.X
	for _, p := range o.free {
		rows := rowsOf(p.Value)
		for i, row := range rows {
			series := report.Series{Name: p.Name, Y: x[:len(row)], Companion: row}
			if len(rows) > 1 {
				series.Name = fmt.Sprintf("%s[%d]", p.Name, i)
			}
			for k := range row {
				series.X = append(series.X, float64(k+1))
			}
			chart.Series, x = append(chart.Series, series), x[len(row):]
		}
	}
	return chart
}

// rowsOf returns the rows of a table of numbers; any other value is one row.
func rowsOf(v script.Value) (rows [][]float64) {
	if json.Unmarshal([]byte(v.String()), &rows) != nil {
		return [][]float64{v.Numbers()}
	}
	return rows
}
