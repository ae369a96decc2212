/** The shape of a copy between two strided boxes of memory. */

/** One dimension: so many items, so many bytes apart on each side. A step may be negative. */
export interface Axis {
  readonly count: number;
  readonly localStep: number;
  readonly remoteStep: number;
}

/** Runs of contiguous bytes, at every position along the axes. The last axis varies fastest. */
export interface StridedShape {
  readonly runBytes: number;
  readonly axes: readonly Axis[];
}

/** Makes the runs as long as both sides allow. */
export function shapeOf(itemBytes: number, given: readonly Axis[]): StridedShape {
  const axes = given.filter(({ count }) => count !== 1);
  let runBytes = itemBytes;
  for (let last; (last = axes.at(-1)) && last.localStep === runBytes && last.remoteStep === runBytes; axes.pop())
    runBytes *= last.count;
  return { runBytes, axes };
}

export function bytesOf({ runBytes, axes }: StridedShape): number {
  return axes.reduce((bytes, { count }) => bytes * count, runBytes);
}

/** Visits the two addresses of each run, in order. */
export function forEachRun(
  { axes }: StridedShape,
  local: number,
  remote: number,
  visit: (local: number, remote: number) => void,
): void {
  const along = (depth: number, near: number, far: number): void => {
    const { count, localStep, remoteStep } = axes[depth];
    const isLast = depth === axes.length - 1;
    for (let at = 0; at < count; at++, near += localStep, far += remoteStep)
      if (isLast) visit(near, far);
      else along(depth + 1, near, far);
  };
  if (axes.length === 0) visit(local, remote);
  else along(0, local, remote);
}
