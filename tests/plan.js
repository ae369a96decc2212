// What scripts/test.js must know of the test files. Each entry is the start of a path below this folder.

/** These start first, in this order, so that no long file is left to run by itself at the end. */
export const longest = [
  'chapel.test.js',
  'mpi/programs',
  'mpi/jobs',
  'realms/joining',
  'browser/',
  'comm/',
  'vectors/',
  'cli/profile',
  'fuzz/',
  'stress/',
];

/** These judge shares of a program's time, or give it only a moment. Nothing else runs beside them. */
export const alone = ['profile/blame', 'cli/test-command'];

/** These also run on each Node that CHPLW_OTHER_NODES names: programs, the API, the profiler and MPI. */
export const onEveryNode = [
  'chapel.test.js',
  'api/run',
  'api/calls',
  'cli/engines',
  'cli/memory64',
  'cli/profile',
  'vectors/fma',
];
