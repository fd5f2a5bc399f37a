package main

import "github.com/spf13/cobra"

var productLineCommands = []func() *cobra.Command{}
