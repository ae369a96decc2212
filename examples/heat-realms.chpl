// Heat spreads through a plate in the first realm, while the last realm draws it.
//   chplw run --fast examples/heat-realms.chpl -srealmTypes=node,browser
//   chplw run --fast examples/heat-realms.chpl -srealmTypes=mpi,browser -- -nl 4 --launcher=mpirun
use Canvas, StencilDist;

config const n = 200,
             frames = 200,
             stepsPerFrame = 25;

const Inside = {1..n, 1..n},
      Plate = stencilDist.createDomain(Inside.expand(1), fluff=(1, 1)),
      viewer = Realms[numRealms - 1];

var now, next: [Plate] real;
now[0, 1..n] = 1.0;
next[0, 1..n] = 1.0;

proc advance(ref from: [] real, ref to: [] real) {
  from.updateFluff();
  forall (i, j) in Plate[Inside] do
    to[i, j] = (from[i - 1, j] + from[i + 1, j] + from[i, j - 1] + from[i, j + 1]) / 4;
}

// The viewer keeps the picture, and draws it while the next one is computed.
on viewer var picture: [Inside] real;

for frame in 1..frames {
  picture = now[Inside];
  cobegin with (ref now, ref next) {
    on viewer do draw(picture, "Step " + (2 * stepsPerFrame * (frame - 1)): string);
    for 1..stepsPerFrame {
      advance(now, next);
      advance(next, now);
    }
  }
}
writef("The mean temperature is %.6dr.\n", (+ reduce now[Inside]) / Inside.size);
