// Package formats groups the readers and writers of files that other programs share.
//
// The group may import base, cnf, sat, count and productline/feature.
package formats
