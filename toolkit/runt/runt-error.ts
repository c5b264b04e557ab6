/** Stops the run before any test starts. The message names the place and the cause, and is shown as it is. */
export class RuntError extends Error {}
