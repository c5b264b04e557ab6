import type { Io } from "../../../host/command/io.js";
import { openTerminal } from "../../../terminal/screen/terminal.js";
import { reproducer } from "../print/messages.js";
import type { Result } from "../results.js";
import { type Accept, type Decision, ReviewScreen } from "./review-screen.js";

/** Shows each result until all are answered, the user quits, or a signal arrives. */
export async function askAbout(
  results: readonly Result[],
  folder: string,
  io: Io,
  accept: Accept,
): Promise<ReadonlyMap<Result, Decision>> {
  const screen = new ReviewScreen(results, ({ test }) => reproducer(test, folder, io.cwd), accept);
  let isOver = false;
  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => {
    finish = () => {
      isOver = true;
      resolve();
    };
  });
  const redraw = (): void => {
    if (screen.isFinished) finish();
    else if (!isOver) terminal.draw(screen.render(terminal, terminal.hasTints));
  };
  io.interruption().addEventListener("abort", finish);
  await discardTypeAhead();
  const terminal = openTerminal(io, {
    key(key) {
      if (key === "q" || key === "C-c") finish();
      if (!isOver) screen.key(key);
      redraw();
    },
    click(_, row) {
      screen.click(row);
      redraw();
    },
    resize: redraw,
  });
  try {
    redraw();
    await finished;
  } finally {
    terminal.close();
  }
  return screen.decisions;
}

/** An `a` typed while the tests ran must not accept a diff that nobody has seen. */
async function discardTypeAhead(): Promise<void> {
  process.stdin.setRawMode(true).resume();
  await new Promise((resolve) => setTimeout(resolve, 30));
  process.stdin.setRawMode(false);
}
