/**
 * The loads and stores of a flat loop, for the iterations that run together.
 *
 * A load may take bytes beside those that it needs, since memory goes on past every object. A store never does.
 */
import type { Aliases } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { VECTOR_BYTES } from '../../ir/vectors.js';
import type { Code } from './code.js';
import type { LaneValues } from './lane-values.js';
import { bytesOf, mayMeet } from './overlaps.js';
import { inPairs, isFloat, reverse, times, unzip, vectorType, zip, type PartMaker, type Parts } from './parts.js';
import type { Plan, Reference } from './plan.js';

/** An address in the unused bytes before the globals, with as many of them on each side. */
const NOWHERE = 4096;

const typeOf = (reference: Reference) => vectorType(bytesOf(reference) * 8, isFloat(reference.access.memory));

/** If a few shuffles can part the fields that its stride spans, how many those are. */
function fieldsOf(reference: Reference): number | undefined {
  const fields = (reference.stride ?? 0) / bytesOf(reference);
  const isShort = fields === 1 || fields === 2 || (fields === 4 && bytesOf(reference) < 8);
  return isShort && reference.access.memory !== 'ptr' ? fields : undefined;
}

export class LaneMemory {
  /** The vectors that were loaded since the last store. */
  private readonly loaded = new Map<string, Parts>();
  /** Stores to neighbouring fields, which wait for the rest of them. */
  private waiting: Reference[] = [];
  /** Takes the stores of the lanes whose guard fails, so that they need no branches. */
  private scratch: ir.Value | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly code: Code,
    private readonly make: PartMaker,
    private readonly values: LaneValues,
    private readonly aliases: Aliases,
  ) {}

  /** Comes before and after an inner loop, and at the end. */
  settle(): void {
    for (const reference of this.waiting.splice(0))
      this.code.at(reference.access.position, () => this.storeNow(reference, undefined));
    this.loaded.clear();
  }

  private makeWayFor(reference: Reference): void {
    if (this.waiting.some((store) => mayMeet(store, reference, this.aliases))) this.settle();
  }

  private addressOf({ access, stride }: Reference, lane: number): ir.Value {
    const [address] = access.operands;
    return stride === undefined
      ? this.values.scalar(address, lane)
      : this.code.offset(this.values.scalar(address), lane * stride);
  }

  /** `isTaken` says that the guard is known to hold in some lane. A load that no lane wants reads from NOWHERE. */
  load(reference: Reference, isTaken: boolean): void {
    const { code, make, values } = this;
    const { access, stride, form, step, isCertain } = reference;
    const [result] = access.results;
    const { guard } = step;
    this.makeWayFor(reference);
    const orNowhere = (condition: ir.Value, address: ir.Value) =>
      code.compute('select', [condition, address, code.constant('ptr', NOWHERE)]);
    const start = (offset: number) => {
      const address = this.code.offset(this.addressOf(reference, 0), offset);
      return guard && !isTaken ? orNowhere(values.any(guard), address) : address;
    };

    if (stride === 0) {
      const scalar = code.load(access.memory, start(0));
      if (isCertain && !this.plan.changing.has(access.operands[0])) code.first(scalar);
      return values.setScalars(
        result,
        times(values.varies(result) ? make.lanes : 1, () => scalar),
      );
    }
    const bytes = bytesOf(reference);
    const count = make.count(bytes * 8);
    const block = (address: ir.Value, length: number) =>
      times(length, (at) => code.load(typeOf(reference), this.code.offset(address, at * VECTOR_BYTES)));
    const fields = fieldsOf(reference);
    const isIndex = this.plan.indices.has(result);
    if (form && fields && !isIndex) {
      const field =
        form.constant % BigInt(bytes) === 0n
          ? Number(BigInt.asUintN(Math.log2(fields), form.constant / BigInt(bytes)))
          : 0;
      const key = `${form.family} ${form.constant - BigInt(field * bytes)} ${typeOf(reference)}`;
      const known = this.loaded.get(key);
      let parts = known ?? block(start(-field * bytes), make.count(bytes * 8 * fields));
      if (!guard) this.loaded.set(key, parts);
      for (let rest = fields, place = field; rest > 1; rest /= 2, place >>= 1) {
        parts = inPairs(parts, (a, b) => unzip(code, a, b, place & 1));
      }
      values.setVector(result, parts);
    } else if (stride === -bytes && access.memory !== 'ptr' && !isIndex) {
      values.setVector(result, reverse(code, block(start(bytes - count * VECTOR_BYTES), count)));
    } else {
      const isNear = stride !== undefined && Math.abs(stride) * make.lanes <= NOWHERE;
      const first = isNear && start(0);
      const flags = !first && guard && values.flags(guard);
      const scalars = times(make.lanes, (lane) => {
        const address = first ? this.code.offset(first, lane * stride) : this.addressOf(reference, lane);
        return code.load(access.memory, flags ? orNowhere(this.flag(flags, lane), address) : address);
      });
      values.setScalars(result, scalars);
    }
  }

  flag(flags: ir.Value, lane: number): ir.Value {
    return this.code.compute('and', [flags, this.code.constant('i32', 1 << lane)]);
  }

  store(reference: Reference): void {
    const { step, form } = reference;
    const fields = fieldsOf(reference) ?? 1;
    this.makeWayFor(reference);
    if (step.guard || !form || fields === 1 || !this.fillsVectors(reference))
      return this.storeNow(reference, step.guard);
    this.waiting.push(reference);
    const group = this.waiting
      .filter((one) => one.form?.family === form.family && typeOf(one) === typeOf(reference))
      .sort((a, b) => Number((a.form?.constant ?? 0n) - (b.form?.constant ?? 0n)));
    const lowest = group[0].form?.constant ?? 0n;
    if (group.length !== fields || group.some((one, at) => one.form?.constant !== lowest + BigInt(at * bytesOf(one))))
      return;
    this.waiting = this.waiting.filter((one) => !group.includes(one));
    this.storeBlock(group[0], this.addressOf(group[0], 0), this.interleave(group.map((one) => this.partsOf(one))));
  }

  private fillsVectors(reference: Reference): boolean {
    return reference.access.memory !== 'ptr' && bytesOf(reference) * this.make.lanes >= VECTOR_BYTES;
  }

  private partsOf(reference: Reference): Parts {
    return this.values.vector(reference.access.operands[1], bytesOf(reference) * 8);
  }

  private interleave(fields: readonly Parts[]): Parts {
    if (fields.length === 1) return fields[0];
    const [even, odd] = [0, 1].map((first) => this.interleave(fields.filter((_, at) => at % 2 === first)));
    return even.flatMap((part, at) => zip(this.code, part, odd[at]));
  }

  private storeBlock(reference: Reference, address: ir.Value, parts: Parts): void {
    parts.forEach((part, at) => this.code.store(typeOf(reference), this.code.offset(address, at * VECTOR_BYTES), part));
    this.loaded.clear();
  }

  private storeNow(reference: Reference, guard: ir.Value | undefined): void {
    const { code, make, values } = this;
    const { access, stride } = reference;
    const [, value] = access.operands;
    const bytes = bytesOf(reference);
    const isBlock = Math.abs(stride ?? 0) === bytes && this.fillsVectors(reference);
    // What the arms below use is made first, outside them.
    const parts = isBlock || values.isInVectors(value) ? this.partsOf(reference) : undefined;
    const scalars = parts ? [] : times(make.lanes, (lane) => values.scalar(value, lane));
    const addresses = times(stride === undefined ? make.lanes : 1, (lane) => this.addressOf(reference, lane));
    const storeLanes = (redirect: (address: ir.Value, lane: number) => ir.Value) => {
      for (let lane = 0; lane < make.lanes; lane++) {
        const address = stride === undefined ? addresses[lane] : this.code.offset(addresses[0], lane * stride);
        code.store(access.memory, redirect(address, lane), parts ? make.lane(parts, lane) : scalars[lane]);
      }
    };
    const storeAll = () => {
      if (!isBlock || !parts) storeLanes((address) => address);
      else if (stride === bytes) this.storeBlock(reference, addresses[0], parts);
      else this.storeBlock(reference, this.code.offset(addresses[0], -bytes * (make.lanes - 1)), reverse(code, parts));
    };
    this.loaded.clear();
    if (!guard) return storeAll();
    if (!values.varies(guard)) return void code.branch(values.scalar(guard), [], storeAll);

    const flags = values.flags(guard);
    const scratch = (this.scratch ??= code.first(code.slot(8, 8)));
    const storeSome = () =>
      storeLanes((address, lane) => code.compute('select', [this.flag(flags, lane), address, scratch]));
    code.branch(flags, [], () => {
      if (!isBlock) storeSome();
      else code.branch(code.compute('eq', [flags, code.constant('i32', 2 ** make.lanes - 1)]), [], storeAll, storeSome);
    });
  }
}
