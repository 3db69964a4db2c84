#!/usr/bin/env node
// This file must also run on Node 20, where its job is to hand over to Node 24.
import module from 'node:module';

const NEEDED_MAJOR = 24;

if (Number.parseInt(process.versions.node, 10) >= NEEDED_MAJOR) {
  // Started by the hand-over, this process must not outlive the one that the user can see and kill.
  if (process.env.GOSSAMER_HANDED_OVER) process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  // Each running query holds one of these threads. With the usual four, a few users' queries would leave none for the rest.
  process.env.UV_THREADPOOL_SIZE ??= '16';
  // Worker threads learn of the cache through the environment.
  process.env.NODE_COMPILE_CACHE ??= module.enableCompileCache().directory ?? '';
  const { main } = await import('../dist/command/main.js');
  await main(process.argv.slice(2));
} else {
  const { handOver } = await import('./hand-over.js');
  handOver(NEEDED_MAJOR);
}
