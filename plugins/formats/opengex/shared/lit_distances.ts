import { type Light, type Node, type Pose, poseOf, type Scene } from "../../../../core/mod.ts";
import { LitSurfaces } from "../../../edits/lit_surfaces.ts";

/** How far lights are from what they light. The scene is looked at only when a light asks. */
export class LitDistances {
  readonly #scene: Scene;
  #pose?: Pose;
  #surfaces?: LitSurfaces;

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  of(light: Light, node: Node): number | undefined {
    this.#pose ??= poseOf(this.#scene);
    this.#surfaces ??= new LitSurfaces(this.#scene, this.#pose);
    return this.#surfaces.medianDistance(light, this.#pose.world.get(node)!);
  }
}
