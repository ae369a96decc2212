import { isRealmType, MANIFEST_SECTION, RUNTIME_INTERFACE_VERSION, type Manifest } from '../abi/manifest.js';
import { StartError } from './errors.js';
import { describeLack, hasRelaxedSimd } from './features.js';
import type { RuntimeHost } from './host/host.js';
import { canAddress64 } from './memory.js';
import { findCustomSection } from './sections.js';
import { unfuse } from './unfuse.js';

export interface Program {
  readonly module: WebAssembly.Module;
  readonly manifest: Manifest;
}

const MAGIC = [0x00, 0x61, 0x73, 0x6d];

/** Checks that the bytes are a program for this runtime. `name` is what the messages call them. */
export function loadProgram(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
  host: Pick<RuntimeHost, 'engineName' | 'enableRelaxedSimd'>,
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
  const lack = describeLack(host.engineName);
  if (lack) throw refuse(`cannot run here: ${lack}`);
  if (manifest.isMemory64 && !canAddress64())
    throw refuse(
      `was compiled with --memory64, and ${host.engineName} lacks WebAssembly's 64-bit memory: ` +
        'compile it without, or use Node 24 or later',
    );
  if (manifest.usesRelaxedSimd && !hasRelaxedSimd()) host.enableRelaxedSimd?.();
  const runnable = manifest.usesRelaxedSimd && !hasRelaxedSimd() ? unfuse(bytes, manifest) : { bytes, manifest };

  try {
    return { module: new WebAssembly.Module(runnable.bytes), manifest: runnable.manifest };
  } catch (error) {
    if (!(error instanceof WebAssembly.CompileError)) throw error;
    throw refuse(`is cut short or damaged: compile it again (${host.engineName} says: ${error.message})`);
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
