/** The reserved words that only name something, such as `int`, `domain` and `this`, are plain names here. */
export const keywords: ReadonlySet<string> = new Set(
  `align as atomic begin borrowed break by catch class cobegin coforall config const continue defer delete dmapped do
  else enum except export extern false for forall foreach forwarding if implements import in include inline inout
  interface iter label let lifetime local manage module new on only operator otherwise out override owned param pragma
  private proc prototype public record reduce ref require return scan select serial shared sparse sync then throw throws
  true try type union unmanaged use var when where while with yield zip`.split(/\s+/),
);
