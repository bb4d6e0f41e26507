package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gopep/gopep/methods"
)

// explainFlag adds what to write to an error in the flags.
func explainFlag(cmd *cobra.Command, err error) error {
	hint := ""
	if name, ok := strings.CutPrefix(err.Error(), "unknown flag: --"); ok && strings.Contains(cmd.Use, "name=") {
		hint = fmt.Sprintf("; a parameter is written %s=VALUE", name)
	}
	return fmt.Errorf("%w%s (see %s --help)", err, hint, cmd.CommandPath())
}

// explainCommand adds a hint to an error whose cause is a TARGET in the place of a command.
func explainCommand(args []string, err error) error {
	if len(args) == 0 || !strings.HasPrefix(err.Error(), "unknown command") {
		return err
	}
	if _, missing := methods.Open(args[0]); missing != nil && !isScript(args[0]) {
		return err
	}
	return fmt.Errorf("a command comes first, as in: pep bound %s", args[0])
}

// explainTarget recognises an argument that stands where TARGET should, but is something else.
func explainTarget(name string) error {
	switch {
	case strings.Contains(name, "=") && !isExisting(name):
		return fmt.Errorf("the TARGET comes before %s and the other parameters", name)
	case strings.EqualFold(filepath.Ext(name), ".json"):
		return fmt.Errorf("%s is not a script: a proof goes to pep check, an instance to pep replay TARGET --load, and a sweep to pep sweep --merge", name)
	}
	return nil
}
