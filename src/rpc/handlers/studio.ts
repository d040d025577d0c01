import type { Table } from "../../describe/fields.ts";
import { PRESETS } from "../../describe/sfxr/presets.ts";
import { Draft } from "../../studio/draft.ts";
import { exportText } from "../../studio/export.ts";
import { draftOf, viewOf } from "../../studio/view.ts";
import type { Context, Handlers } from "../context.ts";

type Edit = { adjust: string; steps: number } | { set: string; value: unknown } | { mutate: true };

export function studioHandlers({ sounds }: Context): Handlers {
  return {
    presets: () => PRESETS,
    draft: async (sound: unknown) => (await draftOf(sounds, sound)).table,
    view: (sound: Table, columns: number) => viewOf(sounds, Draft.fromTable(sound), columns),
    encode: async (sound: unknown, format: unknown) => exportText(await draftOf(sounds, sound), format),

    async edit(sound: unknown, edit: Edit) {
      const draft = "mutate" in edit ? await draftOf(sounds, sound) : Draft.fromTable(sound as Table);
      if ("adjust" in edit) draft.adjust(edit.adjust, edit.steps);
      else if ("set" in edit) draft.set(edit.set, edit.value);
      else draft.mutate();
      // Refuses an edit that takes the sound past a limit.
      sounds.parse(draft.table, "sound");
      return draft.table;
    },
  };
}
