// Loaded before a program, on the main thread. It keeps the C heap from growing, as the engine's own mappings do in a few of every hundred
// processes, and then keeps reading the heap's last page.
const koffi = module.require('koffi');

const system = koffi.load(null);
const page = system.func('int getpagesize()')();
const sbrk = system.func('uintptr_t sbrk(intptr_t)');
const mmap = system.func('void *mmap(uintptr_t, size_t, int, int, int, long)');
const PRIVATE_ANONYMOUS = 0x22;

sbrk(page);
const end = Number(sbrk(0));
mmap(end, page, 0, PRIVATE_ANONYMOUS, -1, 0);
setInterval(() => koffi.decode(BigInt(end - 1), 'char'), 1).unref();
