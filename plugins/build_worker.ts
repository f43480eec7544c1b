import { serve } from "../core/build/workers.ts";
import { host } from "./host.ts";

serve(host);
