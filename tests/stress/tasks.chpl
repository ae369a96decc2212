/*
  Runs a random tree of tasks, which hand blocks of memory to each other through sync variables. The tree depends only
  on the seed. It halts unless every task ran exactly once and every block arrived as it was written.
*/
config const seed = 1, tasks = 2000, mailboxes = 64;

/* A well-mixed number below `limit`, which depends only on the seed and the actuals. */
proc draw(id: int, purpose: int, limit: int): int {
  var x = (seed: uint << 32 | id: uint << 4 | purpose: uint) * 0x9E3779B97F4A7C15;
  for 1..2 do x = (x ^ (x >> 31)) * 0xD6E8FEB86659FD93;
  return ((x >> 32) % limit: uint): int;
}

var Runs, Frees: [0..<tasks] atomic int;

/* Its size is from one word to several of the allocator's chunks. Each word tells whose block it is. */
class Block {
  const id: int;
  var words: [0..draw(id, 0, 1 << draw(id, 1, if id % 16 == 0 then 16 else 9))] int;

  proc postinit() do for i in words.domain do words[i] = id << 32 | i;

  proc deinit() {
    for i in words.domain do if words[i] != id << 32 | i then halt("block ", id, " is corrupted at word ", i);
    Frees[id].add(1);
  }
}

var Mail: [0..<mailboxes] sync unmanaged Block?;

/* Swaps a new block for the one that another task left, and at times yields while others wait for the mailbox. */
proc trade(id: int) {
  const own = new unmanaged Block(id), box = draw(id, 2, mailboxes);
  const found = Mail[box].readFE();
  if draw(id, 3, 4) == 0 then currentTask.yieldExecution();
  Mail[box].writeEF(own);
  delete found;
}

/* Runs task `id`, which starts the `count - 1` tasks that follow it. */
proc run(id: int, count: int): void {
  if count == 0 then return;
  Runs[id].add(1);
  trade(id);
  const rest = count - 1;
  if rest == 0 then return;
  const width = 2 + draw(id, 4, 7), cut = draw(id, 5, count);
  select draw(id, 6, 6) {
    when 0 do for k in 0..<width do begin runShare(id, rest, k, width);
    when 1 do sync { for k in 0..<width do begin runShare(id, rest, k, width); }
    when 2 do coforall k in 0..<width do runShare(id, rest, k, width);
    when 3 do forall k in 0..<width do runShare(id, rest, k, width);
    when 4 do cobegin { run(id + 1, cut); run(id + 1 + cut, rest - cut); }
    otherwise {
      var baton: sync int;
      cobegin {
        for k in 0..<width do runShare(id, rest, baton.readFE(), width);
        for k in 0..<width do baton.writeEF(k);
      }
    }
  }
}

proc runShare(parent: int, rest: int, k: int, width: int): void {
  const start = rest * k / width;
  run(parent + 1 + start, rest * (k + 1) / width - start);
}

for box in Mail do box.writeEF(nil);
sync run(0, tasks);
for box in Mail do delete box.readFE();
for id in 0..<tasks {
  if Runs[id].read() != 1 then halt("task ", id, " ran ", Runs[id].read(), " times");
  if Frees[id].read() != 1 then halt("block ", id, " was freed ", Frees[id].read(), " times");
}
writeln(tasks, " tasks ran once each");
