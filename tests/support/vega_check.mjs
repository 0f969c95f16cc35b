// Checks specs for soundness.py: one JSON request to a line in, one list of problems to a line out.
import { readFileSync } from "node:fs";
import Module from "node:module";
import { createInterface } from "node:readline";
import Ajv from "ajv";

// Both versions of Vega-Lite ask for "vega", which is 6. Only version 5 asks through `require`.
const plainRequire = Module.prototype.require;
Module.prototype.require = function (name) {
  return plainRequire.call(this, name === "vega" ? "vega5" : name);
};

const validators = {};

function validate(spec, lite) {
  const file = lite ? "vega-lite5/build/vega-lite-schema.json" : "vega5/build/vega-schema.json";
  validators[file] ??= new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false },
  }).compile(JSON.parse(readFileSync(new URL(`../../node_modules/${file}`, import.meta.url))));
  if (validators[file](spec)) return [];
  // Each alternative of a union complains; the deepest complaints are nearest the mistake.
  const depth = (error) => error.instancePath.split("/").length;
  const errors = validators[file].errors.sort((a, b) => depth(b) - depth(a));
  const lines = errors.map((e) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`);
  return [...new Set(lines)].slice(0, 12);
}

async function render(spec, lite) {
  const problems = [];
  for (const version of [5, 6]) {
    const imported = await import(version === 5 ? "vega5" : "vega");
    const vega = imported.default ?? imported;
    const { expressionInterpreter } = await import(`vega-interpreter${version - 4}`);
    const pictures = [];
    for (const ast of [false, true]) {
      const where = `Vega ${version}, ${ast ? "interpreted" : "compiled"}`;
      const complain = (...words) => problems.push(`${where}: ${words.join(" ")}`);
      const logger = { level: () => vega.Warn, warn: complain, error: complain, info() {}, debug() {} };
      console.warn = console.error = complain;
      try {
        let chart = structuredClone(spec);
        if (lite) {
          const vegaLite = await import(`vega-lite${version}`);
          chart = (vegaLite.compile ?? vegaLite.default.compile)(chart, { logger }).spec;
        }
        const refuse = (url) => Promise.reject(new Error(`loads ${url}`));
        const view = new vega.View(vega.parse(chart, null, { ast }), {
          renderer: "none",
          logger,
          loader: { load: refuse, sanitize: refuse },
          expr: ast ? expressionInterpreter : undefined,
        });
        await view.runAsync();
        const picture = await view.toSVG();
        view.finalize();
        const broken = picture.match(/<[^<>]* (?:d|transform)="[^"]*(?:NaN|Infinity)[^>]*>/);
        if (broken) complain("a coordinate is not a number in", broken[0].slice(0, 300));
        pictures.push(picture.replace(/(clip|gradient_)\d+/g, "$1"));
      } catch (error) {
        complain(error);
      }
    }
    if (pictures.length === 2 && pictures[0] !== pictures[1]) {
      let at = 0;
      while (pictures[0][at] === pictures[1][at]) at++;
      const [compiled, interpreted] = pictures.map((p) => p.slice(Math.max(0, at - 150), at + 80));
      problems.push(`Vega ${version}: the interpreter draws ${interpreted} instead of ${compiled}`);
    }
  }
  // Node has no window for a drag to listen to; every browser has.
  const real = problems.filter((problem) => !problem.endsWith("resolve event source: window"));
  return [...new Set(real)].slice(0, 20);
}

console.log = console.info = console.error; // standard output carries the answers
for await (const line of createInterface({ input: process.stdin })) {
  const { check, spec, lite } = JSON.parse(line);
  process.stdout.write(`${JSON.stringify(await { validate, render }[check](spec, lite))}\n`);
}
