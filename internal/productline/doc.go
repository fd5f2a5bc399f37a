// Package productline groups feature models and the questions that only they raise.
// Package feature turns a model into clauses, space finds its fixed and tied variables,
// explain its minimal conflicts, and suite its covering suites.
//
// The group may import base, cnf, sat and count.
package productline
