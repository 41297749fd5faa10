export interface Complex {
  re: number;
  im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const ONE: Complex = complex(1);

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const subtract = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const scale = (a: Complex, factor: number): Complex => complex(a.re * factor, a.im * factor);
export const times = (a: Complex, b: Complex): Complex => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const conjugate = (a: Complex): Complex => complex(a.re, -a.im);
export const size = (a: Complex): number => Math.hypot(a.re, a.im);
export const over = (a: Complex, b: Complex): Complex => scale(times(a, conjugate(b)), 1 / (b.re * b.re + b.im * b.im));
export const exp = (a: Complex): Complex => scale(complex(Math.cos(a.im), Math.sin(a.im)), Math.exp(a.re));
export const log = (a: Complex): Complex => complex(Math.log(size(a)), Math.atan2(a.im, a.re));
export const sqrt = (a: Complex): Complex => exp(scale(log(a), 0.5));

/** (e^y - 1) / y, accurate near 0. */
export function meanExp(y: Complex): Complex {
  if (Math.abs(y.re) + Math.abs(y.im) < 1e-100) return ONE;
  const growth = Math.expm1(y.re);
  const re = growth * Math.cos(y.im) - 2 * Math.sin(y.im / 2) ** 2;
  return over(complex(re, (growth + 1) * Math.sin(y.im)), y);
}

/** By rows. */
export type Matrix = Complex[][];

export function dot(a: readonly Complex[], b: readonly Complex[]): Complex {
  let [re, im] = [0, 0];
  for (let index = 0; index < a.length; index++) {
    re += a[index].re * b[index].re - a[index].im * b[index].im;
    im += a[index].re * b[index].im + a[index].im * b[index].re;
  }
  return complex(re, im);
}

export function identity(order: number): Matrix {
  return Array.from({ length: order }, (_, row) =>
    Array.from({ length: order }, (_, column) => complex(Number(row === column))),
  );
}

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = b.map((_, column) => b.map((row) => row[column]));
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** By Gauss-Jordan elimination with partial pivoting. */
export function inverse(matrix: Matrix): Matrix {
  const order = matrix.length;
  const rows = identity(order).map((unit, row) => [...matrix[row], ...unit]);
  for (let column = 0; column < order; column++) {
    let best = column;
    for (let row = column + 1; row < order; row++) if (size(rows[row][column]) > size(rows[best][column])) best = row;
    const pivot = rows[best].map((entry) => over(entry, rows[best][column]));
    rows[best] = rows[column];
    for (const [row, entries] of rows.entries()) {
      rows[row] =
        row === column ? pivot : entries.map((entry, at) => subtract(entry, times(entries[column], pivot[at])));
    }
  }
  return rows.map((row) => row.slice(order));
}
