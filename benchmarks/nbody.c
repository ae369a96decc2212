// The twin of nbody.chpl.
#include "twin.h"

static const double dt = 1e-4, softening = 0.01;

typedef struct {
  double position[3], velocity[3], mass;
} Body;

static double dot(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static double energy(const Body *Bodies, long bodies) {
  double total = 0;
#pragma omp parallel for reduction(+ : total)
  for (long i = 0; i < bodies; i++) {
    double potential = 0;
    for (long j = 0; j < bodies; j++) {
      double offset[3];
      for (int d = 0; d < 3; d++) offset[d] = Bodies[j].position[d] - Bodies[i].position[d];
      potential -= Bodies[j].mass / sqrt(dot(offset, offset) + softening);
    }
    total += Bodies[i].mass * (dot(Bodies[i].velocity, Bodies[i].velocity) + potential) / 2;
  }
  return total;
}

static void coast(Body *Bodies, long bodies) {
#pragma omp parallel for
  for (long i = 0; i < bodies; i++)
    for (int d = 0; d < 3; d++) Bodies[i].position[d] += dt / 2 * Bodies[i].velocity[d];
}

int main(int argc, char **argv) {
  const long bodies = config(argc, argv, "bodies", 500);
  const long steps = config(argc, argv, "steps", 10);
  Body *Bodies = allocate(bodies, sizeof(Body));

  for (long i = 0; i < bodies; i++) {
    for (int d = 0; d < 3; d++) {
      Bodies[i].position[d] = noise(7 * i + d);
      Bodies[i].velocity[d] = noise(7 * i + 3 + d) - 0.5;
    }
    Bodies[i].mass = 2 * noise(7 * i + 6) / bodies;
  }
  const double before = energy(Bodies, bodies);

  const double start = omp_get_wtime();
  for (long step = 0; step < steps; step++) {
    coast(Bodies, bodies);
#pragma omp parallel for
    for (long i = 0; i < bodies; i++) {
      double acceleration[3] = {0};
      for (long j = 0; j < bodies; j++) {
        double offset[3];
        for (int d = 0; d < 3; d++) offset[d] = Bodies[j].position[d] - Bodies[i].position[d];
        const double squared = dot(offset, offset) + softening, scale = Bodies[j].mass / (squared * sqrt(squared));
        for (int d = 0; d < 3; d++) acceleration[d] += offset[d] * scale;
      }
      for (int d = 0; d < 3; d++) Bodies[i].velocity[d] += dt * acceleration[d];
    }
    coast(Bodies, bodies);
  }
  const double seconds = omp_get_wtime() - start;

  return report(fabs(before - energy(Bodies, bodies)), seconds);
}
