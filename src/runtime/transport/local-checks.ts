/** Halts a task that communicates inside a `local` statement. */
import { TaskFlag } from '../../abi/layout.js';
import type { HostFunctions } from '../imports.js';

export function withLocalChecks(
  imports: HostFunctions,
  task: { readonly flags: number },
  refuse: (position: number) => never,
): HostFunctions {
  const checked =
    <Operands extends unknown[], Result>(communicate: (...operands: Operands) => Result) =>
    (...operands: Operands): Result =>
      task.flags < TaskFlag.local ? communicate(...operands) : refuse(Math.floor(task.flags / TaskFlag.local));
  return {
    ...imports,
    hostLoad: checked(imports.hostLoad),
    hostStore: checked(imports.hostStore),
    hostUpdate: (locale, address, code, low, high) =>
      task.flags < TaskFlag.local
        ? imports.hostUpdate(locale, address, code, low, high)
        : refuse(Math.floor(task.flags / TaskFlag.local)),
    hostGather: checked(imports.hostGather),
    hostCopy: checked(imports.hostCopy),
    hostFill: checked(imports.hostFill),
    hostGetStrided: checked(imports.hostGetStrided),
    hostPutStrided: checked(imports.hostPutStrided),
    hostAtomic: checked(imports.hostAtomic),
    hostOn: checked(imports.hostOn),
  };
}
