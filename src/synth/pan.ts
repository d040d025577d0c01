/** The balance law: the centre leaves both sides as they are, and panning turns the far side down. */
export function leftGain(pan: number): number {
  return Math.min(1, 1 - pan);
}

export function rightGain(pan: number): number {
  return Math.min(1, 1 + pan);
}
