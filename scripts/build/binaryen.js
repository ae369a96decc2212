// Splits Binaryen into its script and the WebAssembly module that the script embeds as text. Decoding that text takes
// most of a second, on every start. Node and browsers read the same compressed module.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { transform } from 'esbuild';

const [scriptPath, modulePath] = ['dist/bundle/binaryen.cjs', 'dist/browser/binaryen.wasm.gzip'];

export async function buildBinaryen() {
  const sourcePath = createRequire(import.meta.url).resolve('binaryen');
  const { version } = JSON.parse(readFileSync(sourcePath.replace(/index\.js$/, 'package.json'), 'utf8'));
  const banner = `// Binaryen ${version}, without its embedded module.\n`;
  if (existsSync(modulePath) && existsSync(scriptPath) && readFileSync(scriptPath, 'utf8').startsWith(banner)) return;

  const source = readFileSync(sourcePath, 'utf8');
  const start = source.indexOf('`\\0asm');
  const ending = /var (\w+)=await (\w+)\(\),[\w$]+=\1;export\{[\w$]+ as default\};\s*$/;
  if (start < 0 || !ending.test(source.slice(-200)))
    throw new Error(`cannot split binaryen ${version}: its form is new`);
  let end = start + 1;
  while (source[end] !== '`') end += source[end] === '\\' ? 2 : 1;

  // Each character is one byte, and any other stands for zero.
  const text = runInNewContext(source.slice(start, end + 1)).replace(/[\u0100-\uffff]/g, '\0');
  const bytes = Buffer.from(text, 'latin1');
  if (!WebAssembly.validate(bytes)) throw new Error(`cannot split binaryen ${version}: its module is encoded anew`);

  // The script then exports its factory, which takes the module through Emscripten's hook `instantiateWasm`.
  const rest = `${source.slice(0, start)}""${source.slice(end + 1).replace(ending, 'export default $2;')}`;
  const { code } = await transform(rest, {
    format: 'cjs',
    minify: true,
    define: { 'import.meta.url': '__filename' },
    supported: { 'dynamic-import': false },
  });
  for (const path of [scriptPath, modulePath]) mkdirSync(dirname(path), { recursive: true });
  writeFileSync(modulePath, gzipSync(bytes));
  writeFileSync(scriptPath, banner + code);
}
