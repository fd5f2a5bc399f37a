package main

import "github.com/spf13/cobra"

var countingCommands = []func() *cobra.Command{
	newCount,
	newEnumerate,
	newMarginals,
	newSample,
	newOptimize,
	newCompile,
	newConvert,
	newCheck,
}
