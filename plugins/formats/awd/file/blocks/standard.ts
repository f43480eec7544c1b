import * as animation from "./animation.ts";
import * as file from "./file.ts";
import * as geometry from "./geometry.ts";
import * as materials from "./materials.ts";
import * as objects from "./objects.ts";

const CODECS = Object.values({ ...animation, ...file, ...geometry, ...materials, ...objects });

/** Whether the format itself defines a block of this type. */
export const isStandardType = (type: number): boolean => CODECS.some((codec) => codec.type === type);
