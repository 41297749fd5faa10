// The shut-off by failure, in which a neuron at level k feels each spike with chance e^-k. In place of a draw for
// every wave, a neuron draws how many spikes it will take to fire again, and at the end how many it has felt, given
// that they were too few. The law is the same.
import { get, put } from "../../memory";
import { binomialAtMost } from "../../random/binomial";
import { CountTable } from "../../random/count-table";
import { gamma } from "../../random/gamma";
import { poisson } from "../../random/poisson";

/** Higher levels take a coupling of several hundred. */
const TABLED_LEVELS: i32 = 6;
const LONGEST_TABLE: f64 = 262_144;
/** A count with a greater mean lies beyond any cascade's size. */
const UNREACHABLE: f64 = 1e12;

/** Neurons that last fired in one wave, at one level, share a law. The commonest such cohorts hold a table each. */
const COHORTS: i32 = 32;
const MOST_VOTES: i32 = 16;

const waitTables: usize = memory.data(TABLED_LEVELS * 4, 4);
const cohortTables: usize = memory.data(COHORTS * 4, 4);
const cohortNames: usize = memory.data(COHORTS * 8, 8);
const cohortVotes: usize = memory.data(COHORTS * 4, 4);

/** How many jumps lead from reset to threshold. */
let jumpsToFire: f64 = 0;

/** A table spans about 19 standard deviations, and those grow as the root of the network's size. */
export function createFailureTables(neuronCount: i32): void {
  const root = Math.sqrt(f64(neuronCount));
  for (let index = 0; index < TABLED_LEVELS; index++) {
    put<CountTable>(waitTables, index, CountTable.create(i32(min(256 * root, LONGEST_TABLE))));
  }
  for (let slot = 0; slot < COHORTS; slot++)
    put<CountTable>(cohortTables, slot, CountTable.create(i32(20 * root) + 40));
}

export function setJumpsToFire(jumps: f64): void {
  jumpsToFire = jumps;
  for (let level = 1; level <= TABLED_LEVELS; level++) {
    get<CountTable>(waitTables, level - 1).setNegativeBinomial(jumps, Math.exp(-f64(level)));
  }
  for (let slot = 0; slot < COHORTS; slot++) put<u64>(cohortNames, slot, 0);
}

/** A negative binomial count is a Poisson count whose mean is a gamma draw. */
function failuresByMixing(chance: f64): f64 {
  if (jumpsToFire > UNREACHABLE) return Infinity;
  const mean = (gamma(jumpsToFire) * (1 - chance)) / chance;
  return mean > UNREACHABLE ? Infinity : poisson(mean);
}

/** How many spikes a neuron must receive, from reset, to fire again. `chance` is e^-level. */
// @inline
export function drawSpikesToFire(level: i32, chance: f64): f64 {
  const table = get<CountTable>(waitTables, min(level, TABLED_LEVELS) - 1);
  return jumpsToFire + (level <= TABLED_LEVELS && table.isReady() ? table.draw() : failuresByMixing(chance));
}

/** A cohort that comes up more often than the one in its slot takes that slot over. */
function contestSlot(slot: i32, name: u64, received: f64, chance: f64): void {
  const votes = get<i32>(cohortVotes, slot);
  put<i32>(cohortVotes, slot, max(votes - 1, 0));
  if (votes > 0) return;
  put<u64>(cohortNames, slot, name);
  get<CountTable>(cohortTables, slot).setBinomial(received, chance, jumpsToFire - 1);
}

/** How many of the spikes it has received a neuron has felt, given that it has not fired again. */
// @inline
export function drawSpikesFelt(level: i32, chance: f64, received: u32): f64 {
  const slot = i32(received + 11 * level) & (COHORTS - 1);
  const name = (u64(received) << 8) | u64(level);
  if (get<u64>(cohortNames, slot) === name) {
    put<i32>(cohortVotes, slot, min(get<i32>(cohortVotes, slot) + 1, MOST_VOTES));
    const table = get<CountTable>(cohortTables, slot);
    if (table.isReady()) return table.draw();
  } else contestSlot(slot, name, f64(received), chance);
  return binomialAtMost(f64(received), chance, jumpsToFire - 1);
}
