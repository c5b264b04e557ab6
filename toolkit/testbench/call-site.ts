/** Where the user's code called the library, for errors that come to light later. V8 formats it only if it is read. */
export interface CallSite {
  readonly stack?: string;
}

export function callSite(callee: CallableFunction): CallSite {
  const site = {};
  Error.captureStackTrace(site, callee);
  return site;
}

export function framesOf(site: CallSite): string[] {
  return (site.stack ?? "").split("\n").slice(1);
}

/** Points an error that arose inside the library at the user's code. */
export function raisedAt<Failure extends Error>(site: CallSite, error: Failure): Failure {
  error.stack = [`${error.name}: ${error.message}`, ...framesOf(site)].join("\n");
  return error;
}
