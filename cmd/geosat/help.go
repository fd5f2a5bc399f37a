package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
)

// printHelp is cobra's help with the examples first. It is no template, since
// linking text/template would keep every exported method in the binary.
func printHelp(cmd *cobra.Command, _ []string) {
	out := cmd.OutOrStdout()
	if example := cmd.Example; example != "" {
		fmt.Fprintf(out, "Examples:\n%s\n\n", example)
		cmd.Example = "" // or the usage would repeat it
		defer func() { cmd.Example = example }()
	}
	fmt.Fprintf(out, "%s\n\n%s", cmp.Or(cmd.Long, cmd.Short), cmd.UsageString())
}
