import type { ChainParams } from "../params.js";
import type { Layer } from "./layer.js";

/** Of the two-stage, second-order, L-stable implicit Runge-Kutta step. */
const GAMMA = 1 - Math.SQRT1_2;
/** A smaller flux counts as 0. */
const NEGLIGIBLE = 1e-100;

function bernoulli(y: number): number {
  return y === 0 ? 1 : y / Math.expm1(y);
}

/** One layer of fokker-planck: masses on the nodes x = i / bins, which move by Scharfetter and Gummel's rates. */
export class GridLayer implements Layer {
  readonly state: Float64Array;
  /** Where the flux re-enters. */
  private readonly source: Float64Array;
  /** The shares of each node's mass that move up and down in a stage: the rates times GAMMA dt. */
  private readonly up: Float64Array;
  private readonly down: Float64Array;
  private readonly pivots: Float64Array;
  private readonly response: Float64Array;
  private readonly stage: Float64Array;
  private readonly dt: number;

  constructor({ bins, dt, threshold, reset, floor }: ChainParams) {
    const nodes = (): Float64Array => new Float64Array(bins);
    const entry = Math.min((bins * (reset - floor)) / (threshold - floor), bins - 1);
    this.source = nodes().map((_, node) => Math.max(0, 1 - Math.abs(node - entry)));
    [this.state, this.up, this.down] = [nodes(), nodes(), nodes()];
    [this.pivots, this.response, this.stage] = [nodes(), nodes(), nodes()];
    this.dt = dt;
  }

  /** The flux is constant above the reset and zero below it. The powers are arranged so that none overflows. */
  rest(xi: number): void {
    const { state, source } = this;
    const bins = state.length;
    const ratio = Math.exp((2 * xi) / bins);
    let through = 1;
    let sum = 0;
    for (let node = bins - 1; node >= 0; node--) {
      sum += through * ratio ** (bins - 1 - node);
      state[node] = sum * ratio ** node * (node === 0 ? 0.5 : 1);
      through -= source[node];
    }
    const total = state.reduce((a, b) => a + b);
    for (let node = 0; node < bins; node++) state[node] /= total;
  }

  step(xi: number, diffusion: number, send: (flux: number) => number): void {
    const { state, stage, source, response } = this;
    const top = state.length - 1;
    this.factor(xi, diffusion);
    response.set(source);
    this.solveTridiagonal(response);
    stage.set(state);
    this.solve(stage);
    for (let node = 0; node <= top; node++) state[node] += ((1 - GAMMA) / GAMMA) * (stage[node] - state[node]);
    this.solve(state);
    const flux = (this.up[top] / GAMMA) * ((1 - GAMMA) * stage[top] + GAMMA * state[top]);
    const surplus = send(Math.abs(flux) < NEGLIGIBLE ? 0 : flux);
    for (let node = 0; node <= top; node++) state[node] += surplus * (source[node] - state[node]);
  }

  shares(): Float64Array {
    return this.state;
  }

  private factor(xi: number, diffusion: number): void {
    const { up, down, pivots } = this;
    const bins = up.length;
    const scale = GAMMA * this.dt * diffusion * bins * bins;
    up.fill(scale * bernoulli((-2 * xi) / bins));
    down.fill(scale * bernoulli((2 * xi) / bins));
    up[0] *= 2;
    down[0] = 0;
    // A pivot is `up` plus what stays. Nothing is subtracted, so mass is kept however stiff the step.
    for (let node = 0, staying = 0; node < bins; node++) {
      const kept = 1 + down[node] * staying;
      pivots[node] = up[node] + kept;
      staying = kept / pivots[node];
    }
  }

  private solveTridiagonal(masses: Float64Array): void {
    const { up, down, pivots } = this;
    const top = masses.length - 1;
    for (let node = 1; node <= top; node++) masses[node] += (up[node - 1] / pivots[node - 1]) * masses[node - 1];
    masses[top] /= pivots[top];
    for (let node = top - 1; node >= 0; node--) {
      masses[node] = (masses[node] + down[node + 1] * masses[node + 1]) / pivots[node];
    }
  }

  /** Solves (I - GAMMA dt L) p = masses in place. By Sherman and Morrison, what leaves at the top returns as `response`. */
  private solve(masses: Float64Array): void {
    const { response } = this;
    const top = masses.length - 1;
    this.solveTridiagonal(masses);
    let retained = 0;
    for (let node = 0; node <= top; node++) retained += response[node];
    const returning = (this.up[top] * masses[top]) / retained;
    for (let node = 0; node <= top; node++) masses[node] += returning * response[node];
  }
}
