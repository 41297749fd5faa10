// Under strong leak, rebasing is frequent and nearly every voltage is 0. This lists the cells that may hold another, for
// as long as they are few, so that a rebase need not visit the rest. A cell may be listed more than once.
import { allocateArray, put } from "../../memory";

export let charged: usize = 0;
export let chargedCount: i32 = 0;
/** False once the list has overflowed, and until it is begun again. */
export let isListing: bool = false;
let capacity: i32 = 0;

export function createChargedList(neurons: i32): void {
  capacity = neurons >> 3;
  charged = allocateArray<usize>(capacity);
}

export function beginChargedList(): void {
  chargedCount = 0;
  isListing = true;
}

function addCharged(cell: usize): void {
  if (chargedCount < capacity) put<usize>(charged, chargedCount++, cell);
  else isListing = false;
}

/** Whatever raises a voltage must call this. */
// @inline
export function noteCharged(cell: usize): void {
  if (isListing) addCharged(cell);
}
