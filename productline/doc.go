// Package productline reads feature models, finds small test suites for them, and
// explains why choices are impossible.
//
// [Open] reads UVL, FeatureIDE's XML, SXFM, OPB and DIMACS. The [Model] holds a formula
// whose variables are the features, so package dpll counts, lists and samples its
// configurations. A choice is a literal of that formula: a feature that is selected, or
// left out.
//
// A model does not change, and several goroutines may ask it questions at once.
package productline
