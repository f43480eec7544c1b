import { puppet } from "../../plugins/formats/fbx/samples.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const SPELLINGS = ["ascii", {}, { version: 7500, bigEndian: true, compressed: true }] as const;

export default {
  seeds: () => SPELLINGS.map((spelling) => ({ bytes: puppet().bytes(spelling) })),
  run: convertsFrom("fbx"),
} satisfies FuzzTarget;
