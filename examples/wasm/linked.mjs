// Runs a module that was built with the feature `heap-base` and 16 MiB of memory. If the second
// argument is `grows`, that memory has no maximum.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const MIB = 1 << 20;
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(process.argv[2])));
const mebibytes = () => exports.memory.buffer.byteLength / MIB;

assert.equal(exports.grow_in_steps(14 * MIB, MIB), 14 * MIB);
assert.equal(exports.sum_of_zeroed(14 * MIB), 0);
assert.equal(mebibytes(), 16);
if (process.argv[3] === "grows") {
  assert.equal(exports.grow_in_steps(20 * MIB, MIB), 20 * MIB);
  assert.ok(mebibytes() < 22, "the new pages did not join the linked ones");
} else {
  assert.ok(!exports.can_reserve(16 * MIB));
}
assert.ok(exports.is_sound_and_empty());
console.log(`the linked memory was used, and the module ends with ${mebibytes()} MiB`);
