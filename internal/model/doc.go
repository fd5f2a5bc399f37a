// Package model is the one way in: [Read] turns a file into a formula or a
// circuit, whatever the command, and tells its format by its content.
//
// A new format is a package in internal/formats, with a function that knows its first
// lines and one that reads it, and a line in the table of formats. Its line in the
// table of foreign formats then goes.
//
// The group may import base, cnf, box/boxfile, formats and productline/feature.
// It lies below dpll, so that the library can come in by the same way as the commands.
package model
