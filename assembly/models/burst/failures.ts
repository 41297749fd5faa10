// The shut-off by failure, in which a neuron at level k feels each spike with chance e^-k. In place of a draw for
// every wave, a neuron draws how many spikes will fail before it fires again, and at the end how many it has felt,
// given that they were too few. The law is the same.
import { get, put } from "../../memory";
import { binomialAtMost } from "../../random/binomial";
import { CountTable } from "../../random/count-table";
import { decayAt, MAX_LEVEL } from "./levels";

/** Higher levels take a coupling of several hundred. */
const TABLED_LEVELS: i32 = 6;
const LONGEST_TABLE: f64 = 262_144;

/** Neurons that last fired in one wave, at one level, share a law. The commonest such cohorts hold a slot each. */
const SLOTS: i32 = 32;
/** A cohort loses its slot when others have asked for it this often in a row. */
const MOST_CLAIMS: u8 = 4;

const failuresByLevel: usize = memory.data((MAX_LEVEL + 1) * 4, 4);
const feltBySlot: usize = memory.data(SLOTS * 4, 4);
const holders: usize = memory.data(SLOTS * 8, 8);
const claims: usize = memory.data(SLOTS, 1);

/** How many jumps lead from reset to threshold. */
let jumpsToFire: f64 = 0;

/** A table spans about 19 standard deviations, and those grow as the root of the network's size. */
export function createFailures(neuronCount: i32): void {
  const root = Math.sqrt(f64(neuronCount));
  for (let level = 1; level <= MAX_LEVEL; level++) {
    put<CountTable>(
      failuresByLevel,
      level,
      CountTable.create(level > TABLED_LEVELS ? 0 : i32(min(256 * root, LONGEST_TABLE))),
    );
  }
  for (let slot = 0; slot < SLOTS; slot++) put<CountTable>(feltBySlot, slot, CountTable.create(i32(20 * root) + 40));
}

export function setJumpsToFire(jumps: f64): void {
  jumpsToFire = jumps;
  for (let level = 1; level <= MAX_LEVEL; level++) {
    get<CountTable>(failuresByLevel, level).setNegativeBinomial(jumps, decayAt(level));
  }
  memory.fill(holders, 0, SLOTS * 8);
}

/** How many spikes a neuron at this level will not feel, on its way from reset to threshold. */
// @inline
export function drawFailures(level: i32): f64 {
  return get<CountTable>(failuresByLevel, level).draw();
}

/** How many of the spikes it has received a neuron has felt, given that it has not fired again. */
// @inline
export function drawSpikesFelt(level: i32, received: u32): f64 {
  const slot = i32(received + 11 * level) & (SLOTS - 1);
  const cohort = (u64(received) << 8) | u64(level);
  const felt = get<CountTable>(feltBySlot, slot);
  if (get<u64>(holders, slot) !== cohort) {
    put<u8>(claims, slot, get<u8>(claims, slot) + 1);
    if (get<u8>(claims, slot) < MOST_CLAIMS) return binomialAtMost(f64(received), decayAt(level), jumpsToFire - 1);
    put<u64>(holders, slot, cohort);
    felt.setBinomial(f64(received), decayAt(level), jumpsToFire - 1);
  }
  put<u8>(claims, slot, 0);
  return felt.draw();
}
