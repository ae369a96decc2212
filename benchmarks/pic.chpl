// Particle in cell: charged particles cross a periodic grid whose columns carry fixed charges of alternating sign.
use Harness, Time;

config const cells = 100, // along each side; an even number
             particles = 10_000,
             iterations = 10;

// In each step, which takes one unit of time, a particle moves by this many cells. The first is odd.
const drift = (3, 1);

record particle {
  var position, velocity: 2*real;
  var charge: real;
}

const Corners = spread({0..cells, 0..cells}),
      Ids = spread({0..<particles});
const Charges = [(x, _) in Corners] if x % 2 == 0 then 1.0 else -1.0;

proc origin(id: int) do return (id * cells / particles + 0.5, floor(noise(id) * cells) + 0.5);

// At the centre of a cell the corners push a unit charge along x with a force of 4√2, whose sign alternates.
var Particles: [Ids] particle;
forall (p, id) in zip(Particles, Ids) {
  p.position = origin(id);
  p.velocity = (0.0, drift[1]: real);
  p.charge = Charges[p.position[0]: int, 0] * drift[0] / (2 * sqrt(2.0));
}

proc coulomb(offset: 2*real, charges: real) {
  const squared = offset[0] ** 2 + offset[1] ** 2;
  return offset * (charges / (squared * sqrt(squared)));
}

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall p in Particles {
    const (x, y) = (p.position[0]: int, p.position[1]: int);
    var force: 2*real;
    for i in x..x + 1 do
      for j in y..y + 1 do
        force += coulomb(p.position - (i, j), p.charge * Charges[i, j]);
    const moved = p.position + p.velocity + 0.5 * force;
    p.position = (mod(moved[0], cells), mod(moved[1], cells));
    p.velocity += force;
  }
}
timer.stop();

proc miss(p: particle, id: int) {
  const (x, y) = origin(id) + (iterations + 1) * drift;
  return abs(p.position[0] - mod(x, cells)) + abs(p.position[1] - mod(y, cells));
}

printRate(1e-6 * particles * iterations / timer.elapsed(), "million particles moved/s");
report(max reduce miss(Particles, Ids), timer.elapsed(), tolerance = 1e-6);
