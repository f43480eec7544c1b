/** For formats that name files of any type. WebP and KTX2 are newer than their engines, and so become PNG. */
export const DESKTOP_IMAGE_TYPES: readonly string[] = [
  "png",
  "jpeg",
  "x-pvr",
  "bmp",
  "x-tga",
  "vnd-ms.dds",
  "ktx",
  "gif",
  "tiff",
  "avif",
].map((type) => `image/${type}`);
