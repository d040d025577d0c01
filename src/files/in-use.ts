// Windows refuses to replace or remove a file while another program reads it, so those calls are tried again.
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../base/errors.ts";

const IN_USE = ["EPERM", "EACCES", "EBUSY"];
const PAUSE_MS = 10;
const MAX_TRIES = 100;

export async function whenNotInUse<T>(call: () => T | Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await call();
    } catch (error) {
      if (tries === MAX_TRIES || !IN_USE.includes(errorCode(error) ?? "")) throw error;
    }
    await sleep(PAUSE_MS);
  }
}
