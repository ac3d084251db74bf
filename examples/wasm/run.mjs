// Runs the module that is named on the command line, and checks how far its memory grows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const MIB = 1 << 20;
const module = new WebAssembly.Module(readFileSync(process.argv[2]));

// Runs `work` in a new instance, whose memory may grow by at most `limit` bytes.
function check(name, limit, work) {
  const { exports } = new WebAssembly.Instance(module);
  const before = exports.memory.buffer.byteLength;
  work(exports);
  const grown = exports.memory.buffer.byteLength - before;
  console.log(`${name}: the memory grew by ${(grown / MIB).toFixed(2)} MiB`);
  assert.ok(grown <= limit, `that is over ${limit / MIB} MiB`);
  assert.ok(exports.is_sound_and_empty());
}

check("a Vec grown to 16 MiB in steps of 64 KiB, three times", 17 * MIB, (wasm) => {
  for (let round = 0; round < 3; round++) {
    assert.equal(wasm.grow_in_steps(16 * MIB, 65536), 16 * MIB);
  }
});

check("16 MiB pushed beside a map", 33 * MIB, (wasm) => {
  assert.equal(wasm.push_beside_a_map(16 * MIB), 16 * MIB);
});

check("4 MiB of zeroes over 2 MiB that was used", 5 * MIB, (wasm) => {
  assert.equal(wasm.grow_in_steps(2 * MIB, 4096), 2 * MIB);
  assert.equal(wasm.sum_of_zeroed(4 * MIB), 0);
});

check("1 MiB and then 4 MiB, with a page of the host's between", 6 * MIB, (wasm) => {
  wasm.grow_in_steps(MIB, MIB / 16);
  const page = wasm.memory.grow(1) * 65536;
  new Uint8Array(wasm.memory.buffer, page, 65536).fill(7);
  assert.equal(wasm.grow_in_steps(4 * MIB, MIB / 16), 4 * MIB);
  assert.ok(new Uint8Array(wasm.memory.buffer, page, 65536).every((byte) => byte === 7));
});

check("a request that no region could hold", 0, (wasm) => {
  assert.ok(!wasm.can_reserve(2 ** 31 - 1));
});
