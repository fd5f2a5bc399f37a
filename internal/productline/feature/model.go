// Package feature holds a feature model in its own terms.
package feature

// Model is a tree of features with constraints across it.
type Model struct{}
