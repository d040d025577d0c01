import { afterEach, beforeEach } from "vitest";
import { cleanUp } from "./cleanup.ts";
import { skipWith } from "./needs.ts";

beforeEach((context) => skipWith((why) => context.skip(why)));
afterEach(cleanUp);
