package cli

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gopep/gopep/internal/atomicfile"
	"github.com/gopep/gopep/internal/grid"
	"github.com/gopep/gopep/internal/textfile"
	"github.com/gopep/gopep/methods"
)

// sweepFile is where a sweep is stored; with no path, nowhere.
type sweepFile[R any] struct {
	path   string
	format grid.Format
	// resumable is false for a pipe or a device, which is written once and never read.
	resumable, isStdout bool
}

func (f sweepFile[R]) save(results *grid.Results[R]) error {
	if f.path == "" {
		return nil
	}
	return atomicfile.Write(f.path, func(w io.Writer) error { return results.Write(w, f.format) })
}

// prepare checks the flags before anything is computed, and adds to results the rows that the output file holds.
func (s sweeper[R]) prepare(a *app, results *grid.Results[R], flags sweepFlags) (sweepFile[R], error) {
	file := sweepFile[R]{path: flags.output, format: grid.FormatOf(flags.output)}
	if a.json && flags.csv {
		return file, errors.New("choose one of --json and --csv")
	}
	if err := flags.plot.check(results.Grid); err != nil || file.path == "" {
		return file, err
	}
	switch {
	case filepath.Clean(file.path) == filepath.Clean(flags.plot.path):
		return file, fmt.Errorf("-o and --plot both name %s", file.path)
	case file.format != "":
	case a.json:
		file.format = grid.JSON
	case flags.csv:
		file.format = grid.CSV
	default:
		return file, fmt.Errorf("cannot tell the format of %s: end its name in .csv or .json, or give --csv or --json", file.path)
	}
	info, _ := os.Stat(file.path) // checkOutputs has seen to any error but absence
	if info == nil {
		file.resumable = true
		return file, nil
	}
	file.isStdout = isFile(a.stdout, info)
	file.resumable = info.Mode().IsRegular() && !file.isStdout && !isFile(a.stderr, info)
	if file.resumable && !flags.force {
		if err := s.resume(results, file.path); err != nil {
			return file, fmt.Errorf("will not overwrite %w; name another file, or give --force", err)
		}
	}
	return file, nil
}

func (s sweeper[R]) resume(results *grid.Results[R], path string) error {
	stored, err := grid.Load[R](path, s.kind)
	if err != nil || stored == nil {
		return err
	}
	if err := results.Merge(stored, s.isSettled); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func isFile(w io.Writer, info fs.FileInfo) bool {
	if watched, ok := w.(*watchedWriter); ok {
		w = watched.Writer
	}
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	own, err := file.Stat()
	return err == nil && os.SameFile(own, info)
}

// digest stands for meaning and the text of the script, with the scripts that it loads.
func (g *gridTarget) digest(meaning string) string {
	loads := regexp.MustCompile(`\bload\s*\((?:\s|#.*)*["']([^"'\n]+\.star)["']`)
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", meaning)
	var seen []string
	for sources := []string{g.script.Source()}; len(sources) > 0; sources = sources[1:] {
		fmt.Fprintf(hash, "%q", sources[0])
		for _, match := range loads.FindAllStringSubmatch(sources[0], -1) {
			if module := match[1]; !slices.Contains(seen, module) {
				seen, sources = append(seen, module), append(sources, g.loadedText(module))
			}
		}
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil)[:8])
}

// loadedText is empty for a script that cannot be loaded; running the case reports that.
func (g *gridTarget) loadedText(module string) string {
	if name, shared := strings.CutPrefix(module, "@"); shared {
		source, _ := fs.ReadFile(methods.Library(), name)
		return string(source)
	}
	file := filepath.Join(filepath.Dir(g.script.Name()), module)
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || !fs.ValidPath(path.Clean(module)) {
		return ""
	}
	text, _ := textfile.Read(file, 1<<20)
	return text
}
