/**
 * A program and its settings as the fragment of a link: `v1=`, and then JSON, deflated, in the URL form of base 64.
 * Links that people have stored must open for ever, so a change of this form takes a new version beside the old.
 */

export interface Sketch {
  readonly source: string;
  readonly configs: Readonly<Record<string, string>>;
  readonly locales: number;
  readonly fast: boolean;
  readonly stdin: string;
}

const VERSION = 1;
const MOST_BYTES = 4 << 20;

export async function encodeSketch(sketch: Sketch): Promise<string> {
  const deflated = new Blob([JSON.stringify(sketch)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const digits = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `v${VERSION}=${digits.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

async function inflate(digits: string): Promise<string> {
  const bytes = Uint8Array.from(atob(digits.replaceAll('-', '+').replaceAll('_', '/')), (one) => one.charCodeAt(0));
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, out) => ((size += chunk.length) > MOST_BYTES ? out.error() : out.enqueue(chunk)),
  });
  return new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit),
  ).text();
}

/** Throws an error that says why it cannot be opened. */
export async function decodeSketch(fragment: string): Promise<Sketch> {
  const [, version, digits = ''] = /^v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (Number(version) > VERSION)
    throw new Error(`This link was made by a newer playground (its format is version ${version}).`);
  const sketch = await inflate(digits).then(parseSketch, () => undefined);
  if (!sketch) throw new Error('This link is cut short, damaged or too large, so its program cannot be opened.');
  return sketch;
}

function parseSketch(text: string): Sketch | undefined {
  try {
    const { source, configs, locales, fast, stdin } = JSON.parse(text) as Partial<Record<keyof Sketch, unknown>>;
    if (typeof source !== 'string') return undefined;
    return {
      source,
      configs: Object.fromEntries(Object.entries(configs ?? {}).map(([name, value]) => [name, String(value)])),
      locales: typeof locales === 'number' ? locales : 1,
      fast: fast === true,
      stdin: typeof stdin === 'string' ? stdin : '',
    };
  } catch {
    return undefined;
  }
}

const DRAFT_KEY = `chapel-wasm draft v${VERSION}`;

/** The draft outlives a reload, where the browser allows storage. */
export const draft = {
  read(): Sketch | undefined {
    try {
      return parseSketch(localStorage.getItem(DRAFT_KEY) ?? '');
    } catch {
      return undefined;
    }
  },
  write(sketch: Sketch): void {
    try {
      localStorage.setItem(DRAFT_KEY, JSON.stringify(sketch));
    } catch {
      // The program is still in the editor, and a link can hold it.
    }
  },
};
