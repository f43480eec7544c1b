import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const WRITERS = ["stl:colors", "stl:ascii"];

export default {
  seeds: () => Promise.all(WRITERS.map((to) => writeBytes(bendingFlag(2), to))),
  run: convertsFrom("stl", ...WRITERS),
} satisfies FuzzTarget;
