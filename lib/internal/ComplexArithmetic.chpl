/* The operators and casts of `complex`. An operand that is only real or only imaginary costs only its own part. */
module ComplexArithmetic {
  private use ElementaryFunctions;

  private proc eitherIsComplex(type a, type b) param do return isComplexType(a) || isComplexType(b);
  private proc sumIsComplex(type a, type b) param do return eitherIsComplex(a, b) || isImagType(a) != isImagType(b);
  private proc hasRealPart(type t) param do return !isImagType(t);
  private proc hasImaginaryPart(type t) param do return isImagType(t) || isComplexType(t);

  // The width of the narrowest complex type that suits an operand. An integer suits either.
  private proc complexWidth(type t) param {
    if isComplexType(t) then return numBits(t);
    else if isFloatType(t) then return 2 * numBits(t);
    else return 64;
  }

  private proc commonComplex(type a, type b) type {
    if complexWidth(a) == 128 || complexWidth(b) == 128 then return complex(128);
    else return complex(64);
  }

  private proc partType(type t) type do return real(numBits(t) / 2);

  // The parts of any number, as those of the complex type `t`.
  private inline proc re(x, type t) {
    if isComplexType(x.type) then return x.re: partType(t);
    else if isImagType(x.type) then return 0: partType(t);
    else return x: partType(t);
  }

  private inline proc im(x, type t) {
    if isComplexType(x.type) then return x.im: partType(t);
    else if isImagType(x.type) then return x: partType(t);
    else return 0: partType(t);
  }

  /* Any number or bool converts to a complex type. */
  inline operator :(x: numeric, type t) where isComplexType(t) do return (re(x, t), im(x, t)): t;
  inline operator :(x: bool, type t) where isComplexType(t) do return (re(x, t), im(x, t)): t;

  /* A complex number converts to `imag` by its imaginary part, and to other numbers by its real part. */
  inline operator :(x: numeric, type t) where isComplexType(x.type) && (isFloatType(t) || isIntegralType(t)) {
    if isImagType(t) then return x.im: t;
    else return x.re: t;
  }

  /* The number itself. */
  inline operator +(a: numeric) where isComplexType(a.type) do return a;

  /* The negation. */
  inline operator -(a: numeric) where isComplexType(a.type) do return (-a.re, -a.im): a.type;

  /* The sum. */
  inline operator +(a: numeric, b: numeric) where sumIsComplex(a.type, b.type) {
    type t = commonComplex(a.type, b.type);
    if !hasImaginaryPart(b.type) then return (re(a, t) + re(b, t), im(a, t)): t;
    else if !hasRealPart(b.type) then return (re(a, t), im(a, t) + im(b, t)): t;
    else return (re(a, t) + re(b, t), im(a, t) + im(b, t)): t;
  }

  /* The difference. */
  inline operator -(a: numeric, b: numeric) where sumIsComplex(a.type, b.type) {
    type t = commonComplex(a.type, b.type);
    if !hasImaginaryPart(b.type) then return (re(a, t) - re(b, t), im(a, t)): t;
    else if !hasRealPart(b.type) then return (re(a, t), im(a, t) - im(b, t)): t;
    else return (re(a, t) - re(b, t), im(a, t) - im(b, t)): t;
  }

  /* The product. */
  inline operator *(a: numeric, b: numeric) where eitherIsComplex(a.type, b.type) {
    type t = commonComplex(a.type, b.type);
    const ar = re(a, t), ai = im(a, t), br = re(b, t), bi = im(b, t);
    if !hasImaginaryPart(a.type) then return (ar * br, ar * bi): t;
    else if !hasImaginaryPart(b.type) then return (ar * br, ai * br): t;
    else if !hasRealPart(a.type) then return (-ai * bi, ai * br): t;
    else if !hasRealPart(b.type) then return (-ai * bi, ar * bi): t;
    else return (ar * br - ai * bi, ar * bi + ai * br): t;
  }

  /* The quotient. */
  inline operator /(a: numeric, b: numeric) where eitherIsComplex(a.type, b.type) {
    type t = commonComplex(a.type, b.type);
    if !hasImaginaryPart(b.type) then return (re(a, t) / re(b, t), im(a, t) / re(b, t)): t;
    else if !hasRealPart(b.type) then return (im(a, t) / im(b, t), -re(a, t) / im(b, t)): t;
    else return quotient(a: complex(128), b: complex(128)): t;
  }

  // Smith's method, which does not square the divisor's parts and so does not overflow early.
  private proc quotient(a: complex(128), b: complex(128)): complex(128) {
    if b.im == 0.0 then return (a.re / b.re, a.im / b.re): complex(128);
    if abs(b.re) >= abs(b.im) {
      const ratio = b.im / b.re, scale = b.re + b.im * ratio;
      return ((a.re + a.im * ratio) / scale, (a.im - a.re * ratio) / scale): complex(128);
    }
    const ratio = b.re / b.im, scale = b.re * ratio + b.im;
    return ((a.re * ratio + a.im) / scale, (a.im * ratio - a.re) / scale): complex(128);
  }

  /* The principal value of the power. */
  inline operator **(a: numeric, b: numeric) where hasImaginaryPart(a.type) || hasImaginaryPart(b.type) {
    type t = commonComplex(a.type, b.type);
    if isIntegralType(b.type) then return wholePower(a: complex(128), b: int): t;
    else return power(a: complex(128), b: complex(128)): t;
  }

  private proc wholePower(base: complex(128), exponent: int): complex(128) {
    var product = (1.0, 0.0): complex(128), square = base, rest = abs(exponent): uint;
    while rest != 0 {
      if rest % 2 == 1 then product = product * square;
      square = square * square;
      rest /= 2;
    }
    return if exponent < 0 then 1.0 / product else product;
  }

  private proc power(base: complex(128), exponent: complex(128)): complex(128) {
    if base == 0.0 then return (if exponent == 0.0 then 1.0 else 0.0, 0.0): complex(128);
    const product = exponent * (logarithm(abs(base)), phase(base)): complex(128);
    const radius = exponential(product.re);
    return (radius * cosine(product.im), radius * sine(product.im)): complex(128);
  }

  proc chpl_complexSqrt(z: complex(128)): complex(128) {
    if z.re == 0.0 && z.im == 0.0 then return (0.0, z.im): complex(128);
    if isInf(z.im) then return (inf, z.im): complex(128);
    // The larger part is a sum of magnitudes, so nothing cancels.
    const larger = sqrt(0.5 * abs(z.re) + 0.5 * abs(z)), smaller = abs(z.im) / (2.0 * larger);
    if z.re >= 0.0 then return (larger, chpl_copySign(smaller, z.im)): complex(128);
    return (smaller, chpl_copySign(larger, z.im)): complex(128);
  }

  /* Whether both parts are equal. */
  inline operator ==(a: numeric, b: numeric) where sumIsComplex(a.type, b.type) {
    type t = commonComplex(a.type, b.type);
    return re(a, t) == re(b, t) && im(a, t) == im(b, t);
  }

  /* Whether either part differs. */
  inline operator !=(a: numeric, b: numeric) where sumIsComplex(a.type, b.type) do return !(a == b);

  /* The compound assignments keep the type of their target. */
  inline operator +=(ref a: numeric, b: numeric) where isComplexType(a.type) {
    a = (a + b): a.type;
  }

  inline operator -=(ref a: numeric, b: numeric) where isComplexType(a.type) {
    a = (a - b): a.type;
  }

  inline operator *=(ref a: numeric, b: numeric) where isComplexType(a.type) {
    a = (a * b): a.type;
  }

  inline operator /=(ref a: numeric, b: numeric) where isComplexType(a.type) {
    a = (a / b): a.type;
  }

  inline operator **=(ref a: numeric, b: numeric) where isComplexType(a.type) {
    a = (a ** b): a.type;
  }
}
