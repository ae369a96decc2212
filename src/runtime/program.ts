import { isRealmType, MANIFEST_SECTION, RUNTIME_INTERFACE_VERSION, type Manifest } from '../abi/manifest.js';
import { StartError } from './errors.js';
import type { RuntimeHost } from './host/host.js';
import { canAddress64 } from './memory.js';
import { hasRelaxedSimd } from './relaxed-simd.js';
import { findCustomSection } from './sections.js';

export interface Program {
  readonly module: WebAssembly.Module;
  readonly manifest: Manifest;
}

const MAGIC = [0x00, 0x61, 0x73, 0x6d];

/** Checks that the bytes are a program for this runtime. `name` is what the messages call them. */
export function loadProgram(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
  host: Pick<RuntimeHost, 'enableRelaxedSimd'>,
): Program {
  const refuse = (reason: string) => new StartError(`error: '${name}' ${reason}`);
  if (MAGIC.some((byte, index) => bytes[index] !== byte)) throw refuse('is not a WebAssembly module');

  const section = findCustomSection(bytes, MANIFEST_SECTION);
  if (section === 'cut short') throw refuse('is cut short or damaged: compile it again');
  if (!section) throw refuse('is not a Chapel program compiled by chplw');
  const manifest = parseJson(new TextDecoder().decode(section));
  if (isVersioned(manifest) && manifest.version !== RUNTIME_INTERFACE_VERSION) {
    throw refuse(
      `needs version ${manifest.version} of the runtime interface, and this runtime has version ` +
        `${RUNTIME_INTERFACE_VERSION}: compile it again`,
    );
  }
  if (!isManifest(manifest)) throw refuse('has a damaged manifest: compile it again');
  if (manifest.isMemory64 && !canAddress64())
    throw refuse('was compiled with --memory64, which needs Node 24 or later: run it there, or compile it without');
  if (manifest.usesRelaxedSimd && !hasRelaxedSimd()) {
    host.enableRelaxedSimd?.();
    if (!hasRelaxedSimd())
      throw refuse(
        'was compiled with --fma, and this engine has no relaxed SIMD: compile it without, or use Node 24 or later',
      );
  }

  try {
    return { module: new WebAssembly.Module(bytes), manifest };
  } catch (error) {
    if (!(error instanceof WebAssembly.CompileError)) throw error;
    throw refuse(`is cut short or damaged: compile it again (${error.message})`);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isVersioned(value: unknown): value is { version: number } & Record<string, unknown> {
  return typeof value === 'object' && value !== null && 'version' in value && typeof value.version === 'number';
}

function isManifest(value: unknown): value is Manifest {
  return (
    isVersioned(value) &&
    typeof value.staticEnd === 'number' &&
    (value.realms === undefined ||
      (Array.isArray(value.realms) && value.realms.length > 0 && value.realms.every(isRealmType))) &&
    [value.configs, value.externs, value.exports, value.files, value.positions, value.functions].every(Array.isArray)
  );
}
