package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/verify"
)

// printCases prints a line for each row: the parameters that vary, then the cells.
func printCases[R any](a *app, g *grid.Grid, rows []grid.Row[R], headings []string, cells func(grid.Row[R]) []string) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(given func(grid.Axis) string, rest []string) {
		var words []string
		for _, axis := range g.Varying() {
			words = append(words, shorten(given(axis), 40))
		}
		for i, word := range slices.Concat(words, rest) {
			fmt.Fprint(table, strings.Repeat("\t", min(i, 1)), strings.Join(strings.Fields(word), " "))
		}
		fmt.Fprintln(table)
	}
	line(func(axis grid.Axis) string { return axis.Name }, headings)
	for _, row := range rows {
		texts := g.Case(row.Case)
		line(func(axis grid.Axis) string { return texts[axis.Name] }, cells(row))
	}
	err := table.Flush()
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(a.stdout, strings.TrimRight(line, " \n"))
	}
	return err
}

// valueCell prints what is known of the value; "<=" marks that of a relaxation.
func valueCell(b boundJSON) string {
	value, lower, upper := float64(b.Value), float64(b.Lower), float64(b.Upper)
	switch {
	case b.Status == pep.Optimal && b.Exact:
		return trusted(value, lower, upper)
	case b.Status == pep.Optimal:
		return "<= " + trusted(value, lower, upper)
	case b.Status != pep.Inaccurate:
		return string(b.Status)
	}
	// A stored bound that is not known reads back as NaN.
	if math.IsNaN(lower) || !b.Exact {
		lower = math.Inf(-1)
	}
	if math.IsNaN(upper) {
		upper = math.Inf(1)
	}
	return fmt.Sprintf("[%.8g, %.8g]", lower, upper)
}

func claimCell(b boundJSON) string {
	if math.IsNaN(float64(b.Claim)) {
		return "-"
	}
	return fmt.Sprintf("%.9g", float64(b.Claim))
}

// margin describes the slack or the excess of a case.
func (v verifiedJSON) margin() string {
	word, amount := "slack", float64(v.Slack)
	if v.Verdict == verify.Refuted {
		word, amount = "excess", float64(v.Excess)
	}
	switch {
	case v.Verdict == verify.Tight || math.IsNaN(amount) || math.IsInf(amount, 0):
		return ""
	case v.Claim == 0:
		return fmt.Sprintf("%s %.3g", word, amount)
	}
	return fmt.Sprintf("%s %.3g (%.3g%%)", word, amount, 100*amount/math.Abs(float64(v.Claim)))
}

// confirmation says what confirms the verdict, beyond the solver.
func (v verifiedJSON) confirmation() string {
	if r := (replayed{Result: v.checked.Replay}); v.checked.Counterexample != nil {
		return fmt.Sprintf("replayed %.7g %s", r.Replayed, r.manner())
	}
	if v.Proved != "" {
		return "proved at most " + shorten(v.Proved, 30)
	}
	return ""
}

func joinNotes(notes ...string) string {
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}

func (a *app) printVerified(g *gridTarget, checked *verify.Report, rows []verifiedRow) error {
	fmt.Fprintln(a.stdout, strings.Join(slices.Concat([]string{g.script.Name()}, g.grid.Args), " "))
	a.field("claim", claimTexts(checked.Cases)...)
	fmt.Fprintln(a.stdout)
	err := printCases(a, g.grid.Grid, rows, []string{"value", "claim", "verdict", "evidence", ""}, func(row verifiedRow) []string {
		v := row.Result
		notes := joinNotes(v.margin(), v.confirmation(), v.Note, row.Error)
		return []string{valueCell(v.boundJSON), claimCell(v.boundJSON), string(v.Verdict), string(v.Evidence), notes}
	})
	fmt.Fprintln(a.stdout)
	a.field("verdict", slices.Concat([]string{string(checked.Verdict) + "  (" + tally(rows, checked.Total) + ")"}, remarks(g.grid.Grid, rows))...)
	a.field("evidence", string(checked.Evidence))
	return err
}

// claimTexts lists the claims that were checked.
func claimTexts(cases []verify.Case) (texts []string) {
	for _, c := range cases {
		if c.Claim == nil {
			continue
		}
		text := shorten(strings.Join(strings.Fields(c.Claim.Formula), " "), 100)
		if c.Claim.Source != "" {
			text += "  (" + c.Claim.Source + ")"
		}
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

func tally(rows []verifiedRow, total int) string {
	counts := map[verify.Verdict]int{}
	for _, row := range rows {
		counts[row.Result.Verdict]++
	}
	var parts []string
	for _, v := range []verify.Verdict{verify.Refuted, verify.Undecided, verify.Holds, verify.Tight, verify.Outside} {
		if counts[v] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[v], strings.Replace(string(v), "outside", "outside the hypotheses", 1)))
		}
	}
	if len(rows) < total {
		parts = append(parts, fmt.Sprintf("%d not reached before the interruption", total-len(rows)))
	}
	return strings.Join(parts, ", ")
}

// remarks point out the first counterexample, and claims of tightness that fail.
func remarks(g *grid.Grid, rows []verifiedRow) (lines []string) {
	first := func(is func(verifiedJSON) bool) (verifiedJSON, string, bool) {
		i := slices.IndexFunc(rows, func(row verifiedRow) bool { return is(row.Result) })
		if i < 0 {
			return verifiedJSON{}, "", false
		}
		return rows[i].Result, cmp.Or(g.Label(rows[i].Case), "these parameters"), true
	}
	if v, label, ok := first(func(v verifiedJSON) bool { return v.Verdict == verify.Refuted }); ok {
		lines = append(lines, fmt.Sprintf("at %s the worst case is %s, and the claim %s", label, valueCell(v.boundJSON), claimCell(v.boundJSON)))
	}
	if _, label, ok := first(func(v verifiedJSON) bool { return v.ClaimTight && v.checked.Unattained }); ok {
		lines = append(lines, "the claim is marked tight, but is not attained at "+label)
	}
	if _, label, ok := first(func(v verifiedJSON) bool { return v.Status == pep.Infeasible && v.Verdict == verify.Holds }); ok {
		lines = append(lines, "the claim is vacuous at "+label+": nothing satisfies the assumptions")
	}
	if _, _, ok := first(func(v verifiedJSON) bool { return v.Verdict != verify.Outside }); !ok && len(rows) > 0 {
		lines = append(lines, "no case has a claim whose hypotheses hold; --claim gives one")
	}
	return lines
}
