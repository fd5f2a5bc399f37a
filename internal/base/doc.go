// Package base groups the tools that know nothing of formulas or joins: big
// numbers, work budgets, memory, text input, atomic files, child processes and the
// like.
//
// Every group may import it, and it imports no other.
package base
