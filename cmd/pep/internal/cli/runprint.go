package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/gopep/gopep/cmd/pep/internal/report"
	"github.com/gopep/gopep/methods/problems"
)

type stepJSON struct {
	Iteration int    `json:"iteration"`
	Objective number `json:"objective"`
	Error     number `json:"error"`
	Guarantee number `json:"guarantee"`
	Inner     int    `json:"inner"`
}

// inputJSON says what was read from the user's file.
type inputJSON struct {
	File         string `json:"file"`
	Rows         int    `json:"rows"`
	Cols         int    `json:"columns"`
	SkippedLines int    `json:"skipped_lines"`
	SkippedCols  int    `json:"skipped_columns"`
}

func (in *inputJSON) text(isImage bool) string {
	if in == nil {
		return "a generated sample"
	}
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprintf("%d %s", n, noun)
	}
	text := count(in.Rows, "row") + ", " + count(in.Cols, "column")
	if isImage {
		text = fmt.Sprintf("%d x %d pixels", in.Cols, in.Rows)
	}
	var skipped []string
	if in.SkippedLines > 0 {
		skipped = append(skipped, count(in.SkippedLines, "line"))
	}
	if in.SkippedCols > 0 {
		skipped = append(skipped, count(in.SkippedCols, "index column"))
	}
	if skipped != nil {
		text += "; " + strings.Join(skipped, " and ") + " skipped"
	}
	return in.File + " (" + text + ")"
}

type runJSON struct {
	Status     string                     `json:"status"`
	Reason     string                     `json:"reason,omitempty"`
	Problem    string                     `json:"problem"`
	Input      *inputJSON                 `json:"input"`
	Params     map[string]json.RawMessage `json:"params"`
	Iterations int                        `json:"iterations"`
	Inner      int                        `json:"inner"`
	Objective  number                     `json:"objective"`
	Reference  number                     `json:"reference"`
	Measure    string                     `json:"measure"`
	Error      number                     `json:"error"`
	Guarantee  number                     `json:"guarantee"`
	// Exceeded counts the steps whose error is above their guarantee.
	Exceeded int        `json:"exceeded"`
	History  []stepJSON `json:"history"`
}

func newRunJSON(problem problems.Problem, r *problems.Result) runJSON {
	last := r.History[len(r.History)-1]
	out := runJSON{
		Status: "done", Reason: r.Stopped, Problem: problem.Name, Params: map[string]json.RawMessage{}, Iterations: last.Iteration,
		Objective: number(last.Objective), Reference: number(r.Reference), Measure: r.Measure, Error: number(last.Error), Guarantee: number(last.Guarantee),
	}
	if r.Stopped != "" {
		out.Status = "stopped"
	}
	for name, text := range r.Params {
		out.Params[name], _ = json.Marshal(text)
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			out.Params[name], _ = json.Marshal(number(x))
		}
	}
	for _, h := range r.History {
		out.History = append(out.History, stepJSON{h.Iteration, number(h.Objective), number(h.Error), number(h.Guarantee), h.Inner})
		if out.Inner += h.Inner; h.Error > h.Guarantee {
			out.Exceeded++
		}
	}
	return out
}

func (a *app) printRun(problem problems.Problem, data *problems.Matrix, r *problems.Result, flags runFlags) error {
	out := newRunJSON(problem, r)
	if data != nil {
		out.Input = &inputJSON{flags.input, data.Rows, data.Cols, data.SkippedLines, data.SkippedCols}
	}
	if a.json {
		return a.printJSON(out)
	}
	words := []string{problem.Name}
	for _, name := range slices.Sorted(maps.Keys(r.Params)) {
		words = append(words, name+"="+r.Params[name])
	}
	fmt.Fprintln(a.stdout, strings.Join(words, " "))
	a.field("input", out.Input.text(problem.IsImage()))
	a.field("iterations", fmt.Sprintf("%d, with %d inner iterations", out.Iterations, out.Inner))
	if r.Stopped != "" {
		a.field("stopped", r.Stopped)
	}
	if math.IsNaN(r.Reference) {
		a.field("objective", fmt.Sprintf("%.9g", out.Objective))
	} else {
		a.field("objective", fmt.Sprintf("%.9g  (%.9g after the reference run)", out.Objective, r.Reference))
		a.field("error", fmt.Sprintf("%.3g  (%s)", out.Error, r.Measure))
		a.field("guarantee", out.guaranteeText())
	}
	a.field("wrote", flags.written()...)
	return nil
}

func (r runJSON) guaranteeText() string {
	switch {
	case math.IsInf(float64(r.Guarantee), 1):
		return "none: no theorem covers these parameters"
	case r.Exceeded > 0:
		return fmt.Sprintf("%.3g  (exceeded at %d steps: the reference run may be too short, or rounding errors too large, to measure so small an error)", r.Guarantee, r.Exceeded)
	}
	return fmt.Sprintf("%.3g  (met at every step)", r.Guarantee)
}

// historyChart shows the error beside the guarantee, or the objective if there was no reference run.
func historyChart(problem problems.Problem, r *problems.Result) report.LineChart {
	series, label := report.Series{Name: r.Params["solver"], Style: report.LineOnly}, r.Measure
	for _, h := range r.History {
		if math.IsNaN(r.Reference) {
			h.Error, label = h.Objective, "objective"
		}
		series.X, series.Y, series.Companion = append(series.X, float64(h.Iteration)), append(series.Y, h.Error), append(series.Companion, h.Guarantee)
	}
	fit, fits := report.FitRate(series.X, series.Companion)
	return report.LineChart{
		Title: problem.Name, Series: []report.Series{series}, CompanionName: "guarantee",
		X: report.Axis{Label: "iteration", Log: !fits || !fit.Geometric}, Y: report.Axis{Label: label, Log: true},
	}
}

type problemParamJSON struct {
	Name    string   `json:"name"`
	Default string   `json:"default"`
	Choices []string `json:"choices,omitempty"`
	Doc     string   `json:"doc"`
}

// problemJSON describes a problem, or one of its solvers.
type problemJSON struct {
	Name    string             `json:"name"`
	Summary string             `json:"summary"`
	Input   string             `json:"input,omitempty"`
	Params  []problemParamJSON `json:"params"`
	Solvers []problemJSON      `json:"solvers,omitempty"`
}

func newProblemJSON(p problems.Problem) problemJSON {
	out := problemJSON{Name: p.Name, Summary: p.Summary, Input: p.Input, Params: []problemParamJSON{}}
	for _, param := range p.Params {
		out.Params = append(out.Params, problemParamJSON{param.Name, param.Default, param.Choices, param.Doc})
	}
	for _, s := range p.Solvers {
		out.Solvers = append(out.Solvers, newProblemJSON(problems.Problem{Name: s.Name, Summary: s.Summary, Params: s.Params}))
	}
	return out
}

// listProblems lists every problem, or the one named with its parameters.
func (a *app) listProblems(names []string) error {
	list := problems.List()
	if len(names) > 0 {
		p, err := problems.Find(names[0])
		if err != nil {
			return err
		}
		list = []problems.Problem{p}
	}
	var described []problemJSON
	for _, p := range list {
		described = append(described, newProblemJSON(p))
	}
	if a.json {
		return a.printJSON(map[string][]problemJSON{"problems": described})
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, p := range described {
		if len(names) == 0 {
			fmt.Fprintf(table, "%s\t%s\n", p.Name, p.Summary)
			continue
		}
		fmt.Fprintf(table, "%s: %s\ninput: %s\n%s", p.Name, p.Summary, p.Input, p.paramLines())
		for i, s := range p.Solvers {
			fmt.Fprintf(table, "\nsolver=%s%s: %s\n%s", s.Name, map[int]string{0: " (default)"}[i], s.Summary, s.paramLines())
		}
	}
	return table.Flush()
}

func (p problemJSON) paramLines() string {
	var lines strings.Builder
	for _, param := range p.Params {
		if param.Choices != nil {
			param.Doc += " (" + strings.Join(param.Choices, ", ") + ")"
		}
		fmt.Fprintf(&lines, "  %s=%s\t%s\n", param.Name, param.Default, param.Doc)
	}
	return lines.String()
}
