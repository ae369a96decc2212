// Generated programs, each compiled at three levels and run on several numbers of locales and with each scheduler.
import { compile, run } from 'chapel-wasm';
import { schedulerNames } from '../../dist/runtime/tasks/scheduler.js';
import { generateProgram } from './generate.js';

const LEVELS = [{ baseline: true }, {}, { fast: true }];

export function programsTarget() {
  return {
    make: generateProgram,
    async check(source, random) {
      let expected;
      for (const level of LEVELS) {
        const { bytes, diagnostics } = await compile(source, level);
        if (!bytes) throw new Error(`with ${JSON.stringify(level)}: ${JSON.stringify(diagnostics[0])}`);
        for (const locales of level.baseline ? [1] : [1, 2 + random.below(2)]) {
          const words = [`--scheduler=${random.pick(schedulerNames)}`, '--memLeaks'];
          const options = { locales, threads: 1 + random.below(3), arguments: words };
          const { status, stdout, stderr } = await run(bytes, options);
          const way = `with ${JSON.stringify({ ...level, ...options })}`;
          if (status !== 0) throw new Error(`${way}: ${stderr}`);
          if (stdout !== (expected ??= stdout)) throw new Error(`${way} it prints\n${stdout}and not\n${expected}`);
        }
      }
      return 'agreed';
    },
  };
}
