/* The streams of `Random` before Chapel 2.0. */
module OldRandom {
  private use Collections, RandomGenerators;
  private import Random;
  private import Random.randomStream;

  /* Which generator a stream uses. Now it is always PCG. */
  enum RNG { PCG = 1, NPB = 2 }
  param defaultRNG = RNG.PCG;

  /* Seeds that differ from run to run. Now the seed is left out. */
  record SeedGenerator {
    proc type currentTime: int do return Random.chpl_freshSeed();
    proc type oddCurrentTime: int do return Random.chpl_freshSeed();
  }

  /* Now `next`. */
  inline proc ref randomStream.getNext() do return next();
  inline proc ref randomStream.getNext(min: eltType, max: eltType) do return next(min, max);

  /* Now `skipTo`. */
  proc ref randomStream.skipToNth(n: integral) throws do skipTo(n);

  private proc checkPosition(n, param method: string) throws {
    if n < 0 then throw new IllegalArgumentError(method + "(n) called with negative 'n' value " + n: string);
  }

  /* Now `randomStream`. With `parSafe`, several tasks may draw from it at once. */
  class PCGRandomStream {
    type eltType;
    param parSafe: bool = true;
    const seed: int;
    var chpl_stream: randomStream(eltType);
    var chpl_lock: collectionLock(parSafe);

    proc init(type eltType, seed: int = Random.chpl_freshSeed(), param parSafe: bool = true) {
      this.eltType = eltType;
      this.parSafe = parSafe;
      this.seed = seed;
      this.chpl_stream = new randomStream(eltType, seed);
    }

    proc getNext(type resultType = eltType): resultType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_stream.chpl_generator.next(resultType);
    }

    proc getNext(min: eltType, max: eltType): eltType do return getNext(eltType, min, max);

    proc getNext(type resultType, min: resultType, max: resultType): resultType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_stream.chpl_generator.next(resultType, (...checkedBounds(min, max)));
    }

    proc skipToNth(n: integral) throws {
      checkPosition(n, "PCGRandomStream.skipToNth");
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_stream.skipTo(n);
    }

    proc getNth(n: integral): eltType throws {
      checkPosition(n, "PCGRandomStream.getNth");
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_stream.skipTo(n);
      return chpl_stream.next();
    }

    pragma "keeps access"
    proc iterate(D: domain(?), type resultType = eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return drawsFor(chpl_stream.chpl_generator, resultType, D, none);
    }

    pragma "keeps access"
    proc iterate(D: domain(?), type resultType = eltType, min: resultType, max: resultType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return drawsFor(chpl_stream.chpl_generator, resultType, D, checkedBounds(min, max));
    }

    proc fillRandom(ref arr: []) do iterate(arr.domain, arr.eltType).fill(arr);

    proc fillRandom(ref arr: [], min: arr.eltType, max: arr.eltType) {
      iterate(arr.domain, arr.eltType, min, max).fill(arr);
    }

    proc shuffle(ref arr: []) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_stream.shuffle(arr);
    }

    /* Gives the elements the array's own indices, in a random order. */
    proc permutation(ref arr: []) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      arr = chpl_stream.permute(arr.domain);
    }

    /* Now `choose` and `sample`. `size` is `none` for one item, or a count or a domain for an array of them. */
    proc choice(x, size = none, replace = true, prob = none) throws {
      const count = if size.type == nothing then 1 else if isDomain(size) then size.size else size: int;
      chpl_lock.acquire();
      defer chpl_lock.release();
      const items = if prob.type == nothing then chpl_stream.sample(x, count, replace)
                    else chpl_stream.sample(x, count, prob, replace);
      if size.type == nothing then return items[0];
      else if isDomain(size) then return reshape(items, size);
      else return items;
    }

    proc serialize(writer, ref serializer) throws {
      writer.write("PCGRandomStream(eltType=", eltType: string, ", parSafe=", parSafe, ", seed=", seed, ")");
    }
  }

  type RandomStream = PCGRandomStream(?);

  /* The sequence of the NAS Parallel Benchmarks, of `real`, `imag` or `complex`. The seed must be odd. */
  class NPBRandomStream {
    type eltType = real;
    param parSafe: bool = true;
    const seed: int;
    var chpl_generator: npbGenerator(eltType);
    var chpl_lock: collectionLock(parSafe);

    proc init(type eltType = real, seed: int = Random.chpl_freshSeed(), param parSafe: bool = true) {
      if eltType != real && eltType != imag && eltType != complex then
        compilerError("NPBRandomStream only supports eltType=real(64), imag(64), or complex(128)");
      if seed % 2 == 0 then halt("NPBRandomStream seed must be an odd integer");
      this.eltType = eltType;
      this.parSafe = parSafe;
      this.seed = seed & ((1 << 46) - 1);
      this.chpl_generator = new npbGenerator(eltType, seed);
    }

    proc getNext(): eltType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_generator.next(eltType);
    }

    proc skipToNth(n: integral) throws {
      checkPosition(n, "NPBRandomStream.skipToNth");
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_generator.skipTo(n: int);
    }

    proc getNth(n: integral): eltType throws {
      checkPosition(n, "NPBRandomStream.getNth");
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_generator.skipTo(n: int);
      return chpl_generator.next(eltType);
    }

    pragma "keeps access"
    proc iterate(D: domain(?), type resultType = eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return drawsFor(chpl_generator, resultType, D, none);
    }

    proc fillRandom(ref arr: []) do iterate(arr.domain).fill(arr);

    proc serialize(writer, ref serializer) throws {
      writer.write("NPBRandomStream(eltType=", eltType: string, ", parSafe=", parSafe, ", seed=", seed, ")");
    }
  }

  /* Now `new randomStream`. */
  proc createRandomStream(type eltType, seed: int = Random.chpl_freshSeed(), param parSafe: bool = true,
                          param algorithm: RNG = defaultRNG) {
    if algorithm == RNG.PCG then return new owned PCGRandomStream(eltType, seed, parSafe);
    else return new owned NPBRandomStream(eltType, seed, parSafe);
  }

  /* Now without `algorithm`. */
  proc fillRandom(ref arr: [], seed: int = Random.chpl_freshSeed(), param algorithm: RNG) {
    createRandomStream(arr.eltType, seed, false, algorithm).fillRandom(arr);
  }

  /* Now `permute` of the array's domain. */
  proc permutation(ref arr: [], seed: int = Random.chpl_freshSeed()) {
    arr = Random.permute(arr.domain, seed);
  }
}
