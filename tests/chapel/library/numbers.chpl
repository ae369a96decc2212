use BitOps;

const a = [1, 5, 3], b = [4, 2, 3];
writeln(min(a, b), "; ", max(a, 2), "; ", max(a - b, b), "; ", max("x", "y"));

// Multiplying by the exchange matrix reverses the bytes from the left, and the bits of each byte from the right.
const exchange = 0x0102040810204080: uint;
writef("%xu %xu\n", bitMatMultOr(exchange, 0x1234), bitMatMultOr(0x0301, exchange));
