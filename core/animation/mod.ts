/**
 * For plugins that make or sample keys.
 *
 * @module
 */

export { lastKeyAtOrBefore } from "../scene/sample.ts";
export { fitCurve, type FitCurveOptions } from "./fit_curve.ts";
export { animateByMatrices, type MatrixMotion } from "./matrix_tracks.ts";
export { frameRateOf, isConstant } from "./timing.ts";
