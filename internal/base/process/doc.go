// Package process runs a child process so that none of its own children outlive it.
package process
