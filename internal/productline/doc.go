// Package productline groups feature models and the questions that only they raise.
package productline
