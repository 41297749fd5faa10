// V8 rebuilds a vector constant from integer registers at every use, even in a loop: three instructions,
// where a load takes one. So the constants of a kernel are moved to a table at the start of its memory.

const VECTOR_BYTES = 16;
/** The compiler puts its own data above this. */
export const TABLE_BYTES = 4096;

const CONSTANT = /\(v128\.const i32x4 ((?:0x[0-9a-f]{8} ?){4})\)/g;
/** All bits clear or all set, which take one instruction. */
const TRIVIAL = /^(0x00000000|0xffffffff)( \1){3}$/;

/** "0x01020304" as "\04\03\02\01". */
function escapedBytes(word: string): string {
  return [8, 6, 4, 2].map((at) => `\\${word.slice(at, at + 2)}`).join("");
}

/** Takes and gives a module in the text format. Its globals must not be vectors. */
export function loadVectorConstants(text: string): string {
  const table: string[] = [];
  const loading = text.replace(CONSTANT, (constant, words: string) => {
    if (TRIVIAL.test(words)) return constant;
    if (!table.includes(words)) table.push(words);
    return `(v128.load offset=${VECTOR_BYTES * (table.indexOf(words) + 1)} (i32.const 0))`;
  });
  if (VECTOR_BYTES * (table.length + 1) > TABLE_BYTES) throw new Error("The vector constants do not fit their table.");
  const bytes = table.flatMap((words) => words.split(" ").map(escapedBytes)).join("");
  return loading.replace(/\)\s*$/, () => `(data $vectorConstants (i32.const ${VECTOR_BYTES}) "${bytes}"))`);
}
