// This file says how each question uses the chain of reductions and the schedule.
//
//   - A count needs only the count to survive. It is found in integers, and multiplied by the
//     chain's factor.
//   - A rounded count is found in floats. The roundings that the value has met bound its error.
//   - Samples need the models, so a variable may go only if it leaves its definition. A model
//     is drawn from the circuit of the survivors, and the definitions complete it.
//   - Marginals need the same circuit. marginals.go has the ways to those of defined variables.
//   - The best models need it too. Package best ranks the circuit's models, while its search
//     by unsatisfiable cores takes turns with the compiling.
//   - A complex count weighs that circuit with the complex weights.
//   - Compiling needs every shown variable, so fixed and merged ones are put back.
//   - A certificate needs every model, over the hidden variables too. Package certify then
//     follows the circuit and writes the proof.
//   - Each of many queries is a count until the circuit of all shown variables is complete.
//   - A network keeps its tables. Package factors eliminates its variables, passes back down
//     for posteriors and samples, and searches with bounds for explanations. schedule.Infer
//     races it with the other methods, which get the network as clauses.

package question
