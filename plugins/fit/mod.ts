import { type Holds, nodesOf, type PassContext, type Scene } from "../../core/mod.ts";
import { fitAnnotations, makeNamesUnique } from "./annotations.ts";
import { fitContent } from "./content.ts";
import { mendStreams } from "./mend.ts";
import { dropStreams } from "./streams.ts";

/** Lowers `scene`, in place, to what a writer holds, and reports whatever that loses. */
export async function fit(
  scene: Scene,
  target: { format: string; holds: Holds },
  context: Omit<PassContext, "options">,
): Promise<void> {
  const { format, holds } = target;
  fitContent(scene, format, holds, context);
  dropStreams(scene, format, holds, context);
  mendStreams(scene, context);
  fitAnnotations(scene, format, holds, context);
  if (!holds.nodes?.mirroring) (await import("./mirrors.ts")).bakeMirrors(scene, format, context);
  if (!holds.nodes?.shear && nodesOf(scene).some((node) => node.matrix)) {
    (await import("./shear.ts")).decomposeMatrices(scene, format, context);
  }
  if (holds.uniqueNames) makeNamesUnique(scene, format, holds.uniqueNames, context);
}
