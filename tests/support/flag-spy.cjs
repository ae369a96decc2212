// For `node --require`: reports each flag of V8 that is set, on standard error.
const { writeSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const v8 = require('node:v8');

const { setFlagsFromString } = v8;
v8.setFlagsFromString = (flag) => (writeSync(2, `flag ${flag}\n`), setFlagsFromString(flag));
syncBuiltinESMExports();
