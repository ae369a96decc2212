// Bodies under their softened gravity, with every pair summed.
use Harness, Time;

config const bodies = 500,
             steps = 10;

const dt = 1e-4,
      softening = 0.01;

record body {
  var position, velocity: 3*real;
  var mass: real;
}

proc dot(a: 3*real, b: 3*real) {
  const (x, y, z) = a * b;
  return x + y + z;
}

proc triple(seed: int) do return (noise(seed), noise(seed + 1), noise(seed + 2));

const Ids = spread({0..<bodies});
var Bodies = [i in Ids] new body(triple(7 * i), triple(7 * i + 3) - 0.5, 2 * noise(7 * i + 6) / bodies);

// Each body's potential in its own field is constant, so it may be counted.
proc energy(b: body) {
  var potential = 0.0;
  for other in Bodies {
    const offset = other.position - b.position;
    potential -= other.mass / sqrt(dot(offset, offset) + softening);
  }
  return b.mass * (dot(b.velocity, b.velocity) + potential) / 2;
}

const before = + reduce energy(Bodies);

var timer: stopwatch;
timer.start();
for 1..steps {
  forall b in Bodies do b.position += dt / 2 * b.velocity;
  forall b in Bodies {
    var acceleration: 3*real;
    for other in Bodies {
      const offset = other.position - b.position,
            squared = dot(offset, offset) + softening;
      acceleration += offset * (other.mass / (squared * sqrt(squared)));
    }
    b.velocity += dt * acceleration;
  }
  forall b in Bodies do b.position += dt / 2 * b.velocity;
}
timer.stop();

report(abs(before - + reduce energy(Bodies)), timer.elapsed());
