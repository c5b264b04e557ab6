import { refuse, TestbenchError } from "../errors.js";
import type { Ending, Pause, SimulatorProcess } from "./process.js";
import { command, MOST_PREFETCHED, OP, withRunFlags } from "./protocol.js";

/** A signal that goes unread for this many pauses is no longer prefetched. */
const PREFETCH_PAUSES = 8;

/**
 * Keeps to one exchange with the simulator a pause: commands go out together, and the signals that the test has been reading
 * come back with the pause.
 */
export class Connection {
  private outgoing = "";
  private readonly values = new Map<number, string>();
  /** The prefetched signals, in the harness's order, and the pause in which each was last read. */
  private readonly lastRead = new Map<number, number>();
  private pauses = 0;

  constructor(public process: SimulatorProcess) {}

  requirePaused(): void {
    if (this.process.isPaused) return;
    const advice = "use signals and triggers only in the test and its tasks, and await everything that they start";
    refuse("the simulation is running or has ended", advice);
  }

  send(line: string): void {
    this.outgoing += line;
  }

  ask(query: string): string {
    this.requirePaused();
    const answer = this.process.ask(this.flush() + query);
    if (answer === undefined) throw new TestbenchError("crash", "the simulator died");
    return answer;
  }

  /** A signal's bits, the highest first. */
  read(id: number): string {
    this.requirePaused();
    let bits = this.values.get(id);
    if (bits === undefined) {
      bits = this.ask(command(OP.read, id));
      this.values.set(id, bits);
    }
    const slot = this.lastRead.size;
    if (!this.lastRead.has(id)) {
      if (slot === MOST_PREFETCHED) return bits;
      this.send(command(OP.prefetch, id, slot, BigInt(slot + 1)));
    }
    this.lastRead.set(id, this.pauses);
    return bits;
  }

  run(flags: number): Promise<Pause | Ending> {
    if (++this.pauses % PREFETCH_PAUSES === 0) this.dropUnread();
    return this.process.resume(withRunFlags(this.flush(), flags));
  }

  /** Takes in the values that came with a pause. */
  refresh({ prefetched }: Pause): void {
    this.values.clear();
    let slot = 0;
    for (const id of this.lastRead.keys()) this.values.set(id, prefetched[slot++]);
  }

  private dropUnread(): void {
    const before = this.lastRead.size;
    for (const [id, pause] of this.lastRead) if (this.pauses - pause > PREFETCH_PAUSES) this.lastRead.delete(id);
    const ids = [...this.lastRead.keys()];
    if (ids.length === before) return;
    this.send(
      ids.map((id, slot) => command(OP.prefetch, id, slot, BigInt(ids.length))).join("") || command(OP.prefetch),
    );
  }

  private flush(): string {
    const text = this.outgoing;
    this.outgoing = "";
    return text;
  }
}
