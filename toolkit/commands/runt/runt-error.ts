/** Stops the run, or fails the one test that it comes from. The message names the place and the cause, and is shown as it is. */
export class RuntError extends Error {}
