/**
 * Runs the meshkiln command line on Cliffy.
 *
 * @module
 */

import { ValidationError } from "@cliffy/command";
import { refuseCall } from "@meshkiln/meshkiln/commands";
import { meshkiln } from "./mod.ts";

try {
  await meshkiln.throwErrors().parse(Deno.args);
} catch (error) {
  if (!(error instanceof ValidationError)) throw error;
  Deno.exitCode = refuseCall(error.message);
}
