// The eigenmodes of P'' - 2 xi P' on [0, 1], where the flux at 1 re-enters at 0.
import {
  add,
  type Complex,
  complex,
  conjugate,
  exp,
  log,
  type Matrix,
  meanExp,
  ONE,
  over,
  scale,
  sqrt,
  subtract,
  times,
} from "./complex.js";

/** The adjoint is the sum of `psi` e^(rate x) over a mode's two terms, and the eigenfunction that of `phi` e^(rate (1 - x)). */
interface Term {
  rate: Complex;
  psi: Complex;
  phi: Complex;
}

/** Times the diffusion D, `s` is the eigenvalue and `f` the flux. */
export interface Mode {
  s: Complex;
  f: Complex;
  terms: Term[];
}

const ITERATIONS = 20;

/** zeta - xi for pair k. A large xi would swamp it in zeta itself. */
function pairOfShifts(xi: number, k: number): Complex[] {
  const turn = 2 * Math.PI * k;
  if (xi < 0) {
    return [1, -1].map((sign) => {
      let y = turn;
      for (let round = 0; round < ITERATIONS; round++) {
        y = turn + Math.atan(xi / y) + sign * Math.acos(Math.exp(xi) / Math.hypot(1, xi / y));
      }
      return complex(-xi, y);
    });
  }
  let shift = complex(0, turn);
  for (let round = 0; round < ITERATIONS; round++) {
    const ratio = over(complex(xi), add(shift, complex(xi)));
    const root = sqrt(add(complex(-Math.expm1(-2 * xi)), scale(times(ratio, ratio), Math.exp(-2 * xi))));
    shift = add(complex(0, turn), log(over(add(ONE, root), add(ONE, ratio))));
  }
  return [shift, conjugate(shift)];
}

function modeOf(xi: number, shift: Complex): Mode {
  const zeta = add(shift, complex(xi));
  const ratio = over(complex(xi), zeta);
  const rates = [shift, subtract(complex(-2 * xi), shift)];
  // Both are times 2 e^-xi, which keeps them finite.
  const [sinh, cosh] = [subtract, add].map((join) => join(exp(rates[0]), exp(rates[1])));
  const f = over(scale(zeta, 4), add(times(subtract(ONE, over(ratio, zeta)), sinh), times(ratio, cosh)));
  const terms = [0.5, -0.5].map((half, term) => ({
    rate: rates[term],
    psi: add(complex(0.5), scale(ratio, half)),
    phi: scale(over(f, zeta), half),
  }));
  return { s: scale(times(rates[0], rates[1]), -1), f, terms };
}

/** The stationary mode, then `decaying` more. */
export function eigenmodes(xi: number, decaying: number): Mode[] {
  const shifts = [complex(Math.abs(xi) - xi)];
  for (let k = 1; k <= decaying / 2; k++) shifts.push(...pairOfShifts(xi, k));
  return shifts.map((shift) => modeOf(xi, shift));
}

/** The mean of e^y on the line from a to b. */
export function meanExpBetween(a: Complex, b: Complex): Complex {
  return a.re > b.re ? meanExpBetween(b, a) : times(exp(b), meanExp(subtract(a, b)));
}

/** The integrals of each psi of `to` with each phi of `from`. */
export function overlap(to: Mode[], from: Mode[]): Matrix {
  return to.map((left) =>
    from.map((right) => {
      let sum = complex(0);
      for (const a of left.terms) {
        for (const b of right.terms) sum = add(sum, times(times(a.psi, b.phi), meanExpBetween(a.rate, b.rate)));
      }
      return sum;
    }),
  );
}
