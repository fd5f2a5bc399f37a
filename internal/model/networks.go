package model

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/formats/networks"
)

// networkFormats are those of Bayesian and Markov networks.
var networkFormats = []format{
	{networks.BeginsUAI, network(networks.ReadUAI)},
	{networks.BeginsBIF, network(networks.ReadBIF)},
}

func network(read func(context.Context, io.Reader, cnf.ReadOptions) (*cnf.Network, error)) reader {
	return func(ctx context.Context, text *bufio.Reader, opts cnf.ReadOptions) (Model, error) {
		if opts.Show != nil || opts.ShowFunc != nil || opts.Task != nil && *opts.Task != cnf.WMC {
			return Model{}, fmt.Errorf("%s: a network is always summed over all its variables, so it takes neither --show nor --mode; marginals has --only to pick rows", opts.Name)
		}
		n, err := read(ctx, text, opts)
		return Model{Network: n}, err
	}
}

// refuseEvidence returns an error for a file of evidence. Many of those are DIMACS without
// a header too, and for them only the file's name can tell.
func refuseEvidence(name string, head []byte) error {
	const advice = `this is a file of evidence in UAI's format; give the network, and this file after --evidence. If it is DIMACS, it needs a "p cnf" line`
	if !networks.IsEvidence(head) {
		return nil
	}
	if words := strings.Fields(string(head)); words[len(words)-1] == "0" && !strings.Contains(strings.ToLower(filepath.Base(name)), ".evid") {
		return nil
	}
	return &cnf.ParseError{Name: name, Line: 1, Err: errors.New(advice)}
}
