// Builds dist/ from src/ and lib/. Each step is a file in build/.
import { fileURLToPath } from 'node:url';
import { buildBinaryen } from './build/binaryen.js';
import { buildBundles } from './build/bundle.js';
import { buildGrammar } from './build/grammar.js';
import { buildIdentity, removeIdentity } from './build/identity.js';
import { buildLicences } from './build/licences.js';
import { buildModules } from './build/modules.js';
import { buildSites, realmPage } from './build/sites.js';
import { browserDefinitions, buildWeb } from './build/web.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

removeIdentity();
buildGrammar();
const define = await browserDefinitions();
await Promise.all([buildModules(), buildBinaryen(), realmPage(define).then(buildBundles)]);

// These import from dist/, so they can be loaded only now.
const { CompileError, formatDiagnostic } = await import('../dist/syntax/diagnostic.js');
const { buildBytecode } = await import('./build/bytecode.js');
const { buildLibrary } = await import('./build/library.js');
try {
  buildLibrary();
} catch (error) {
  if (!(error instanceof CompileError)) throw error;
  console.error(error.diagnostics.map(formatDiagnostic).join('\n'));
  process.exit(1);
}
buildBytecode();
buildIdentity();
await buildWeb(define);
await buildSites(define);
buildLicences();
