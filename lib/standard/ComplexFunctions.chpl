/* The elementary functions of a complex number, with the branch cuts of C. For lib/ alone; programs use `Math`. */
module ComplexFunctions {
  private use HostMath, ElementaryFunctions;

  private inline proc make(re: real, im: real): complex do return (re, im): complex;
  private inline proc timesI(z: complex): complex do return make(-z.im, z.re);
  private inline proc overI(z: complex): complex do return make(z.im, -z.re);

  proc complexExp(z: complex): complex {
    const radius = exponential(z.re);
    return if z.im == 0.0 then make(radius, z.im) else make(radius * cosine(z.im), radius * sine(z.im));
  }

  proc complexLog(z: complex): complex do return make(logarithm(abs(z)), phase(z));

  proc complexSinh(z: complex): complex do return make(hostSinh(z.re) * cosine(z.im), hostCosh(z.re) * sine(z.im));
  proc complexCosh(z: complex): complex do return make(hostCosh(z.re) * cosine(z.im), hostSinh(z.re) * sine(z.im));

  proc complexTanh(z: complex): complex {
    const sinIm = sine(z.im), cosIm = cosine(z.im);
    // Here the real part rounds to 1, and the squares below could overflow.
    if abs(z.re) > 22.0 then return make(chpl_copySign(1.0, z.re), 4.0 * sinIm * cosIm * exponential(-2.0 * abs(z.re)));
    const growth = hostSinh(z.re), scale = growth * growth + cosIm * cosIm;
    return make(growth * hostCosh(z.re) / scale, sinIm * cosIm / scale);
  }

  proc complexSin(z: complex): complex do return overI(complexSinh(timesI(z)));
  proc complexCos(z: complex): complex do return complexCosh(timesI(z));
  proc complexTan(z: complex): complex do return overI(complexTanh(timesI(z)));

  // The inverses use Kahan's products of square roots, which are right on both sides of each cut.
  proc complexAsin(z: complex): complex {
    const a = sqrt(make(1.0 - z.re, -z.im)), b = sqrt(make(1.0 + z.re, z.im));
    return make(hostAtan2(z.re, a.re * b.re - a.im * b.im), hostAsinh(a.re * b.im - a.im * b.re));
  }

  proc complexAcos(z: complex): complex {
    const a = sqrt(make(1.0 - z.re, -z.im)), b = sqrt(make(1.0 + z.re, z.im));
    return make(2.0 * hostAtan2(a.re, b.re), hostAsinh(b.re * a.im - b.im * a.re));
  }

  proc complexAcosh(z: complex): complex {
    const a = sqrt(make(z.re - 1.0, z.im)), b = sqrt(make(z.re + 1.0, z.im));
    return make(hostAsinh(a.re * b.re + a.im * b.im), 2.0 * hostAtan2(a.im, b.re));
  }

  proc complexAtanh(z: complex): complex {
    const x = abs(z.re), y = z.im;
    const re = 0.25 * hostLog1p(4.0 * x / ((1.0 - x) * (1.0 - x) + y * y));
    return make(chpl_copySign(re, z.re), 0.5 * hostAtan2(2.0 * y, (1.0 - x) * (1.0 + x) - y * y));
  }

  proc complexAsinh(z: complex): complex do return overI(complexAsin(timesI(z)));
  proc complexAtan(z: complex): complex do return overI(complexAtanh(timesI(z)));
}
