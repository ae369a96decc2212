/* The distributions of Chapel 1.31 and before. */
module OldDistributions {
  private import BlockDist, BlockCycDist, CyclicDist, HashedDist, PrivateDist, ReplicatedDist, StencilDist;

  /* Now `blockDist`, `blockCycDist`, `cyclicDist`, `hashedDist`, `privateDist`, `replicatedDist` and `stencilDist`. */
  type Block = BlockDist.blockDist(?);
  type BlockCyclic = BlockCycDist.blockCycDist(?);
  type Cyclic = CyclicDist.cyclicDist(?);
  type Hashed = HashedDist.hashedDist(?);
  type Private = PrivateDist.privateDist;
  type Replicated = ReplicatedDist.replicatedDist;
  type Stencil = StencilDist.stencilDist(?);

  /* Now the type methods `createDomain` and `createArray`. */
  proc newBlockDom(indices...) do return Block.createDomain((...indices));
  proc newBlockArr(indices, type eltType) do return Block.createArray(indices, eltType);
  proc newBlockArr(rows, columns, type eltType) do return Block.createArray({rows, columns}, eltType);
  proc newCyclicDom(indices...) do return Cyclic.createDomain((...indices));
  proc newCyclicArr(indices, type eltType) do return Cyclic.createArray(indices, eltType);
  proc newCyclicArr(rows, columns, type eltType) do return Cyclic.createArray({rows, columns}, eltType);
}
