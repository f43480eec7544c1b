// The same build from a script:  deno run -R -W examples/game/build.ts
import { build } from "@meshkiln/meshkiln";

const report = await build(new URL("meshkiln.config.ts", import.meta.url));
for (const { status, output, outputSize } of report.assets) console.log(`${status} ${output} (${outputSize} bytes)`);
if (!report.ok) Deno.exit(1);
