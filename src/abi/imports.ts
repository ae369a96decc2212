/**
 * The functions that a compiled module imports from the runtime. lib/ names them in `extern proc` declarations, and
 * the passes call the ones that start and join tasks.
 */

/** A `ptr` crosses as an f64, so the runtime gets a number that is not negative, whatever the width of addresses. */
export type HostType = 'i32' | 'i64' | 'f64' | 'ptr';

/**
 * What a call can do, as far as the optimizer cares.
 *
 * - `none`: the result depends on the operands alone, for the whole run.
 * - `outside`: must stay in place, and reads memory only through its pointer operands.
 * - `fills`: as `outside`, and also writes through its pointer operands.
 * - `synchronizes`: other tasks' writes become visible, and this task's become visible to them.
 * - `ends`: as `outside`, and never returns.
 */
export type HostEffect = 'none' | 'outside' | 'fills' | 'synchronizes' | 'ends';

export interface HostSignature {
  readonly parameters: readonly HostType[];
  readonly result?: HostType;
  readonly effect: HostEffect;
  /** It may set the task aside. The worker's `unwinding` word then says so, and the call counts as done on resumption. */
  readonly waits?: boolean;
}

const unaryMath = { parameters: ['f64'], result: 'f64', effect: 'none' } as const;
const binaryMath = { parameters: ['f64', 'f64'], result: 'f64', effect: 'none' } as const;

export const hostImports = {
  /** (descriptor, bytes, length). 1 is standard output and 2 standard error. One call's bytes stay together. */
  hostWrite: { parameters: ['i32', 'ptr', 'i64'], effect: 'outside' },
  /** Returns when all that was written has left the process. */
  hostFlush: { parameters: [], effect: 'outside' },
  /** (position, message, length). Prints `file:line: error: message` and ends the program with status 1. */
  hostHalt: { parameters: ['i32', 'ptr', 'i64'], effect: 'ends' },
  /** (position, message, length). Prints `file:line: warning: message`. */
  hostWarn: { parameters: ['i32', 'ptr', 'i64'], effect: 'outside' },
  /** (position, buffer, capacity) gives the length of `file:line`, or 0 for no position, and writes as much as fits. */
  hostPlace: { parameters: ['i32', 'ptr', 'i64'], result: 'i64', effect: 'outside' },
  /** Reports that the worker's stack in linear memory is full. Only a function's prologue calls it. */
  hostStackOverflow: { parameters: [], effect: 'ends' },
  /** (status) */
  hostExit: { parameters: ['i32'], effect: 'ends' },

  /**
   * (value, conversion, precision, keepZeros, buffer, capacity) gives the length of the text that C's `%.*e`, `%.*f`
   * or `%.*g` makes, and writes as much as fits. The conversion is that letter's code; keepZeros is C's flag `#`.
   */
  hostFormatReal: { parameters: ['f64', 'i32', 'i32', 'i32', 'ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** (text, length, result) stores the decimal or hexadecimal real, `inf` or `nan` that is the whole text; 0 if none is. */
  hostParseReal: { parameters: ['ptr', 'i64', 'ptr'], result: 'i32', effect: 'fills' },
  /** (name, length, buffer, capacity) as hostConfigValue, for a table of `runtime/unicode.ts`. */
  hostUnicodeTable: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'fills' },

  /** (config, buffer, capacity) gives the length of the value set at run time, or -1, and writes as much as fits. */
  hostConfigValue: { parameters: ['i32', 'ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** (config). Reports that the value set for it is not of its type, and ends the program with status 1. */
  hostRejectConfig: { parameters: ['i32'], effect: 'ends' },
  /** (index, buffer, capacity) as hostConfigValue, for the arguments of `main`. The first is the program's name. */
  hostArgument: { parameters: ['i32', 'ptr', 'i64'], result: 'i64', effect: 'fills' },

  // Files. A negative result is the negated number of an error, as Linux numbers them. A path is two operands: its
  // bytes and their number. Descriptor 0 is standard input. An offset of -1 is for a stream, which has no offsets.

  /** (path, mode) gives a descriptor. The mode is the position of a constant of `ioMode`. */
  hostFileOpen: { parameters: ['ptr', 'i64', 'i32'], result: 'i64', effect: 'outside' },
  /** Gives the descriptor of a file that is gone once it is closed. */
  hostFileOpenTemporary: { parameters: [], result: 'i64', effect: 'outside' },
  /** (descriptor) */
  hostFileClose: { parameters: ['i32'], result: 'i64', effect: 'outside' },
  /** (descriptor, buffer, capacity, offset) gives the number of bytes read, which is 0 only at the end. */
  hostFileRead: { parameters: ['i32', 'ptr', 'i64', 'i64'], result: 'i64', effect: 'fills' },
  /** (descriptor, bytes, length, offset) writes all the bytes. */
  hostFileWrite: { parameters: ['i32', 'ptr', 'i64', 'i64'], result: 'i64', effect: 'outside' },
  /** (descriptor) gives the size, or ESPIPE for a stream. */
  hostFileSize: { parameters: ['i32'], result: 'i64', effect: 'outside' },
  /** (descriptor) returns when what was written is on the device. */
  hostFileSync: { parameters: ['i32'], result: 'i64', effect: 'outside' },
  /**
   * (note) gives a slot, or -1 if none is free. The note is four i64s, the operands of a hostFileWrite in the order
   * descriptor, offset, bytes, length. The runtime makes that write if the program ends before the slot is forgotten.
   */
  hostFileWatch: { parameters: ['ptr'], result: 'i32', effect: 'synchronizes' },
  /** (slot) */
  hostFileForget: { parameters: ['i32'], effect: 'synchronizes' },
  /** (path, followsLinks, result) stores six i64s of POSIX's `stat`: mode, size, device, inode, user and group. */
  hostPathStatus: { parameters: ['ptr', 'i64', 'i32', 'ptr'], result: 'i64', effect: 'fills' },
  /** (path, buffer, capacity) as hostConfigValue, for the names in a directory with `/` between them. */
  hostPathList: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** (path, buffer, capacity) as hostConfigValue, for the absolute path that has no links. */
  hostPathResolve: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** (path) removes a file, a link or an empty directory. */
  hostPathRemove: { parameters: ['ptr', 'i64'], result: 'i64', effect: 'outside' },
  /** (old path, new path) */
  hostPathRename: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'outside' },
  /** (target, path) makes a symbolic link. */
  hostPathLink: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'outside' },
  /** (path, permissions) */
  hostPathPermit: { parameters: ['ptr', 'i64', 'i32'], result: 'i64', effect: 'outside' },
  /** (path, permissions) */
  hostPathMakeDirectory: { parameters: ['ptr', 'i64', 'i32'], result: 'i64', effect: 'outside' },
  /** (path, user, group). One that is -1 stays as it is. */
  hostPathOwn: { parameters: ['ptr', 'i64', 'i64', 'i64'], result: 'i64', effect: 'outside' },
  /** (path, other path) gives the second the first one's times of access and of change. */
  hostPathCopyTimes: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'outside' },
  /** (mask) sets the permissions that new files do not get, for all workers, and gives the mask that it replaces. */
  hostPathMask: { parameters: ['i32'], result: 'i64', effect: 'outside' },
  /** (name, buffer, capacity) as hostConfigValue, for a variable of the environment. */
  hostPathVariable: { parameters: ['ptr', 'i64', 'ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** (path) makes it the working directory of all workers. */
  hostPathEnter: { parameters: ['ptr', 'i64'], result: 'i64', effect: 'outside' },

  /** Seconds since 1970, from a clock that never goes back during a run. */
  hostNow: { parameters: [], result: 'f64', effect: 'outside' },
  /** (seconds since 1970) gives the seconds by which the machine's time zone is ahead of UTC at that moment. */
  hostZoneOffset: { parameters: ['f64'], result: 'i64', effect: 'outside' },
  /** (seconds, position) */
  hostSleep: { parameters: ['f64', 'i32'], effect: 'synchronizes', waits: true },

  /** The bounds of the zeroed memory that the allocator manages. Both are multiples of 65,536. */
  hostHeapStart: { parameters: [], result: 'i64', effect: 'none' },
  hostHeapEnd: { parameters: [], result: 'i64', effect: 'none' },

  /** The number of workers of this locale. */
  hostWorkerCount: { parameters: [], result: 'i64', effect: 'none' },
  /** (buffer, capacity) as hostConfigValue, for the name of this locale's machine. */
  hostMachineName: { parameters: ['ptr', 'i64'], result: 'i64', effect: 'fills' },
  /** The tasks of this locale that have begun and not ended. */
  hostRunningTasks: { parameters: [], result: 'i64', effect: 'synchronizes' },
  /** The size of the smallest stack in linear memory. */
  hostStackBytes: { parameters: [], result: 'i64', effect: 'none' },
  /** The value of --dataParTasksPerLocale; 0 means one for each worker. */
  hostDataParTasks: { parameters: [], result: 'i64', effect: 'none' },
  /** (iterations) gives how many tasks a forall should use now: from 1 to the iterations, fewer when others run. */
  hostForallTasks: { parameters: ['i64'], result: 'i64', effect: 'outside' },
  /** (group, entry, environment, position, the group's locale) adds to the group a task that calls the table's entry with the environment. */
  hostSpawn: { parameters: ['ptr', 'i32', 'ptr', 'i32', 'i32'], effect: 'synchronizes' },
  /** (group, entry, environment, tasks) runs the table's entry with each index below `tasks`, in parallel, and waits. */
  hostForall: { parameters: ['ptr', 'i32', 'ptr', 'i32'], effect: 'synchronizes' },
  /** The same, with a position, for an entry that may itself be set aside. */
  hostWaitingForall: { parameters: ['ptr', 'i32', 'ptr', 'i32', 'i32'], effect: 'synchronizes', waits: true },
  /** (group, position) returns when every task of the group has ended. */
  hostJoin: { parameters: ['ptr', 'i32'], effect: 'synchronizes', waits: true },
  /**
   * (list, guard, position, text, length) adds the task to a list of two words, frees the spin lock that guards the list,
   * and returns when the task is woken. The text says what it waits for.
   */
  hostWait: { parameters: ['ptr', 'ptr', 'i32', 'ptr', 'i32'], effect: 'synchronizes', waits: true },
  /** (list) wakes the first task of a list that is not empty. The caller holds its guard. */
  hostWake: { parameters: ['ptr'], effect: 'synchronizes' },
  /** A number, not 0, that no other task has while this one exists. */
  hostTaskIdentity: { parameters: [], result: 'i64', effect: 'outside' },
  /** Lets other tasks run. */
  hostYield: { parameters: [], effect: 'synchronizes', waits: true },
  /** Stops the worker, if a JavaScript debugger is attached to it. */
  hostBreakpoint: { parameters: [], effect: 'outside' },
  /** Lets other threads run, but keeps the worker. */
  hostPause: { parameters: [], effect: 'outside' },

  /** In all the realms, whose locales are numbered in one run. */
  hostLocaleCount: { parameters: [], result: 'i32', effect: 'none' },
  /** (realm) gives its first locale. The one after the last realm starts at hostLocaleCount. */
  hostRealmStart: { parameters: ['i32'], result: 'i32', effect: 'none' },
  /** (group, entry, environment, locale, position) calls the entry there, with the environment and this locale, and waits. */
  hostOn: { parameters: ['ptr', 'i32', 'ptr', 'i32', 'i32'], effect: 'synchronizes', waits: true },
  /** (target, locale, source, bytes) copies such an environment. */
  hostFetch: { parameters: ['ptr', 'i32', 'ptr', 'i32'], effect: 'fills' },
  /** (global, bytes) copies it to the same address on every other locale. */
  hostReplicate: { parameters: ['ptr', 'i32'], effect: 'synchronizes' },
  /** These start with a locale, an address there, and a size in bytes. Values are padded with zeros. */
  hostLoad: { parameters: ['i32', 'ptr', 'i32'], result: 'i64', effect: 'outside' },
  hostStore: { parameters: ['i32', 'ptr', 'i32', 'i64'], effect: 'outside' },
  /** (locale, address, updateCode, low half, high half) holds a write or an atomic update back, until a fence at the latest. */
  hostUpdate: { parameters: ['i32', 'ptr', 'i32', 'i32', 'i32'], effect: 'outside' },
  /** Sends what is held back, and forgets what is cached. */
  hostFence: { parameters: [], effect: 'synchronizes' },
  /** (first, count, step, bytes) replaces each of so many wide pointers, so far apart, with the bytes that it points at. */
  hostGather: { parameters: ['ptr', 'i32', 'i32', 'i32'], effect: 'fills' },
  /** (…, action, operand, second operand) gives the old value. */
  hostAtomic: { parameters: ['i32', 'ptr', 'i32', 'i32', 'i64', 'i64'], result: 'i64', effect: 'synchronizes' },
  /** (locale, target, locale, source, bytes) and (locale, target, byte, bytes) */
  hostCopy: { parameters: ['i32', 'ptr', 'i32', 'ptr', 'i64'], effect: 'fills' },
  hostFill: { parameters: ['i32', 'ptr', 'i32', 'i64'], effect: 'fills' },
  /**
   * (local address, another locale, address there, bytes of an item, axes, rank) copies a strided box that is not empty.
   * An axis is three i64s: a count, and the steps in bytes here and there.
   */
  hostGetStrided: { parameters: ['ptr', 'i32', 'ptr', 'i64', 'ptr', 'i32'], effect: 'synchronizes' },
  hostPutStrided: { parameters: ['ptr', 'i32', 'ptr', 'i64', 'ptr', 'i32'], effect: 'synchronizes' },
  /** (position). Reports that another import was given a pointer to another locale. */
  hostRefuseRemote: { parameters: ['i32'], effect: 'ends' },
  /** (pointer) gives its locale, and (pointer, locale) the same address there. Widening replaces both; with one locale they are trivial. */
  hostLocaleOf: { parameters: ['ptr'], result: 'i32', effect: 'outside' },
  hostAtLocale: { parameters: ['ptr', 'i32'], result: 'ptr', effect: 'outside' },
  /** (locale, kind), (locale, whether) and (locale): the counts of the gets, puts, atomics and calls that it has started. */
  hostCount: { parameters: ['i32', 'i32'], result: 'i64', effect: 'synchronizes' },
  hostSetCounting: { parameters: ['i32', 'i32'], effect: 'synchronizes' },
  hostResetCounts: { parameters: ['i32'], effect: 'synchronizes' },

  /** (topic, number, message, length, position) gives the length of the embedder's reply, or -1. See foreign.ts. */
  hostAsk: { parameters: ['i32', 'i32', 'ptr', 'i64', 'i32'], result: 'i64', effect: 'synchronizes' },
  /** (buffer) gets that reply. */
  hostTakeReply: { parameters: ['ptr'], effect: 'fills' },
  /** Whether the embedder will call exported procedures, in place of `main`. */
  hostIsLibrary: { parameters: [], result: 'i32', effect: 'none' },

  // Only a program that is built for profiling has these. lib/internal/ChapelProfiling.chpl says what they mean.
  hostProfileOrigin: { parameters: [], result: 'i64', effect: 'outside' },
  hostProfileExtent: {
    parameters: ['f64', 'i64', 'i32', 'f64', 'i32', 'i32', 'f64', 'f64', 'f64', 'f64', 'f64', 'f64', 'f64'],
    effect: 'outside',
  },
  hostProfileForget: { parameters: ['f64'], effect: 'outside' },
  hostProfilePrefetch: { parameters: ['i32'], effect: 'outside' },
  hostProfileBatch: { parameters: ['i32', 'i64'], effect: 'outside' },
  hostProfilePhase: { parameters: ['ptr', 'i64'], effect: 'outside' },

  hostSin: unaryMath,
  hostCos: unaryMath,
  hostTan: unaryMath,
  hostAsin: unaryMath,
  hostAcos: unaryMath,
  hostAtan: unaryMath,
  hostSinh: unaryMath,
  hostCosh: unaryMath,
  hostTanh: unaryMath,
  hostAsinh: unaryMath,
  hostAcosh: unaryMath,
  hostAtanh: unaryMath,
  hostExp: unaryMath,
  hostExpm1: unaryMath,
  hostLog: unaryMath,
  hostLog2: unaryMath,
  hostLog10: unaryMath,
  hostLog1p: unaryMath,
  hostCbrt: unaryMath,
  hostAtan2: binaryMath,
  hostHypot: binaryMath,
  /** As C's pow and fmod. */
  hostPow: binaryMath,
  hostFmod: binaryMath,
} as const satisfies Record<string, HostSignature>;

export type HostImport = keyof typeof hostImports;

export function isHostImport(name: string): name is HostImport {
  return Object.hasOwn(hostImports, name);
}
