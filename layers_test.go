package gopep

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module = "github.com/gopep/gopep/"
	stages = "pep/internal/"
)

func TestImportsFollowTheArchitecture(t *testing.T) {
	page, err := os.ReadFile("docs/architecture.md")
	require.NoError(t, err)
	rowOf := map[string]int{}
	for row, cell := range regexp.MustCompile("(?m)^\\| (`[a-z/`, ]+`) \\|").FindAllStringSubmatch(string(page), -1) {
		for name := range strings.SplitSeq(strings.ReplaceAll(cell[1], "`", ""), ", ") {
			rowOf[name] = row
		}
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	require.NoError(t, err)
	// A package's private parts count as the package. The stages of a solve have rows of their own.
	owner := func(path string) string {
		name := strings.TrimPrefix(path, module)
		if !strings.HasPrefix(name, stages) {
			name, _, _ = strings.Cut(name, "/internal/")
		}
		return name
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		importer := owner(paths[0])
		if !strings.HasPrefix(paths[0], module) || !assert.Contains(t, rowOf, importer) {
			continue
		}
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, module) && owner(path) != importer {
				assert.Greater(t, rowOf[owner(path)], rowOf[importer], "%s imports %s", importer, path)
			}
		}
	}
}

// A search may be wrong, so what judges it must not rest on it.
func TestEvidenceImportsNoSearch(t *testing.T) {
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+stages+"evidence").Output()
	require.NoError(t, err)
	for _, stage := range []string{"presolve", "scale", "cuts", "round", "search", "witness", "chain", "solve"} {
		assert.NotContains(t, strings.Fields(string(listing)), module+stages+stage)
	}
}
