/**
 * For plugins that look into pictures. Codecs load on first use.
 *
 * @module
 */

export { type ImageType, imageTypeOf } from "./sniff.ts";
