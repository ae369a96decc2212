// Black-Scholes prices of European options, with a logistic curve for the normal distribution.
use Harness, Math, Time;

config const count = 10000,
             iterations = 5;

const rate = 0.03, volatility = 0.25;

const Options = spread({0..<count});
const Spot = [i in Options] 50 + 50 * noise(3 * i),
      Strike = [i in Options] 50 + 50 * noise(3 * i + 1),
      Years = [i in Options] 0.25 + 2 * noise(3 * i + 2);
var Call, Put: [Options] real;

proc normal(x: real) do return 1 / (1 + exp(-x * (1.5976 + 0.070566 * x * x)));

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (call, put, spot, strike, years) in zip(Call, Put, Spot, Strike, Years) {
    const width = volatility * sqrt(years),
          upper = (log(spot / strike) + rate * years) / width + width / 2,
          lower = upper - width,
          present = strike * exp(-rate * years);
    call = spot * normal(upper) - present * normal(lower);
    put = present * normal(-lower) - spot * normal(-upper);
  }
}
timer.stop();

// A call less a put is worth the share less the strike's present value.
report(max reduce abs(Call - Put - Spot + Strike * exp(-rate * Years)), timer.elapsed());
