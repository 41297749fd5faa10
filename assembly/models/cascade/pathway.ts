// A spike reaches each neuron with chance p. Picking a Poisson number of neurons at random, with mean
// -size log(1 - p), and counting each only once, has exactly that law, and costs only what it hits.
import { allocate, put } from "../../memory";
import { PoissonTable } from "../../random/poisson";
import { uniform } from "../../random/uniform";
import { isListing, noteCharged } from "./charged";
import { jumpScale } from "./jumps";
import { cellAt, cells, claim, growth, queue, setVoltageIn, threshold, voltageIn } from "./neurons";
import { jumpOf, Population, targetOf } from "./population";

/** Above this chance, most picks would be repeats, and a coin for each neuron is cheaper. */
const DENSE_CHANCE: f64 = 0.5;

/** Kicks and shunts that found a neuron which had not fired. */
export let delivered: i64 = 0;

export class Pathway {
  target: Population = changetype<Population>(0);
  chance: f64 = 0;
  picks: PoissonTable = changetype<PoissonTable>(0);

  static create(target: Population): Pathway {
    const pathway = changetype<Pathway>(allocate(offsetof<Pathway>()));
    pathway.target = target;
    pathway.picks = PoissonTable.create();
    return pathway;
  }

  setChance(chance: f64): void {
    this.chance = this.target.size > 0 ? chance : 0;
    if (chance <= DENSE_CHANCE) this.picks.setMean(-f64(this.target.size) * Math.log1p(-chance));
  }

  // @inline
  get isOpen(): bool {
    return this.chance > 0 && this.target.fired < this.target.size;
  }

  /** If so, the neurons that a spike fires are queued by rising index, not in random order. */
  // @inline
  get isDense(): bool {
    return this.chance > DENSE_CHANCE;
  }
}

function noteTargets(first: usize, end: usize): void {
  for (let kick = first; kick < end; kick += 4) noteCharged(targetOf(kick));
}

// @inline
function exciteByPicks(pathway: Pathway, spike: u32, queued: i32): i32 {
  const population = pathway.target;
  let end = queue + (usize(queued) << 2);
  for (let left = usize(pathway.picks.draw()) << 2; left > 0; ) {
    let kick = population.readyKick();
    const last = min(kick + left, population.kicksEnd);
    left -= last - kick;
    population.nextKick = last;
    if (isListing) noteTargets(kick, last);
    const scale = jumpScale * growth;
    const firingLevel = threshold * growth;
    let reached = 0;
    do {
      const cell = targetOf(kick);
      if (claim(cell, spike)) {
        // No branch on firing, which the processor cannot predict. A fired neuron's voltage is never read.
        const before = voltageIn(cell);
        const after = before + jumpOf(kick) * scale;
        const wasBelow = i32(before < firingLevel);
        setVoltageIn(cell, after);
        store<usize>(end, cell);
        end += usize(wasBelow & i32(after >= firingLevel)) << 2;
        reached += wasBelow;
      }
      kick += 4;
    } while (kick < last);
    delivered += reached;
  }
  return i32((end - queue) >> 2);
}

function exciteByCoins(pathway: Pathway, queued: i32): i32 {
  const population = pathway.target;
  const scale = jumpScale * growth;
  const firingLevel = threshold * growth;
  let end = queued;
  for (let neuron = population.first; neuron < population.first + population.size; neuron++) {
    const cell = cellAt(cells, neuron);
    if (voltageIn(cell) >= firingLevel || uniform() >= pathway.chance) continue;
    const after = voltageIn(cell) + jumpOf(population.takeKick()) * scale;
    setVoltageIn(cell, after);
    noteCharged(cell);
    put<usize>(queue, end, cell);
    end += i32(after >= firingLevel);
    delivered++;
  }
  return end;
}

/** Kicks the neurons that an E spike reaches, queues those that fire, and returns the queue's new length. */
// @inline
export function excite(pathway: Pathway, spike: u32, queued: i32): i32 {
  const end = pathway.isDense ? exciteByCoins(pathway, queued) : exciteByPicks(pathway, spike, queued);
  pathway.target.fired += end - queued;
  return end;
}

// @inline
function shuntUnlessFired(cell: usize, kept: f64, firingLevel: f64): void {
  const voltage = voltageIn(cell);
  if (voltage >= firingLevel) return;
  // Adding and taking off a trace rounds a vanishing voltage to 0 before it turns subnormal.
  const trace = firingLevel * 1e-40;
  setVoltageIn(cell, voltage * kept + trace - trace);
  delivered++;
}

/** Leaves each neuron that an I spike reaches with the share `kept` of its voltage. */
export function inhibit(pathway: Pathway, spike: u32, kept: f64): void {
  const population = pathway.target;
  const base = cellAt(cells, population.first);
  const firingLevel = threshold * growth;
  if (pathway.isDense) {
    for (let neuron = 0; neuron < population.size; neuron++) {
      if (uniform() < pathway.chance) shuntUnlessFired(cellAt(base, neuron), kept, firingLevel);
    }
    return;
  }
  for (let left = pathway.picks.draw(); left > 0; left--) {
    const cell = targetOf(population.takeKick());
    if (claim(cell, spike)) shuntUnlessFired(cell, kept, firingLevel);
  }
}
