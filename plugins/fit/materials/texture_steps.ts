// The steps that only a scene with images needs, which load together.
export { adviseOnMaterials } from "./advice.ts";
export { fitImages } from "./images.ts";
export { dropRepeatedTextures, fitSlots } from "./slots.ts";
export { fitWraps } from "./wraps.ts";
