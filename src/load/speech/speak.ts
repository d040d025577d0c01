import { Fault, show } from "../../base/fault.ts";
import { suggest } from "../../base/suggest.ts";
import type { Speech } from "../../describe/sound.ts";
import { ENGINE, run, type Speaker } from "./engines.ts";

let speakers: Speaker[] | undefined;

export async function listSpeakers(): Promise<Speaker[]> {
  speakers ??= (await run(ENGINE.list)).split("\n").flatMap((line) => ENGINE.parseSpeaker(line) ?? []);
  return speakers;
}

/** The speaker that was named, or else the first for the language: `en` finds `en-GB`, and `de-AT` falls back to `de`. */
async function chooseSpeaker({ speaker, language, path }: Speech): Promise<Speaker | undefined> {
  const field = speaker === undefined ? "language" : "name";
  const given = speaker ?? language;
  if (given === undefined) return undefined;
  const all = await listSpeakers();
  const wanted = given.toLowerCase().replace("_", field === "name" ? "_" : "-");
  const find = (matches: (value: string) => boolean) => all.find((one) => matches(one[field].toLowerCase()));
  const near = (): Speaker | undefined =>
    find((value) => value === `${wanted}-us`) ?? find((value) => value.split("-")[0] === wanted.split("-")[0]);
  const found = find((value) => value === wanted) ?? (field === "language" ? near() : undefined);
  if (found) return found;
  const key = field === "name" ? "speaker" : field;
  const hint = suggest(
    given,
    all.map((one) => one[field]),
  );
  throw new Fault(`${path}.${key}`, `no installed ${key} ${show(given)}${hint}`);
}

/** Has the system's engine write an utterance to a WAV file. */
export async function speak(speech: Speech, file: string): Promise<void> {
  await run(ENGINE.speak(speech, await chooseSpeaker(speech), file));
}
