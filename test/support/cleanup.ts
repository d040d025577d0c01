import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const pending: (() => unknown)[] = [];

export function later(step: () => unknown): void {
  pending.push(step);
}

export async function cleanUp(): Promise<void> {
  for (const step of pending.splice(0).reverse()) await step();
}

export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "p1-"));
  later(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
