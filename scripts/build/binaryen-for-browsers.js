// Gives src/api/browser-compiler.ts the script that binaryen.js writes.
import script from '../../dist/bundle/binaryen.cjs';

export const CREATE_BINARYEN = script.default;
