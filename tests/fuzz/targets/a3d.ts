import { bytesOf, MESH_SAMPLE, SHAPE_SAMPLE } from "../../plugins/formats/m3d/fixtures.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const INCLUDED_MESH = MESH_SAMPLE.replace("Labels", "Shape part\nmesh 1 4 1 5 6\n\nLabels");

export default {
  seeds: () => [MESH_SAMPLE, SHAPE_SAMPLE, INCLUDED_MESH].map((text) => ({ bytes: bytesOf(text) })),
  run: convertsFrom("m3d:segments=4", "m3d:compression=none"),
} satisfies FuzzTarget;
