package cli

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../../../docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	return append(pages, "../../../../README.md")
}

func readPage(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// Each page's blocks run in order, in one empty folder:
//   - in a sh block, each line that calls pep, which must exit with 0 or with the status in its "# exit N" comment;
//   - a python block that measures something, through "pep bound"; one that opens with "# NAME.star" is saved under that name;
//   - a text block right after a sh block must be in its output, with numbers to 5 digits.
func TestTheManualRuns(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the manual's commands are for a POSIX shell")
	}
	for _, path := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, folder := readPage(t, path), t.TempDir()
			output, outputEnds := "", 0
			for _, at := range regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```\n").FindAllStringSubmatchIndex(page, -1) {
				switch language, body := page[at[2]:at[3]], page[at[4]:at[5]]; {
				case language == "sh":
					output, outputEnds = runCommands(t, folder, body), at[1]
				case language == "python":
					runScript(t, folder, body)
				case language == "text" && strings.TrimSpace(page[outputEnds:at[0]]) == "":
					for line := range strings.Lines(body) {
						assert.Contains(t, rounded(output), rounded(strings.TrimSuffix(strings.TrimSpace(line), "...")))
					}
				}
			}
		})
	}
}

func runCommands(t *testing.T, folder, block string) (output string) {
	if strings.HasPrefix(block, "#!") { // a job for a cluster
		return ""
	}
	for line := range strings.Lines(block) {
		if strings.HasPrefix(line, "parallel ") {
			if _, err := exec.LookPath("parallel"); err != nil {
				return output
			}
		} else if !strings.HasPrefix(line, "pep ") {
			continue
		}
		want, status := "0", 0
		if comment := regexp.MustCompile(`#.*\bexit (\d)`).FindStringSubmatch(line); comment != nil {
			want = comment[1]
		}
		shell := exec.CommandContext(t.Context(), "sh", "-c", line)
		shell.Dir = folder
		printed, err := shell.CombinedOutput()
		if exit := new(exec.ExitError); errors.As(err, &exit) {
			status = exit.ExitCode()
		} else {
			require.NoError(t, err)
		}
		assert.Equal(t, want, strconv.Itoa(status), "%s%s", line, printed)
		output += string(printed)
	}
	return output
}

func runScript(t *testing.T, folder, source string) {
	name := "example.star"
	if given := regexp.MustCompile(`^# (\S+\.star)\n`).FindStringSubmatch(source); given != nil {
		name = given[1]
	}
	require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(source), 0o600))
	if strings.Contains(source, "\nmeasure(") {
		assert.Contains(t, runCommands(t, folder, "pep bound "+name), "(optimal)", source)
	}
}

// rounded evens out spaces and the last digits, which vary between processors. A number below 1e-7 is an error term.
func rounded(text string) string {
	return regexp.MustCompile(`-?\d+(\.\d+(e[-+]\d+)?|e-\d+)`).ReplaceAllStringFunc(strings.Join(strings.Fields(text), " "), func(number string) string {
		value, _ := strconv.ParseFloat(number, 64)
		if value*value < 1e-14 {
			return "0"
		}
		return fmt.Sprintf("%.5g", value)
	})
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for _, path := range manualPages(t) {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+[./][\w-]*)(#[\w-]+)?\)`).FindAllStringSubmatch(readPage(t, path), -1) {
			_, err := os.Stat(filepath.Join(filepath.Dir(path), link[1]))
			assert.NoError(t, err, path)
		}
		if name := filepath.Base(path); name != "README.md" {
			assert.Contains(t, readPage(t, "../../../../README.md"), "(docs/"+name+")")
		}
	}
}

func TestEveryCommandHasExamplesAndIsInTheManual(t *testing.T) {
	manual := readPage(t, "../../../../docs/commands.md")
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		assert.Contains(t, cmd.Example, cmd.CommandPath())
		assert.Contains(t, manual, cmd.CommandPath())
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(new(app).rootCommand())
}
