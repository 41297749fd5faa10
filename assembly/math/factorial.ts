import { get, put } from "../memory";

const TABLE_LENGTH: i32 = 32;
const table: usize = memory.data(TABLE_LENGTH * 8, 8);
for (let k = 2; k < TABLE_LENGTH; k++) put<f64>(table, k, get<f64>(table, k - 1) + Math.log(f64(k)));

/** What Stirling's formula leaves out of log k!. Past the table its own error is below 1e-16. */
function stirlingRest(k: f64): f64 {
  const z = 1 / (k * k);
  return (1.0 / 12 - z * (1.0 / 360 - z * (1.0 / 1260 - z / 1680))) / k;
}

export function logFactorial(k: f64): f64 {
  if (k < TABLE_LENGTH) return get<f64>(table, i32(k));
  return (k + 0.5) * Math.log(k) - k + 0.5 * Math.log(2 * Math.PI) + stirlingRest(k);
}

/** log(a! / b!), free of the cancellation between two large logarithms. */
export function logFactorialRatio(a: f64, b: f64): f64 {
  if (min(a, b) < TABLE_LENGTH) return logFactorial(a) - logFactorial(b);
  return (a + 0.5) * Math.log1p((a - b) / b) + (a - b) * (Math.log(b) - 1) + stirlingRest(a) - stirlingRest(b);
}
