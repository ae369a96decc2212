// The twin of copy.chpl. It makes the calls that the transport makes for a get, and never pauses in its polling.
#include <mpi.h>

#include "../twin.h"

enum { requestTag = 0, answerTag = 1, requestBytes = 56 };

static void finish(MPI_Request *request) {
  for (int isDone = 0; !isDone;) MPI_Test(request, &isDone, MPI_STATUS_IGNORE);
}

static void get(long *elements, int bytes) {
  char request[requestBytes] = {0};
  MPI_Request asking, answer;
  MPI_Irecv(elements, bytes, MPI_BYTE, 0, answerTag, MPI_COMM_WORLD, &answer);
  MPI_Isend(request, requestBytes, MPI_BYTE, 0, requestTag, MPI_COMM_WORLD, &asking);
  finish(&asking);
  finish(&answer);
}

static void serve(const long *elements, int bytes) {
  char request[requestBytes];
  MPI_Request answer;
  for (int hasCome = 0; !hasCome;) MPI_Iprobe(MPI_ANY_SOURCE, requestTag, MPI_COMM_WORLD, &hasCome, MPI_STATUS_IGNORE);
  MPI_Recv(request, requestBytes, MPI_BYTE, MPI_ANY_SOURCE, requestTag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Isend(elements, bytes, MPI_BYTE, 1, answerTag, MPI_COMM_WORLD, &answer);
  finish(&answer);
}

int main(int argc, char **argv) {
  const long length = config(argc, argv, "length", 4000000);
  const long iterations = config(argc, argv, "iterations", 10);
  int threadLevel, rank;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &threadLevel);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  long *elements = zeros(length);
  if (rank == 0)
    for (long i = 0; i < length; i++) elements[i] = i;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = MPI_Wtime();
    if (rank == 0) serve(elements, length * sizeof(long));
    else get(elements, length * sizeof(long));
  }
  const double seconds = MPI_Wtime() - start;

  double error = 0;
  for (long i = 0; i < length; i++) error += labs(elements[i] - i);
  MPI_Finalize();
  return rank == 0 ? 0 : report(error, seconds);
}
