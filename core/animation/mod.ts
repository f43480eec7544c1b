/**
 * For plugins that make or sample keys.
 *
 * @module
 */

export { fitCurve, type FitCurveOptions } from "./fit_curve.ts";
export { animateByMatrices } from "./matrix_tracks.ts";
export { frameRateOf, isConstant } from "./timing.ts";
