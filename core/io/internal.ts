// Compression and package loading for the built-in formats. The package does not export this module.
export { checkModelSize, inflateModel } from "./compression.ts";
export { allocateToDeflate, deflateParts } from "./deflate.ts";
export { importUnbundled } from "./unbundled.ts";
