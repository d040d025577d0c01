import { Fault, show } from "../../base/fault.ts";
import { suggest } from "../../base/suggest.ts";
import type { Speech } from "../../describe/sound.ts";
import { ENGINE, type EngineSpeaker, run, type Speaker } from "./engines.ts";

let speakers: EngineSpeaker[] | undefined;

async function engineSpeakers(): Promise<EngineSpeaker[]> {
  speakers ??= (await run(ENGINE.list)).split("\n").flatMap((line) => ENGINE.parseSpeaker(line) ?? []);
  return speakers;
}

export async function listSpeakers(): Promise<Speaker[]> {
  return (await engineSpeakers()).map(({ name, language }) => ({ name, language }));
}

const languagesOf = ({ language, others = [] }: EngineSpeaker): string[] =>
  [language, ...others].map((code) => code.toLowerCase());

/** `en` finds `en-GB`, and `de-AT` falls back to `de`. */
function voiceForLanguage(all: EngineSpeaker[], language: string): string | undefined {
  const wanted = language.toLowerCase().replace("_", "-");
  const [base] = wanted.split("-");
  for (const code of [wanted, base, `${wanted}-us`]) {
    const own = all.find((one) => one.language.toLowerCase() === code);
    if (own) return own.id;
    if (ENGINE.takesLanguages && all.some((one) => languagesOf(one).includes(code))) return code;
  }
  return all.find((one) => one.language.toLowerCase().startsWith(`${base}-`))?.id;
}

/** The speaker that was named, or else one for the language. */
async function chooseVoice({ speaker, language, path }: Speech): Promise<string | undefined> {
  const given = speaker ?? language;
  if (given === undefined) return undefined;
  const all = await engineSpeakers();
  const byName = speaker !== undefined;
  const voice = byName
    ? all.find(({ name }) => name.toLowerCase() === given.toLowerCase())?.id
    : voiceForLanguage(all, given);
  if (voice !== undefined) return voice;
  const key = byName ? "speaker" : "language";
  const known = byName ? all.map(({ name }) => name) : all.flatMap(languagesOf);
  throw new Fault(`${path}.${key}`, `no installed ${key} ${show(given)}${suggest(given, known)}`);
}

/** Has the system's engine write an utterance to a WAV file. */
export async function speak(speech: Speech, file: string): Promise<void> {
  await run(ENGINE.speak(speech, await chooseVoice(speech), file));
}
