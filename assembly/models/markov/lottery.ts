// Gillespie's choice of a channel, by thinning. Draws come at a rate a little above the total, and the range of a
// draw is cut into equal cells, each of which belongs to one channel. The layout then lasts for many events.
import { BLANK, CHANNELS, Channel, channelAt, WAKING } from "./channel";

const CELL_BITS: u64 = 10;
const CELLS: i32 = 1 << i32(CELL_BITS);
const CELL_SPAN: f64 = f64(u64(1) << (64 - CELL_BITS));
/** With nothing left to happen, the next draw comes after any duration. */
const LEAST_RATE: f64 = 1e-100;

const owners: usize = memory.data(CELLS + 16, 16);
export let meanGap: f64 = 0;

// @inline
export function channelOf(draw: u64): Channel {
  return channelAt(i32(load<u8>(usize(draw >> (64 - CELL_BITS)), owners)));
}

/** A drive is one clock that never runs out. */
// @inline
function clocksOf(index: i32): i32 {
  return index < WAKING ? 1 : channelAt(index).length;
}

// @inline
function assignCells(from: i32, to: i32, index: i32): void {
  for (let cell = from; cell < to; cell += 16) v128.store(owners + usize(cell), i8x16.splat(i8(index)));
}

export function layOutCells(): void {
  let total = LEAST_RATE;
  for (let index = 0; index < CHANNELS; index++) total += channelAt(index).rate * f64(clocksOf(index));
  const cellsPerRate = f64(CELLS - CHANNELS - 1) / total;
  meanGap = cellsPerRate / f64(CELLS);
  let used = 0;
  for (let index = 0; index < CHANNELS; index++) {
    const channel = channelAt(index);
    const clocks = clocksOf(index);
    const cellsPerClock = clocks > 0 ? channel.rate * cellsPerRate : 0;
    const cells = i32(cellsPerClock * f64(clocks)) + 1;
    const share = u64(cellsPerClock * CELL_SPAN);
    channel.start = u64(used) << (64 - CELL_BITS);
    channel.limit = channel.start + share * u64(clocks);
    channel.share = index < WAKING ? 0 : share;
    channel.room = clocks > 0 ? f64(cells) / cellsPerClock : 0;
    assignCells(used, used + cells, index);
    used += cells;
  }
  assignCells(used, CELLS, BLANK);
}

/** Starts the clocks that a channel has gained, and says whether its cells have room for them. */
// @inline
export function startClocks(channel: Channel): bool {
  channel.limit = channel.start + channel.share * u64(channel.length);
  return f64(channel.length) <= channel.room;
}
