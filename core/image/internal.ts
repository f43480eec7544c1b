// Encoders, measures and helpers for the built-in plugins. The package does not export this module.
export { BASIS_MAX_PIXELS, type BasisSetting, encodeBasis, type Sampling } from "./basis.ts";
export { admitImages } from "./budget.ts";
export { errorBetween, EXACT_PSNR, type PictureError, type Reading } from "./error.ts";
export { decodeQuickly } from "./libjpeg.ts";
export { blankPixels, greyOf, holdsNormals, isGrey, makeOpaque, meanColorOf, solidPixels, wordsOf } from "./pixels.ts";
export { encodePvr, type PvrSetting } from "./pvr/encode.ts";
export { holdsSeveralPictures } from "./size.ts";
export { encodeWebp, WEBP_MAX_SIDE, type WebpSetting } from "./webp.ts";
