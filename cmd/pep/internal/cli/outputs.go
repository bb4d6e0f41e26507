package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// checkOutputs refuses, before any command computes, an output that would replace a script,
// whose name promises another kind of file, or that cannot be written.
func checkOutputs(cmd *cobra.Command, args []string) error {
	isMerge := cmd.Flags().Changed("merge") // its arguments are results, and one may take the others
	for _, name := range []string{"output", "plot", "prove", "counterexample"} {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || flag.Value.String() == "" {
			continue
		}
		path := flag.Value.String()
		isPicture := slices.Contains([]string{".pdf", ".png", ".svg", ".jpg", ".jpeg"}, strings.ToLower(filepath.Ext(path)))
		switch {
		case path == "-":
			return fmt.Errorf("--%s takes a file's name; for standard output, write /dev/stdout", name)
		case isScript(path) || !isMerge && len(args) > 0 && isExisting(args[0]) && samePath(path, args[0]):
			return fmt.Errorf("--%s %s: that is a script, which no result replaces", name, path)
		case isPicture && name != "plot" && cmd.Name() != "run":
			return fmt.Errorf("--%s %s: this output is not a picture or a PDF (see %s --help)", name, path, cmd.CommandPath())
		}
		if err := checkWritable(path); err != nil {
			return err
		}
	}
	return nil
}

func isExisting(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isScript(path string) bool {
	target, _ := filepath.EvalSymlinks(path)
	return strings.EqualFold(filepath.Ext(path), ".star") || strings.EqualFold(filepath.Ext(target), ".star")
}

// checkWritable finds a missing or locked folder before a long computation, rather than after it.
func checkWritable(path string) error {
	info, err := os.Lstat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case err == nil && !info.Mode().IsRegular():
		return nil
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".tmp-")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// watchedWriter remembers whether anything was written and the first failure, so that printing need not check each line.
type watchedWriter struct {
	io.Writer
	used bool
	err  error
}

func (w *watchedWriter) Write(p []byte) (n int, err error) {
	if n, err = w.Writer.Write(p); w.err == nil {
		w.used, w.err = true, err
	}
	return n, err
}
