// Runs a module that was built with `atomics` and a shared memory, on two workers at once.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker, isMainThread, workerData } from "node:worker_threads";

const start = ({ module, memory }) => new WebAssembly.Instance(module, { env: { memory } }).exports;

if (isMainThread) {
  const module = new WebAssembly.Module(readFileSync(process.argv[2]));
  const memory = new WebAssembly.Memory({ initial: 32, maximum: 256, shared: true });
  const exports = start({ module, memory });
  const ready = new Int32Array(new SharedArrayBuffer(4));
  const workers = [1, 2].map((mark) => {
    const stack = (memory.grow(1) + 1) * 65536;
    return new Worker(new URL(import.meta.url), { workerData: { module, memory, ready, mark, stack } });
  });
  assert.deepEqual(await Promise.all(workers.map((worker) => once(worker, "exit"))), [[0], [0]]);
  assert.ok(exports.is_sound_and_empty());
  console.log("two workers shared the heap");
} else {
  const { ready, mark, stack } = workerData;
  const exports = start(workerData);
  exports.__stack_pointer.value = stack;
  Atomics.add(ready, 0, 1);
  while (Atomics.load(ready, 0) < 2);
  assert.ok(exports.churn(mark, 2_000_000));
}
