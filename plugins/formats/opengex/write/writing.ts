import type { Material, Node, Scene, Track, WriteContext } from "../../../../core/mod.ts";
import type { Structure } from "../file/mod.ts";
import type { OpenGexWriteOptions } from "../options.ts";
import type { LitDistances } from "../shared/lit_distances.ts";
import type { Labels } from "./labels.ts";

/** A track with its clip's place in the scene. */
export interface ClipTrack {
  clip: number;
  track: Track;
}

/** What all parts of the writer share. */
export interface Writing {
  scene: Scene;
  context: WriteContext<OpenGexWriteOptions>;
  /** The quarter turn that takes the scene's axes to the file's. */
  turn: 0 | -1;
  labels: Labels;
  /** The tracks that move each node or texture. */
  tracks: Map<object, ClipTrack[]>;
  /** Absent from a scene without lights. */
  litDistances?: LitDistances;
  joints: Set<Node>;
  /** Joints that are left out, because they only stand for vertices that no bone holds. */
  stillJoints: Set<Node>;
  /** The labels of the nodes and materials written so far. */
  written: Map<Node | Material, string>;
  /** The copies of extensions that have been put into the output. */
  extensions: Structure[];
}
