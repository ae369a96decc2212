/* The mathematical names that programs of Chapel 1.30 and before see without a `use`. */
module OldMath {
  private import Math;
  public use Math only e, pi, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, exp, log, exp2,
    expm1, log10, log1p, log2, rint, nearbyint, erf, erfc, j0, j1, jn, y0, y1, yn, atan2, logBasePow2, gcd;

  /* Now `inf`. */
  param INFINITY = inf;
  /* Now `nan`. */
  param NAN = nan;
  /* Now `Math.log2E`. */
  param log2_e = Math.log2E;
  /* Now `Math.log10E`. */
  param log10_e = Math.log10E;
  /* Now `Math.ln2`. */
  param ln_2 = Math.ln2;
  /* Now `Math.ln10`. */
  param ln_10 = Math.ln10;
  /* Now `Math.halfPi`. */
  param half_pi = Math.halfPi;
  /* Now `Math.quarterPi`. */
  param quarter_pi = Math.quarterPi;
  /* Now `Math.reciprPi`. */
  param recipr_pi = Math.reciprPi;
  /* Now `Math.twiceReciprPi`. */
  param twice_recipr_pi = Math.twiceReciprPi;
  /* Now `Math.twiceReciprSqrtPi`. */
  param twice_recipr_sqrt_pi = Math.twiceReciprSqrtPi;
  /* Now `Math.sqrt2`. */
  param sqrt_2 = Math.sqrt2;
  /* Now `Math.reciprSqrt2`. */
  param recipr_sqrt_2 = Math.reciprSqrt2;

  /* Now `isNan`. */
  inline proc isnan(x: real) do return isNan(x);

  /* Now `isInf`. */
  inline proc isinf(x: real) do return isInf(x);

  /* Now `isFinite`. */
  inline proc isfinite(x: real) do return isFinite(x);

  /* Now `conj`. */
  inline proc conjg(z: numeric) do return conj(z);

  /* Now `phase`. */
  inline proc carg(z: complex(128)) do return phase(z);
  inline proc carg(z: complex(64)) do return phase(z);

  /* Now `riemProj`. */
  inline proc cproj(z: complex(128)) do return riemProj(z);
  inline proc cproj(z: complex(64)) do return riemProj(z);

  /* Now `gamma`. */
  inline proc tgamma(x: real(64)) do return Math.gamma(x);
  inline proc tgamma(x: real(32)) do return Math.gamma(x);

  /* Now `lnGamma`. */
  inline proc lgamma(x: real(64)) do return Math.lnGamma(x);
  inline proc lgamma(x: real(32)) do return Math.lnGamma(x);

  /* Now `ldExp`. */
  inline proc ldexp(x: real(64), n: integral) do return Math.ldExp(x, n);
  inline proc ldexp(x: real(32), n: integral) do return Math.ldExp(x, n);

  /* Now `divCeil`. */
  inline proc divceil(m: integral, n: integral) do return Math.divCeil(m, n);
  inline proc divceil(m: integral, param n: integral) do return Math.divCeil(m, n);
  proc divceil(param m: integral, param n: integral) param do return Math.divCeil(m, n);

  /* Now `divCeilPos`. */
  inline proc divceilpos(m: integral, n: integral) do return Math.divCeilPos(m, n);

  /* Now `divFloor`. */
  inline proc divfloor(m: integral, n: integral) do return Math.divFloor(m, n);
  inline proc divfloor(m: integral, param n: integral) do return Math.divFloor(m, n);
  proc divfloor(param m: integral, param n: integral) param do return Math.divFloor(m, n);

  /* Now `divFloorPos`. */
  inline proc divfloorpos(m: integral, n: integral) do return Math.divFloorPos(m, n);

  /* Now `isClose`. */
  inline proc isclose(x: numeric, y: numeric, rtol: real = 1e-5, atol: real = 0.0) do return isClose(x, y, rtol, atol);
}
