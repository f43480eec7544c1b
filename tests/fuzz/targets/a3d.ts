import { bytesOf, MESH_SAMPLE, SHAPE_SAMPLE } from "../../plugins/formats/m3d/fixtures.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

export default {
  seeds: () => [MESH_SAMPLE, SHAPE_SAMPLE].map((text) => ({ bytes: bytesOf(text) })),
  run: convertsFrom("m3d:segments=4", "m3d:compression=none"),
} satisfies FuzzTarget;
