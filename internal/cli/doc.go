// Package cli groups what the commands share: opening inputs, reading table flags
// and feature names, limits and signals, and output. It is the only group that
// prints or touches the standard streams.
//
// The group may import base, the public packages, productline and formats/networks.
// Only cmd/geosat imports it.
package cli
