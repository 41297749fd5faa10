import { add, type Complex, complex, dot, meanExp, scale, times } from "./complex.js";
import { meanExpBetween } from "./eigenmodes.js";
import { type Layer, MODE_CELLS } from "./layer.js";
import type { ModeTable, TableNode } from "./mode-table.js";

type Weighted = { node: TableNode; weight: number; a: Complex[] };

/** One layer of modes: Eq. 5 of the paper, stepped exactly at the two nodes of the table around xi. */
export class ModeLayer implements Layer {
  readonly state: Float64Array;

  constructor(
    private readonly table: ModeTable,
    private readonly dt: number,
  ) {
    this.state = new Float64Array(2 * (table.decaying + 1));
  }

  rest(xi: number): void {
    const stationary = ({ modes }: TableNode): Complex[] => modes.map((_, q) => complex(Number(q === 0)));
    this.store(this.table.around(xi).map(({ node, weight }) => ({ node, weight, a: stationary(node) })));
  }

  step(xi: number, diffusion: number, send: (flux: number) => number): void {
    const elapsed = diffusion * this.dt;
    const sides = this.amplitudes(xi);
    const means = sides.map(({ node }) => node.modes.map(({ s }) => meanExp(scale(s, elapsed))));
    let flux = 0;
    for (const [side, { node, weight, a }] of sides.entries()) {
      for (let q = 0; q < a.length; q++)
        flux += elapsed * weight * times(times(node.modes[q].f, a[q]), means[side][q]).re;
    }
    const surplus = complex(send(flux));
    for (const [side, { node, a }] of sides.entries()) {
      // This is a e^y + e m, since e^y = 1 + y m.
      for (let q = 1; q < a.length; q++) {
        a[q] = add(a[q], times(add(times(a[q], scale(node.modes[q].s, elapsed)), surplus), means[side][q]));
      }
    }
    this.store(sides);
  }

  shares(xi: number): Float64Array {
    const shares = new Float64Array(MODE_CELLS);
    for (const { node, weight, a } of this.amplitudes(xi)) {
      for (const [q, { terms }] of node.modes.entries()) {
        for (const { rate, phi } of terms) {
          const exponentAt = (edge: number): Complex => scale(rate, 1 - edge / MODE_CELLS);
          for (let cell = 0; cell < MODE_CELLS; cell++) {
            const mean = meanExpBetween(exponentAt(cell), exponentAt(cell + 1));
            shares[cell] += (weight * times(times(a[q], phi), mean).re) / MODE_CELLS;
          }
        }
      }
    }
    return shares;
  }

  private amplitudes(xi: number): Weighted[] {
    const b: Complex[] = [];
    for (let at = 0; at < this.state.length; at += 2) b.push(complex(this.state[at], this.state[at + 1]));
    return this.table.around(xi).map(({ node, weight }) => ({ node, weight, a: node.u.map((row) => dot(row, b)) }));
  }

  private store(sides: Weighted[]): void {
    this.state.fill(0);
    this.state[0] = 1;
    for (const { node, weight, a } of sides) {
      for (let q = 1; q < a.length; q++) {
        const { re, im } = dot(node.uInverse[q], a);
        this.state[2 * q] += weight * re;
        this.state[2 * q + 1] += weight * im;
      }
    }
  }
}
