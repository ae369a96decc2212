/* The mathematical functions that the runtime provides. For lib/ alone; programs use `Math`. */
module HostMath {
  extern proc hostSin(x: real): real;
  extern proc hostCos(x: real): real;
  extern proc hostTan(x: real): real;
  extern proc hostAsin(x: real): real;
  extern proc hostAcos(x: real): real;
  extern proc hostAtan(x: real): real;
  extern proc hostSinh(x: real): real;
  extern proc hostCosh(x: real): real;
  extern proc hostTanh(x: real): real;
  extern proc hostAsinh(x: real): real;
  extern proc hostAcosh(x: real): real;
  extern proc hostAtanh(x: real): real;
  extern proc hostExp(x: real): real;
  extern proc hostExpm1(x: real): real;
  extern proc hostLog(x: real): real;
  extern proc hostLog2(x: real): real;
  extern proc hostLog10(x: real): real;
  extern proc hostLog1p(x: real): real;
  extern proc hostCbrt(x: real): real;
  extern proc hostAtan2(x: real, y: real): real;
  extern proc hostHypot(x: real, y: real): real;
  extern proc hostPow(x: real, y: real): real;
  extern proc hostFmod(x: real, y: real): real;
}
