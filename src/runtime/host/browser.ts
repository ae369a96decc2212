/** The runtime in a browser: `chapel-wasm/runtime`. */
import { createRuntime } from '../embedding/api.js';
import { platform } from './browser-platform.js';

export { whatIsMissing } from './browser-platform.js';
export const { run, load } = createRuntime(platform);
