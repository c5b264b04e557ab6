interface Member {
  readonly isUsable: boolean;
  close(): Promise<void>;
}

/** Long-lived processes, each lent to one test at a time. There are never more than were once busy together. */
export class Pool<T extends Member> {
  private readonly idle: T[] = [];

  /** An idle member that fits, if there is one. If not, one that does not fit makes room for the caller's new one. */
  async take(fits: (member: T) => boolean): Promise<T | undefined> {
    const index = this.idle.findLastIndex((member) => member.isUsable && fits(member));
    if (index >= 0) return this.idle.splice(index, 1)[0];
    await this.idle.shift()?.close();
    return undefined;
  }

  /** Keeps `member` once its `work` is done, if it is still fit for use. */
  async keepAfter<R>(member: T, work: Promise<R>): Promise<R> {
    let isSound = false;
    try {
      const result = await work;
      isSound = member.isUsable;
      return result;
    } finally {
      if (isSound) this.idle.push(member);
      else await member.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((member) => member.close()));
  }
}
