// The twin of pic.chpl.
#include "twin.h"

enum { driftX = 3, driftY = 1 };

typedef struct {
  double x, y, vx, vy, charge;
} Particle;

static double wrap(double x, double period) { return x - period * floor(x / period); }

int main(int argc, char **argv) {
  const long cells = config(argc, argv, "cells", 100);
  const long particles = config(argc, argv, "particles", 10000);
  const long iterations = config(argc, argv, "iterations", 10);
  double (*restrict Charges)[cells + 1] = zeros((cells + 1) * (cells + 1));
  Particle *restrict Particles = allocate(particles, sizeof(Particle));

  for (long x = 0; x <= cells; x++)
    for (long y = 0; y <= cells; y++) Charges[x][y] = x % 2 == 0 ? 1.0 : -1.0;
#pragma omp parallel for
  for (long id = 0; id < particles; id++) {
    const long x = id * cells / particles;
    Particles[id] = (Particle){x + 0.5, floor(noise(id) * cells) + 0.5, 0, driftY, Charges[x][0] * driftX / (2 * sqrt(2))};
  }

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long id = 0; id < particles; id++) {
      Particle *p = &Particles[id];
      const long x = p->x, y = p->y;
      double fx = 0, fy = 0;
      for (long i = x; i <= x + 1; i++)
        for (long j = y; j <= y + 1; j++) {
          const double dx = p->x - i, dy = p->y - j, squared = dx * dx + dy * dy;
          const double scale = p->charge * Charges[i][j] / (squared * sqrt(squared));
          fx += dx * scale;
          fy += dy * scale;
        }
      p->x = wrap(p->x + p->vx + 0.5 * fx, cells);
      p->y = wrap(p->y + p->vy + 0.5 * fy, cells);
      p->vx += fx;
      p->vy += fy;
    }
  }
  const double seconds = omp_get_wtime() - start;

  double error = 0;
#pragma omp parallel for reduction(max : error)
  for (long id = 0; id < particles; id++) {
    const double x = id * cells / particles + 0.5 + (iterations + 1) * driftX;
    const double y = floor(noise(id) * cells) + 0.5 + (iterations + 1) * driftY;
    error = fmax(error, fabs(Particles[id].x - wrap(x, cells)) + fabs(Particles[id].y - wrap(y, cells)));
  }
  return reportWithin(error, seconds, 1e-6);
}
