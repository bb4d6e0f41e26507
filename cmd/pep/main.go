// Command pep finds how badly an optimisation method can do on a class of functions.
package main

import (
	"os"

	"github.com/gopep/gopep/cmd/pep/internal/cli"
)

func main() { os.Exit(cli.Main()) }
