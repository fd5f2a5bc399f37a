// This file says where the paper's results are in the repository, and which tests hold them.
// Labels such as ex:tetris are those of the paper's LaTeX source.
//
// In this package:
//
//   - Geometric and ordered resolution (ex:geo-to-logic): box.go.
//     TestGeometricResolutionIsLogicalResolution, TestResolveRefuses.
//   - A range as dyadic intervals: interval.go. TestSplitRange.
//   - The multilevel dyadic tree: store.go. TestVariantsMatchBruteForce.
//   - The skeleton and Tetris (alg:main:tetris-skeleton, alg:main:tetris, ex:tetris):
//     skeleton.go. TestWorkedExample, TestObserverSeesAProof.
//   - Preloaded, Reloaded and box certificates: knowledge.go.
//     TestVariantsMatchBruteForce, TestTriangleFigures.
//   - Balance and the two LB variants (thm:app offline as, thm online as): balance.go.
//     TestBalancingLowersTheExponent, TestExponents.
//   - The block-tree order (cor:block-size): order.go. TestBlockTreeOrder.
//   - Time by the certificate (thm acyclic arity<=2, thm:C^{w+1}+Z, thm:C^{n-1}+Z-upperbound):
//     Reloaded. TestReloadedFollowsTheCertificate, TestQuadtreeGivesTheSmallCertificate. The
//     exponents are tested only through the lower bounds below.
//
// Elsewhere:
//
//   - A join is a box cover problem (prop:bcp=join): internal/box/gapindex,
//     internal/join/gapboxes and internal/join/gapsearch.
//     TestEveryVariantOnEveryIndexMatchesNestedLoops.
//   - Linear time on acyclic queries (thm yan): join/search.go and internal/join/hypergraph.
//     TestAcyclicQueryIsLinear.
//   - The AGM bound (thm agm, thm:app agm): the same code. TestSkewedTriangleIsWithinTheAGMBound.
//   - Fractional hypertree width (thm:main fhtw): internal/join/hypergraph picks the order.
//     TestWidthsAreTheLeastOverAllOrders. The bound is tested only in the two cases above.
//   - Lower bounds (thm:N^{n/2}-lowerbound, thm:C^{n-1}-lowerbound, thm:C^{w+1}-lowerbound,
//     thm:C^{n/2}-lowerbound): compare/constructions.go and compare/bound.go.
//     TestExponents, TestMembersCoverTheSpaceAndNeedEveryBox.
//   - The short general refutation (app:paul): compare/orders.go. TestGeneralResolutionIsShorter.
//   - Tetris as DPLL (sec:dpll-tetris): internal/tetris.
//     TestSameResolutionsAsTheClauseSearch, TestCountEqualsBruteForce.
//   - Tuple and gap DNF (sec:cnf-dnf): encode.
//     TestGapsOf1And5And11, TestInterleavingMergesToOneLiteral.
//   - The unary encoding (sec:enc-issues): internal/box/unary. TestAPointIsAModelExactlyIfUncovered.
//
// The comparison with Minesweeper (thm:tetris-vs-ms) has no code.
//
// Not from the paper are the whole components engine, the default lister, the sweep of
// internal/join/triejoin, circuits, estimates, splitting, proof checking, and the tuning of
// Tetris that internal/tetris describes.

package geores
