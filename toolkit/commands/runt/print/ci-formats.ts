import { visibleLines, visibleText } from "../../../terminal/diff/visible-text.js";
import { escapeXml } from "../../../terminal/escape-xml.js";
import type { Test } from "../pick/pick-tests.js";
import type { Category } from "../results.js";
import type { Format } from "./reporter.js";

/** One result, as a report tells it. */
export interface Entry {
  readonly test: Test;
  readonly category: Category;
  readonly seconds: number;
  readonly saved: boolean;
  /** These three are for a failing or missing test. */
  readonly message?: string;
  readonly command?: string;
  readonly diff?: string;
}

type Write = (text: string) => void;

export function jsonFormat(write: Write): Format<Entry> {
  let separator = "";
  write('{"tests": [');
  return {
    entry({ test, category, ...rest }) {
      const { name, suite, path, goldenPath } = test;
      const fields = { name, suite: suite.name, path, golden: goldenPath, result: category, ...rest };
      write(`${separator}\n  ${JSON.stringify(fields)}`);
      separator = ",";
    },
    end: (tally) => write(`\n], "summary": ${JSON.stringify(tally)}}\n`),
  };
}

export function tapFormat(write: Write): Format<Entry> {
  let count = 0;
  write("TAP version 13\n");
  return {
    entry({ test, category, message, command, diff }) {
      // An unescaped # would start a directive, and a test named "# TODO" could never fail.
      const name = visibleText(test.name).replace(/[\\#]/g, "\\$&");
      write(`${message ? "not ok" : "ok"} ${++count} - ${name}${category === "skip" ? " # SKIP" : ""}\n`);
      if (!message) return;
      const fields = Object.entries({ message, command, diff }).flatMap(([key, text]) =>
        text ? [`  ${key}: ${JSON.stringify(visibleLines(text))}\n`] : [],
      );
      write(`  ---\n${fields.join("")}  ...\n`);
    },
    end: ({ remaining }) => write(remaining > 0 ? `Bail out! ${remaining} not run\n` : `1..${count}\n`),
  };
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(visibleText(String(value)))}"`)
    .join("");
}

/** Counts come before what they count, so the report is written at the end. */
export function junitFormat(write: Write): Format<Entry> {
  const entries: Entry[] = [];
  const counts = (some: readonly Entry[]): string =>
    attributes({
      tests: some.length,
      failures: some.filter(({ message }) => message).length,
      errors: 0,
      skipped: some.filter(({ category }) => category === "skip").length,
      time: some.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
    });
  const testCase = ({ test, category, seconds, message, command, diff = "" }: Entry): string => {
    const start = `    <testcase${attributes({ classname: test.suite.name, name: test.path, time: seconds.toFixed(3) })}`;
    if (!message) return category === "skip" ? `${start}><skipped/></testcase>\n` : `${start}/>\n`;
    const text = escapeXml((command ? `$ ${command}\n` : "") + diff);
    return `${start}><failure${attributes({ message, type: category })}>${text}</failure></testcase>\n`;
  };
  return {
    entry: (entry) => void entries.push(entry),
    end() {
      write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="runt"${counts(entries)}>\n`);
      for (const suite of new Set(entries.map(({ test }) => test.suite))) {
        const own = entries.filter(({ test }) => test.suite === suite);
        write(`  <testsuite${attributes({ name: suite.name })}${counts(own)}>\n`);
        for (const entry of own) write(testCase(entry));
        write("  </testsuite>\n");
      }
      write("</testsuites>\n");
    },
  };
}
