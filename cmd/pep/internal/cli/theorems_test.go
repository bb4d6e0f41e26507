package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tableRow is a row of a Markdown table, with the table's headings.
type tableRow struct{ headings, cells []string }

func tableRows(page string) (rows []tableRow) {
	var headings []string
	for line := range strings.Lines(page) {
		line = strings.TrimSpace(line)
		switch cells := strings.Split(strings.Trim(line, "| "), " | "); {
		case !strings.HasPrefix(line, "|"):
			headings = nil
		case headings == nil:
			headings = cells
		case !strings.HasPrefix(line, "|---"):
			rows = append(rows, tableRow{headings, cells})
		}
	}
	return rows
}

// Every table of the page but its summary is of commands. A row or a column that this test cannot check fails it.
func TestEveryRowOfTheTheoremsPage(t *testing.T) {
	summary, papers, _ := strings.Cut(readPage(t, "../../../../docs/theorems.md"), "\n## ")
	require.NotRegexp(t, "(?m)^\\|.*`", summary, "a command in the summary would not be run")
	rows := tableRows(papers)
	require.NotEmpty(t, rows)
	seen := map[string]bool{}
	for _, row := range rows {
		require.Len(t, row.cells, len(row.headings), row.cells)
		command, quoted := row.command(t)
		require.False(t, seen[command], "%s is listed twice", command)
		seen[command] = true
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			if strings.HasPrefix(command, "pep rate ") {
				checkRateRow(t, command, quoted)
			} else {
				assert.Equal(t, map[string]string{"Verdict": verdictCell(t, command)}, quoted)
			}
		})
	}
}

// command puts the row's arguments in place of the dots of their heading. The results that it quotes are by heading.
func (r tableRow) command(t *testing.T) (command string, quoted map[string]string) {
	quoted = map[string]string{}
	for i, heading := range r.headings {
		if start, isCommand := strings.CutSuffix(heading, "...`"); isCommand {
			require.Regexp(t, "^`[^`]+`$", r.cells[i])
			command = start[1:] + strings.Trim(r.cells[i], "`")
		} else if heading != "Result" {
			quoted[heading] = r.cells[i]
		}
	}
	require.NotEmpty(t, command, "no command in %q", r.cells)
	return command, quoted
}

// answerOf runs a command in this process, which saves the start of one. The exit status only repeats the answer.
func answerOf[Answer any](t *testing.T, command string) (answer Answer) {
	var args []string
	for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(command, -1)[1:] {
		require.Regexp(t, `^('[^']*'|[\w=.,/^-]+)$`, word, "a shell needs quotes here")
		args = append(args, strings.Trim(word, "'"))
	}
	var stdout, stderr bytes.Buffer
	run(t.Context(), append(args, "--json"), &stdout, &stderr)
	require.NoError(t, json.Unmarshal(stdout.Bytes(), &answer), stderr.String())
	return answer
}

// verdictCell runs a verify command, and writes its answer as the page does.
func verdictCell(t *testing.T, command string) string {
	answer := answerOf[struct {
		Verdict string
		Cases   []struct {
			Verdict      string
			Value, Claim float64
			Replay       struct{ Status string }
		}
	}](t, command)
	require.NotEmpty(t, answer.Cases)
	if first := answer.Cases[0]; answer.Verdict == "refuted" {
		require.Len(t, answer.Cases, 1, "a counterexample is one case")
		assert.Equal(t, "confirmed", first.Replay.Status)
		return fmt.Sprintf("**refuted**: %#.4g > %#.4g", first.Value, first.Claim)
	}
	outside := 0
	for _, c := range answer.Cases {
		if c.Verdict == "outside" {
			outside++
		}
	}
	if outside == len(answer.Cases) {
		return fmt.Sprintf("outside (%d)", outside)
	}
	assert.Zero(t, outside, "cases that are outside the hypotheses")
	return fmt.Sprintf("%s (%d)", answer.Verdict, len(answer.Cases))
}

// checkRateRow checks each figure to the decimals that it is quoted with.
func checkRateRow(t *testing.T, command string, quoted map[string]string) {
	answer := answerOf[struct {
		Status string
		Rate   float64
		Params struct{ L, Mu, Alpha, Beta, Smin, Gamma, Tau float64 }
	}](t, command)
	require.Equal(t, "optimal", answer.Status)
	p := answer.Params
	chenLoris := max(1+p.Mu*p.Alpha*(p.Alpha*p.L-2), 1-p.Beta*p.Smin*p.Smin)
	theta := 1 / (1 + p.Gamma*p.Tau)
	figures := map[string]float64{
		"Rate": answer.Rate, "Proof": chenLoris, "Iterations": math.Log(answer.Rate) / math.Log(chenLoris), "θ": theta, "θ²": theta * theta,
	}
	require.Contains(t, quoted, "Rate")
	for heading, cell := range quoted {
		require.Contains(t, figures, heading)
		decimals := len(regexp.MustCompile(`\d*$`).FindString(cell))
		assert.Equal(t, cell, fmt.Sprintf("%.*f", decimals, figures[heading]), heading)
	}
}
