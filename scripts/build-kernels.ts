// Run bundled, by plain Node: a TypeScript loader would spend many seconds on the compiler's own source.
import { buildKernels } from "./kernels.js";

await buildKernels();
