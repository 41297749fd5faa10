import { add, identity, inverse, type Matrix, product, scale } from "./complex.js";
import { eigenmodes, type Mode, overlap } from "./eigenmodes.js";

const SPACING = 0.01;

/** With a = U b, the amplitudes b do not feel a change of xi. */
export interface TableNode {
  xi: number;
  modes: Mode[];
  u: Matrix;
  uInverse: Matrix;
}

/** The eigenmodes at xi_j = sinh(0.01 (j + 1/2)). It grows from node 0, where U = I, as far as a run needs. */
export class ModeTable {
  private readonly nodes = new Map<number, TableNode>();
  private lowest = 0;
  private highest = -1;

  constructor(readonly decaying: number) {}

  /** The two nodes around xi, with weights that are linear in xi. */
  around(xi: number): { node: TableNode; weight: number }[] {
    const index = Math.floor(Math.asinh(xi) / SPACING - 0.5);
    while (this.highest <= Math.max(index, -1)) this.build(++this.highest);
    while (this.lowest > index) this.build(--this.lowest);
    const [below, above] = [this.at(index), this.at(index + 1)];
    const weight = (xi - below.xi) / (above.xi - below.xi);
    return [
      { node: below, weight: 1 - weight },
      { node: above, weight },
    ];
  }

  private at(index: number): TableNode {
    return this.nodes.get(index) as TableNode;
  }

  private build(index: number): void {
    const xi = Math.sinh(SPACING * (index + 0.5));
    const modes = eigenmodes(xi, this.decaying);
    let u = identity(modes.length);
    if (index !== 0) {
      const neighbour = this.at(index - Math.sign(index));
      const [below, above] = index > 0 ? [neighbour.modes, modes] : [modes, neighbour.modes];
      const back = inverse(overlap(below, above));
      const rise = overlap(above, below).map((row, q) => row.map((entry, p) => scale(add(entry, back[q][p]), 0.5)));
      u = product(index > 0 ? rise : inverse(rise), neighbour.u);
    }
    this.nodes.set(index, { xi, modes, u, uInverse: inverse(u) });
  }
}
