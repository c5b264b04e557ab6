// A plugin for fud2: a state for a report, and the operation that makes it from Verilog.
export const states = [{ name: "word-count", extensions: [".count"], summary: "the size of the Verilog" }];

export const operations = [
  {
    name: "count",
    summary: "count with wc",
    from: ["verilog", "verilog-noverify"],
    to: "word-count",
    keys: ["count.unit"],
    tools: ["wc"],
    async run(input, step) {
      const unit = step.key("count.unit", "lines");
      const flag = { lines: "-l", words: "-w" }[unit];
      if (!flag) throw new Error(`count.unit must be lines or words, but is ${unit}`);
      const count = await step.exec(["wc", flag], { input: input.text });
      return `${count.trim()} ${unit}\n`;
    },
  },
];
