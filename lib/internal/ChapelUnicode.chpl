/*
  UTF-8, and the classes and cases of characters.

  Case is known for the Latin, Greek, Cyrillic and Armenian alphabets. Any other code point counts as a letter without
  case, unless it lies in a block of punctuation or symbols. A `bytes` knows ASCII alone.
*/
module ChapelUnicode {
  /* What `bytes.decode` does with bytes that are not UTF-8. */
  enum decodePolicy { strict, replace, drop, escape }

  /* What `string.encode` does with the code points that `decodePolicy.escape` made. */
  enum encodePolicy { unescape, pass }

  /* The string of one code point. */
  proc codepointToString(i: integral): string {
    var text: chpl_buffer;
    chpl_putCodepoint(text, i: int);
    return text.toText(string);
  }

  pragma "never inline"
  proc chpl_putCodepoint(ref text: chpl_buffer, code: int) {
    if code < 0 || code > 0x10ffff then halt(code, " is not a Unicode code point");
    if code < 0x80 {
      text.addByte(code);
      return;
    }
    const following = if code < 0x800 then 1 else if code < 0x10000 then 2 else 3;
    text.addByte(((0xff80 >> following) & 0xff) | (code >> (6 * following)));
    for i in 0..<following do text.addByte(0x80 | ((code >> (6 * (following - 1 - i))) & 0x3f));
  }

  /* The character at `position`, which moves past it: a code point if `isUtf8`, else a byte. */
  proc chpl_nextCharacter(text: chpl_span, ref position: int, isUtf8: bool): int {
    const lead = text[position];
    position += 1;
    if lead < 0x80 || !isUtf8 then return lead;
    var code = if lead < 0xe0 then lead & 0x1f else if lead < 0xf0 then lead & 0x0f else lead & 0x07;
    while position < text.size && chpl_isContinuationByte(text[position]) {
      code = (code << 6) | (text[position] & 0x3f);
      position += 1;
    }
    return code;
  }

  /* Where the code point `codepoints` after the one at `start` begins, or the end of the text. */
  pragma "never inline"
  proc chpl_skipCodepoints(text: chpl_span, start: int, codepoints: int): int {
    var position = start;
    var left = codepoints;
    while left > 0 && position < text.size {
      position += 1;
      while position < text.size && chpl_isContinuationByte(text[position]) do position += 1;
      left -= 1;
    }
    return position;
  }

  /* The size of the well-formed sequence at `start`, or 0 if there is none. */
  private proc sequenceSize(text: chpl_span, start: int): int {
    const lead = text[start];
    if lead < 0x80 then return 1;
    if lead < 0xc2 || lead > 0xf4 then return 0;
    const size = if lead < 0xe0 then 2 else if lead < 0xf0 then 3 else 4;
    for i in 1..<size do
      if !chpl_isContinuationByte(text.peek(start + i)) then return 0;
    return if mayFollow(lead, text[start + 1]) then size else 0;
  }

  private proc mayFollow(lead: int, second: int): bool {
    const isOverlong = (lead == 0xe0 && second < 0xa0) || (lead == 0xf0 && second < 0x90);
    const isExcluded = (lead == 0xed && second > 0x9f) || (lead == 0xf4 && second > 0x8f);
    return !isOverlong && !isExcluded;
  }

  pragma "never inline"
  proc chpl_isUtf8(text: chpl_span): bool {
    var position = 0;
    while position < text.size {
      const size = if text[position] < 0x80 then 1 else sequenceSize(text, position);
      if size == 0 then return false;
      position += size;
    }
    return true;
  }

  pragma "never inline"
  proc chpl_decode(source: chpl_span, policy: decodePolicy): string throws {
    var text: chpl_buffer;
    var position = 0;
    while position < source.size {
      const size = sequenceSize(source, position);
      if size != 0 {
        text.addSpan(source.part(position, position + size));
        position += size;
      } else if policy == decodePolicy.strict {
        throw new DecodeError();
      } else if policy == decodePolicy.escape {
        chpl_putCodepoint(text, 0xdc00 + source[position]);
        position += 1;
      } else {
        if policy == decodePolicy.replace then chpl_putCodepoint(text, 0xfffd);
        // One replacement stands for as many bytes as could begin a well-formed sequence.
        const lead = source[position];
        position += 1;
        if lead >= 0xc2 && lead <= 0xf4 && mayFollow(lead, source.peek(position)) then
          while chpl_isContinuationByte(source.peek(position)) do position += 1;
      }
    }
    return text.toText(string);
  }

  pragma "never inline"
  proc chpl_encode(source: chpl_span, policy: encodePolicy): bytes {
    var text: chpl_buffer;
    var position = 0;
    while position < source.size {
      const start = position;
      const code = chpl_nextCharacter(source, position, true);
      if policy == encodePolicy.unescape && within(code, 0xdc80, 0xdcff) then text.addByte(code - 0xdc00);
      else text.addSpan(source.part(start, position));
    }
    return text.toText(bytes);
  }

  private inline proc within(code: int, low: int, high: int): bool do return code >= low && code <= high;

  /* The blocks in which capital and small letters alternate, with the capital at the even code point. */
  private proc pairsFromEven(code: int): bool {
    return within(code, 0x100, 0x12f) || within(code, 0x132, 0x137) || within(code, 0x14a, 0x177) ||
           within(code, 0x460, 0x481) || within(code, 0x48a, 0x4bf) || within(code, 0x4d0, 0x52f) ||
           within(code, 0x1e00, 0x1e95) || within(code, 0x1ea0, 0x1eff);
  }

  private proc pairsFromOdd(code: int): bool do return within(code, 0x139, 0x148) || within(code, 0x179, 0x17e);

  /* The capitals whose small letters are 32 further on. */
  private proc isPlainCapital(code: int): bool {
    return within(code, 65, 90) || (within(code, 0xc0, 0xde) && code != 0xd7) ||
           (within(code, 0x391, 0x3ab) && code != 0x3a2) || within(code, 0x410, 0x42f);
  }

  private proc lowerOf(code: int, isUtf8: bool): int {
    if code < 0x80 || !isUtf8 then return if within(code, 65, 90) then code + 32 else code;
    if isPlainCapital(code) then return code + 32;
    if pairsFromEven(code) then return code | 1;
    if pairsFromOdd(code) then return code + (code & 1);
    if within(code, 0x400, 0x40f) then return code + 80;
    if within(code, 0x531, 0x556) then return code + 48;
    if code == 0x386 then return 0x3ac;
    if within(code, 0x388, 0x38a) then return code + 37;
    if code == 0x38c then return 0x3cc;
    if within(code, 0x38e, 0x38f) then return code + 63;
    return if code == 0x178 then 0xff else code;
  }

  private proc upperOf(code: int, isUtf8: bool): int {
    if code < 0x80 || !isUtf8 then return if within(code, 97, 122) then code - 32 else code;
    if isPlainCapital(code - 32) then return code - 32;
    if pairsFromEven(code) then return code - (code & 1);
    if pairsFromOdd(code) then return (code - 1) | 1;
    if within(code, 0x450, 0x45f) then return code - 80;
    if within(code, 0x561, 0x586) then return code - 48;
    if code == 0x3ac then return 0x386;
    if within(code, 0x3ad, 0x3af) then return code - 37;
    if code == 0x3c2 then return 0x3a3;
    if code == 0x3cc then return 0x38c;
    if within(code, 0x3cd, 0x3ce) then return code - 63;
    return if code == 0xff then 0x178 else code;
  }

  private proc isCapital(code: int, isUtf8: bool): bool do return lowerOf(code, isUtf8) != code;

  private proc isSmall(code: int, isUtf8: bool): bool {
    return upperOf(code, isUtf8) != code || (isUtf8 && code == 0xdf);
  }

  /* The spaces that do not break a line are not white space. */
  proc chpl_isWhiteSpace(code: int, isUtf8: bool): bool {
    if code < 0x80 || !isUtf8 then return code == 32 || within(code, 9, 13);
    return code == 0x1680 || (within(code, 0x2000, 0x200a) && code != 0x2007) || within(code, 0x2028, 0x2029) ||
           code == 0x205f || code == 0x3000;
  }

  private proc isLetter(code: int, isUtf8: bool): bool {
    if code < 0x80 || !isUtf8 then return within(code | 32, 97, 122);
    if code < 0xc0 then return code == 0xaa || code == 0xb5 || code == 0xba;
    return !(code == 0xd7 || code == 0xf7 || within(code, 0x300, 0x36f) || code == 0x1680 ||
             within(code, 0x2000, 0x2bff) || within(code, 0x2e00, 0x303f) || within(code, 0xd800, 0xf8ff) ||
             within(code, 0xfe00, 0xfe6f) || within(code, 0xff00, 0xff20) || within(code, 0xffe0, 0xffff) ||
             within(code, 0x1f000, 0x1ffff));
  }

  enum chpl_characterClass { space, letter, digit, letterOrDigit, printable }

  private proc isOfClass(code: int, isUtf8: bool, wanted: chpl_characterClass): bool {
    if wanted == chpl_characterClass.space then return chpl_isWhiteSpace(code, isUtf8);
    if wanted == chpl_characterClass.letter then return isLetter(code, isUtf8);
    if wanted == chpl_characterClass.digit then return within(code, 48, 57);
    if wanted == chpl_characterClass.letterOrDigit then return within(code, 48, 57) || isLetter(code, isUtf8);
    return within(code, 32, 126) || (isUtf8 && code >= 0xa0);
  }

  /* Whether there are characters, and all are of that class. */
  pragma "never inline"
  proc chpl_allOfClass(text: chpl_span, isUtf8: bool, wanted: chpl_characterClass): bool {
    var position = 0;
    while position < text.size do
      if !isOfClass(chpl_nextCharacter(text, position, isUtf8), isUtf8, wanted) then return false;
    return text.size != 0;
  }

  enum chpl_letterCase { lower, upper, title }

  /* Whether no letter has another case than the wanted one. Upper case needs a capital too. */
  pragma "never inline"
  proc chpl_hasCase(text: chpl_span, isUtf8: bool, wanted: chpl_letterCase): bool {
    var position = 0;
    var inWord = false;
    var hasLetter = false;
    while position < text.size {
      const code = chpl_nextCharacter(text, position, isUtf8);
      const wantsCapital = wanted == chpl_letterCase.upper || (wanted == chpl_letterCase.title && !inWord);
      const capital = isCapital(code, isUtf8);
      const small = isSmall(code, isUtf8);
      if (wantsCapital && small) || (!wantsCapital && capital) then return false;
      inWord = capital || small;
      hasLetter = hasLetter || inWord;
    }
    return if wanted == chpl_letterCase.upper || (wanted == chpl_letterCase.lower && isUtf8) then hasLetter else text.size != 0;
  }

  pragma "never inline"
  proc chpl_withCase(type t, source: chpl_span, wanted: chpl_letterCase): t {
    param isUtf8 = t == string;
    var text: chpl_buffer;
    var position = 0;
    var inWord = false;
    while position < source.size {
      const code = chpl_nextCharacter(source, position, isUtf8);
      const wantsCapital = wanted == chpl_letterCase.upper || (wanted == chpl_letterCase.title && !inWord);
      const changed = if wantsCapital then upperOf(code, isUtf8) else lowerOf(code, isUtf8);
      if isUtf8 then chpl_putCodepoint(text, changed); else text.addByte(changed);
      inWord = isLetter(code, isUtf8);
    }
    return text.toText(t);
  }
}
