// Takes the place of the package `codec-parser` in the bundle. That is under the LGPL, and the Vorbis decoder needs it
// only to parse Ogg pages, which we do ourselves. These are the names of the fields that the decoder reads in a page.
export const data = "data";
export const codecFrames = "codecFrames";
export const header = "header";
export const vorbisSetup = "vorbisSetup";
export const vorbisComments = "vorbisComments";
export const isLastPage = "isLastPage";
export const totalSamples = "totalSamples";

export default class {}
