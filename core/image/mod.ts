/**
 * For plugins that look into pictures. Codecs load on first use.
 *
 * @module
 */

export { decodeImage, encodeImage } from "./codecs.ts";
export { hasAlpha, type ImageSize, type Pixels } from "./pixels.ts";
export { storesBottomFirst } from "./pvr/header.ts";
export { resizeImage, type ResizeOptions } from "./resize.ts";
export { imageSizeOf } from "./size.ts";
export { type ImageType, imageTypeOf } from "./sniff.ts";
