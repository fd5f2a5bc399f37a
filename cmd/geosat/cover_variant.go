package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/geores"
)

// variantFlags choose a variant of Tetris on boxes, for cover and join.
type variantFlags struct {
	loading, balance keyword
	noCache          bool
	order            []string
}

func (v *variantFlags) register(cmd *cobra.Command, defaultLoad string) {
	v.loading = keyword{defaultLoad, []string{"preloaded", "reloaded"}}
	v.balance = keyword{"none", []string{"none", "all", "blocks"}}
	flags := cmd.Flags()
	flags.Var(&v.loading, "load", "start with every box, or fetch each when it is needed")
	flags.Var(&v.balance, "balance", "balance the load over all attributes, or with --balance=blocks over each biconnected block")
	flags.Lookup("balance").NoOptDefVal = "all"
	flags.BoolVar(&v.noCache, "no-cache", false, "remember nothing that was derived")
	flags.StringSliceVar(&v.order, "order", nil, "the attribute order, such as `b,a,c`")
}

func (v *variantFlags) load() geores.Load {
	return map[string]geores.Load{"preloaded": geores.Preloaded, "reloaded": geores.Reloaded}[v.loading.value]
}

func (v *variantFlags) balancing() geores.Balancing {
	return map[string]geores.Balancing{"none": geores.Unbalanced, "all": geores.Balanced, "blocks": geores.BlockBalanced}[v.balance.value]
}

// keyword is a flag that takes one of a few words.
type keyword struct {
	value   string
	allowed []string
}

func (k *keyword) Type() string { return strings.Join(k.allowed, "|") }

func (k *keyword) String() string { return k.value }

func (k *keyword) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(k.allowed, text) {
		return fmt.Errorf("want one of %s", strings.Join(k.allowed, ", "))
	}
	k.value = text
	return nil
}
